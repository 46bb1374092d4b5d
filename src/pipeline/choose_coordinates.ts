import {
  type Coordinates,
  liftedCoordinates,
  shiftedCoordinates,
  unchangedCoordinates,
} from "../engine/reference/coordinates.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Source } from "../io/source.ts";
import { blame } from "../model/errors.ts";
import { open, readReference } from "./inputs.ts";
import type { Run } from "./run.ts";

export async function chooseCoordinates(
  reference: ReferenceTable,
  genome: Source | undefined,
  run: Run,
): Promise<Coordinates> {
  if (run.options.posOnChr) return shiftedCoordinates(reference, run.warn);
  if (genome === undefined) return unchangedCoordinates(reference);
  const keepsBases = run.options.keepsBases ?? false;
  try {
    return liftedCoordinates(
      reference,
      await readReference(await open(genome, run), keepsBases, run),
    );
  } catch (error) {
    throw blame(error, genome.name);
  }
}
