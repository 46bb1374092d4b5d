/**
 * Output coordinates for reference sequences that are regions of a chromosome (`-z`, `--lift`).
 *
 * A search against a region such as `chr2:100-200` reports positions within it. The record builder
 * uses this mapping to write chromosome positions instead. A reference `growsWithHits` if there is
 * no reference file, so that sequences are added as the results name them.
 */

import { InputError, quote } from "../../model/errors.ts";
import { ReferenceTable } from "./reference_table.ts";

/** Where a reference sequence lies in the output: a header sequence, and an offset within it. */
export interface Target {
  readonly index: number;
  readonly shift: number;
}

/** The mapping from the sequences that were searched to those of the output header. */
export interface Coordinates {
  readonly header: ReferenceTable;
  targetOf(reference: number): Target;
}

interface Region {
  readonly chromosome: string;
  readonly start: number;
  readonly end: number;
}

const RANGE = /:\d+-\d+/;

/** Parses a name like `chr2:100-200`. */
function regionOf(name: string): Region | undefined {
  const match = /^(.+):(\d+)-(\d+)$/.exec(name);
  return match ? { chromosome: match[1], start: +match[2], end: +match[3] } : undefined;
}

/**
 * The coordinates for `-z` (`isShifted`), for `--lift` (`genome`), or else the identity mapping.
 */
export function coordinatesOf(
  reference: ReferenceTable,
  genome: ReferenceTable | undefined,
  isShifted: boolean,
  warn: (message: string) => void,
): Coordinates {
  if (isShifted) return shiftedCoordinates(reference, warn);
  if (genome) return liftedCoordinates(reference, genome);
  return { header: reference, targetOf: (index) => ({ index, shift: 0 }) };
}

/** `-z`: a region keeps its name, and its start is added to its length and to all positions. */
function shiftedCoordinates(
  reference: ReferenceTable,
  warn: (message: string) => void,
): Coordinates {
  const header = new ReferenceTable(reference.growsWithHits);
  const { descriptions } = reference;
  header.descriptions = descriptions && { push() {}, at: (index) => descriptions.at(index) };
  let hasWarned = false;
  if (!reference.growsWithHits && !reference.names.some((name) => RANGE.test(name))) {
    warn("-z has no effect, because no reference sequence is named like chr2:12752-24782");
  }
  return placeEach(reference, header, (name, length) => {
    const region = regionOf(name);
    if (!region && RANGE.test(name)) {
      warn("-z does not shift a sequence whose name continues after CHROMOSOME:START-END");
    }
    if (region && length === region.end - region.start + 1 && !hasWarned) {
      hasWarned = true;
      warn(
        `${quote(name)} is a 1-based region, as from samtools faidx, so -z makes its positions ` +
          "one too high; use --lift GENOME for exact positions",
      );
    }
    const shift = region?.start ?? 0;
    return { index: header.add({ name, length: length + shift }), shift };
  });
}

/**
 * `--lift`: a region is mapped onto its chromosome. Its length shows whether the start in its name
 * is 0-based (BED) or 1-based (samtools).
 */
function liftedCoordinates(reference: ReferenceTable, genome: ReferenceTable): Coordinates {
  return placeEach(reference, genome, (name, length) => {
    const refusal = (problem: string): InputError => {
      return new InputError(`cannot lift ${quote(name)}: ${problem}`);
    };
    const whole = genome.indexOf(name);
    if (whole !== undefined) {
      if (genome.lengths[whole] === length) return { index: whole, shift: 0 };
      throw refusal(`it has ${length} bases, and ${genome.lengths[whole]} in the genome`);
    }
    const region = regionOf(name);
    const index = region && genome.indexOf(region.chromosome);
    if (!region || index === undefined) {
      throw refusal(
        "it is neither a sequence of the genome, nor named CHROMOSOME:START-END after one",
      );
    }
    const shift = region.end - length;
    if (shift < 0 || shift !== region.start && shift !== region.start - 1) {
      throw refusal(`its length, ${length}, is neither END - START nor END - START + 1`);
    }
    if (region.end > genome.lengths[index]) {
      throw refusal("it extends beyond the end of its chromosome");
    }
    return { index, shift };
  });
}

/**
 * Applies `place` to the sequences known now, and lazily to those that later hits add. Throws if
 * the length of any sequence is unknown (`hasOpenEnds`).
 */
function placeEach(
  reference: ReferenceTable,
  header: ReferenceTable,
  place: (name: string, length: number) => Target,
): Coordinates {
  const targets: Target[] = [];
  const targetOf = (index: number): Target => {
    if (reference.hasOpenEnds) {
      throw new InputError("-z and --lift need the lengths of the sequences; give the reference");
    }
    for (let next = targets.length; next <= index; next++) {
      targets.push(place(reference.names[next], reference.lengths[next]));
    }
    return targets[index];
  };
  targetOf(reference.names.length - 1);
  return { header, targetOf };
}
