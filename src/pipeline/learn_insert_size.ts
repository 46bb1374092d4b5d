import {
  FALLBACK_INSERT_SIZE,
  InsertSizeSample,
  type Observation,
} from "../engine/policies/mapper/estimate_insert_size.ts";
import type { InsertSize } from "../model/insert_size.ts";
import { type Hold, lookAhead } from "./look_ahead.ts";
import type { Run } from "./run.ts";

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
