/**
 * `Coordinates` translate positions on the reference into those that are written. The two differ
 * when the reference sequences are regions named like `chr2:100-200`: `-z` (`posOnChr`) adds the
 * region's start, and `--lift` writes the names and positions of the whole `genome`. The genome's
 * bases are needed only for a report (`isReported`).
 */

import { type Coordinates, coordinatesOf } from "../engine/reference/coordinates.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Source } from "../io/source.ts";
import { blame } from "../model/errors.ts";
import { open, readReference, storeFor } from "./inputs.ts";
import type { Run } from "./run.ts";

/**
 * Sets up the output coordinates: the reference's own, or those of `-z` or of `--lift GENOME`. If
 * `genome` is given, it is read to its end.
 */
export async function chooseCoordinates(
  reference: ReferenceTable,
  genome: Source | undefined,
  run: Run,
): Promise<Coordinates> {
  const { posOnChr = false, isReported = false } = run.options;
  if (genome === undefined) return coordinatesOf(reference, undefined, posOnChr, run.warn);
  try {
    const input = await open(genome, run);
    const whole = await readReference(input, storeFor(input, isReported, run), run);
    return coordinatesOf(reference, whole, posOnChr, run.warn);
  } catch (error) {
    throw blame(error, genome.name);
  }
}
