import { classicPolicy } from "../engine/policies/classic/classic_policy.ts";
import {
  FALLBACK_INSERT_SIZE,
  InsertSizeSample,
} from "../engine/policies/mapper/estimate_insert_size.ts";
import { mapperPolicy } from "../engine/policies/mapper/mapper_policy.ts";
import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Policy } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { InsertSize } from "../model/insert_size.ts";
import { lookAhead } from "./look_ahead.ts";
import type { Run } from "./run.ts";

/** Templates, and the policy that is to place them. */
export interface Placing {
  readonly batches: AsyncIterable<readonly MatchedTemplate[]>;
  readonly policy: Policy;
  readonly insertSize?: InsertSize;
}

/** Sets up the policy, which for the mapper means a look at the first pairs. */
export async function choosePolicy(
  batches: Placing["batches"],
  reference: ReferenceTable,
  readFiles: number,
  run: Run,
): Promise<Placing> {
  const { maxSecondary, maxTlen, interleaved } = run.options;
  const isPaired = interleaved || readFiles === 2;
  if (run.options.policy !== "mapper") {
    return { batches, policy: classicPolicy({ maxSecondary, maxTemplateLength: maxTlen }) };
  }
  if (isPaired && !reference.store) {
    run.warn("mate rescue is off: it takes the reference's bases, so give the reference as FASTA");
  }
  let insertSize = isPaired ? run.options.insertSize : FALLBACK_INSERT_SIZE;
  if (insertSize === undefined) {
    const sample = new InsertSizeSample();
    batches = await lookAhead(batches, (templates) => {
      for (const template of templates) sample.add(template);
      return sample.isFull;
    });
    insertSize = sample.estimate() ?? fallBack(run);
  }
  const policy = mapperPolicy({ reference, insertSize, maxSecondary, minLength: run.minLength });
  return { batches, policy, insertSize: isPaired ? insertSize : undefined };
}

function fallBack(run: Run): InsertSize {
  const { mean, sd } = FALLBACK_INSERT_SIZE;
  run.warn(
    "too few pairs at the start of the input are placed uniquely to estimate the insert size, " +
      `so ${mean},${sd} is assumed; pass --insert-size MEAN,SD`,
  );
  return FALLBACK_INSERT_SIZE;
}
