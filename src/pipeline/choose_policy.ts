import type { MatchedTemplate } from "../engine/join/matched.ts";
import { classicPolicy } from "../engine/policies/classic/classic_policy.ts";
import {
  FALLBACK_INSERT_SIZE,
  InsertSizeSample,
  type Observation,
  observe,
} from "../engine/policies/mapper/estimate_insert_size.ts";
import type { Policy } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { InsertSize } from "../model/insert_size.ts";
import { holdPacked } from "./hold_packed.ts";
import { type Hold, lookAhead } from "./look_ahead.ts";
import type { Placer } from "./placer.ts";
import type { Run } from "./run.ts";

/** Templates, and the policy that is to place them. */
export interface Placing {
  readonly batches: AsyncIterable<readonly MatchedTemplate[]>;
  readonly policy: Policy;
  readonly insertSize?: InsertSize;
}

/** Sets up the policy. The mapper's takes whole alignments, and a look at the first pairs. */
export async function choosePolicy(
  matched: Placing["batches"],
  reference: ReferenceTable,
  mates: number,
  run: Run,
): Promise<Placing> {
  const { policy, maxSecondary, maxTlen: maxTemplateLength } = run.options;
  if (policy !== "mapper") {
    return { batches: matched, policy: classicPolicy({ maxSecondary, maxTemplateLength }) };
  }
  // Loaded on demand: the aligner adds a fifth to the start-up time.
  const { Placer } = await import("./placer.ts");
  const placer = new Placer(reference, run.options, mates > 0);
  const [insertSize, batches] = await settleInsertSize(
    alignEach(matched, placer),
    mates,
    run,
    function* (templates) {
      for (const template of templates) yield observe(template);
    },
    holdPacked,
  );
  return { batches, policy: placer.policy(insertSize), insertSize };
}

export function needsSample(mates: number, run: Run): boolean {
  return run.options.policy === "mapper" && mates === 2 && !run.options.insertSize;
}

/** The insert size, where the run needs one, and the batches as they were. */
export async function settleInsertSize<Batch>(
  batches: AsyncIterable<Batch>,
  mates: number,
  run: Run,
  observationsOf: (batch: Batch) => Iterable<Observation>,
  hold?: Hold<Batch>,
): Promise<[InsertSize | undefined, AsyncIterable<Batch>]> {
  if (!needsSample(mates, run)) {
    return [mates === 2 ? run.options.insertSize : undefined, batches];
  }
  const sample = new InsertSizeSample();
  let hasHits = false;
  batches = await lookAhead(batches, (batch) => {
    for (const observation of observationsOf(batch)) {
      if (sample.isFull) break;
      sample.add(observation);
      hasHits ||= observation.isPlaced;
    }
    return sample.isFull;
  }, hold);
  const estimate = sample.estimate();
  // Where nothing is placed, the insert size is not what the user needs to hear of.
  if (estimate === undefined && hasHits) {
    const { mean, sd } = FALLBACK_INSERT_SIZE;
    run.warn(
      "too few pairs at the start of the input are placed uniquely to estimate the insert size, " +
        `so ${mean},${sd} is assumed; pass --insert-size MEAN,SD`,
    );
  }
  return [estimate ?? FALLBACK_INSERT_SIZE, batches];
}

async function* alignEach(batches: Placing["batches"], placer: Placer): Placing["batches"] {
  for await (const templates of batches) {
    for (const { reads } of templates) {
      for (const read of reads) {
        const { hits, isCut } = placer.align(read.length, read.bases, read.hits);
        read.hits = hits;
        read.isCut = isCut;
      }
    }
    yield templates;
  }
}

export function warnWithoutBases(reference: ReferenceTable, run: Run): void {
  if (run.options.policy !== "mapper" || reference.store) return;
  run.warn(
    "HSPs are not chained or extended, and mate rescue is off: these take the reference's " +
      "bases, so give the reference as FASTA",
  );
}
