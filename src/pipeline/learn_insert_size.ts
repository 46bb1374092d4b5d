/**
 * The mapper policy, which pairs mates as a read mapper does, needs the library's insert size
 * before it can write the first pair. A matched template is a single read or a pair of mates, with
 * the alignments (hits) of each. `mates` is the number of reads in a template. A `Spool` is
 * append-only storage that moves from memory to a temporary file as it grows. `Run` holds the
 * options, the warnings and the open resources of one run.
 */

import type { MatchedTemplate } from "../engine/join/matched.ts";
import {
  FALLBACK_INSERT_SIZE,
  fragmentsOf,
  InsertSizeSample,
} from "../engine/policies/mapper/estimate_insert_size.ts";
import { Spool } from "../io/spool.ts";
import type { InsertSize } from "../model/insert_size.ts";
import { holdPacked } from "./hold_packed.ts";
import { lookAhead } from "./look_ahead.ts";
import type { Run } from "./run.ts";

type Matched = AsyncIterable<readonly MatchedTemplate[]>;

/** The limit on the reads that are held for the estimate, if there is no temporary storage. */
const MAX_BASES_IN_MEMORY = 10_000_000;

/** Whether the insert size has to be estimated from a sample of the pairs. */
export function needsSample(mates: number, run: Run): boolean {
  return run.options.policy === "mapper" && mates === 2 && !run.options.insertSize;
}

/**
 * The insert size to use: the user's, the estimate from `sample`, or a default if the sample is too
 * small. Unpaired reads (`mates` is not 2) have none. Falling back sets `run.isInsertSizeAssumed`,
 * which leads to a warning.
 */
export function chooseInsertSize(
  mates: number,
  sample: InsertSizeSample | undefined,
  run: Run,
): InsertSize | undefined {
  if (sample === undefined) return mates === 2 ? run.options.insertSize : undefined;
  const estimate = sample.estimate();
  if (estimate === undefined) run.isInsertSizeAssumed = true;
  return estimate ?? FALLBACK_INSERT_SIZE;
}

/**
 * Estimates the insert size, if needed, from the first pairs. Also returns the unconsumed batches.
 * They include the sampled pairs, and must be read in place of `batches`.
 */
export async function learnInsertSize(
  batches: Matched,
  mates: number,
  run: Run,
): Promise<[InsertSize | undefined, Matched]> {
  if (!needsSample(mates, run)) return [chooseInsertSize(mates, undefined, run), batches];
  const { openScratch } = run.options;
  const sample = new InsertSizeSample(openScratch ? undefined : MAX_BASES_IN_MEMORY);
  const spool = run.closeAtEnd(new Spool(openScratch));
  const isEnough = (templates: readonly MatchedTemplate[]): boolean => {
    for (const { reads } of templates) {
      if (reads.length < 2) continue;
      sample.add(
        fragmentsOf([reads.map(({ hits }) => hits)], 1),
        reads[0].length + reads[1].length,
      );
    }
    return sample.isFull;
  };
  batches = await lookAhead(batches, isEnough, (templates) => holdPacked(templates, spool));
  return [chooseInsertSize(mates, sample, run), batches];
}
