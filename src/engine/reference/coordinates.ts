import { InputError, quote } from "../../model/errors.ts";
import { ReferenceTable } from "./reference_table.ts";

/** Where a reference sequence lies in the output: on which sequence, and how far along. */
export interface Target {
  readonly index: number;
  readonly shift: number;
}

/** The way from the sequences that were searched to those of the output's header. */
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

function regionOf(name: string): Region | undefined {
  const match = /^(.+):(\d+)-(\d+)$/.exec(name);
  return match ? { chromosome: match[1], start: +match[2], end: +match[3] } : undefined;
}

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

/** `-z`: a region keeps its name, and grows by the number after its colon. */
function shiftedCoordinates(
  reference: ReferenceTable,
  warn: (message: string) => void,
): Coordinates {
  const header = new ReferenceTable(reference.growsWithHits);
  const { descriptions } = reference;
  header.descriptions = descriptions && { push() {}, at: (index) => descriptions.at(index) };
  let hasWarned = false;
  if (!reference.growsWithHits && !reference.names.some((name) => RANGE.test(name))) {
    warn("-z shifts nothing, as no reference sequence is named like chr2:12752-24782");
  }
  return placeEach(reference, header, (name, length) => {
    const region = regionOf(name);
    if (!region && RANGE.test(name)) {
      warn("-z does not shift a sequence whose name goes on after CHROMOSOME:START-END");
    }
    if (region && length === region.end - region.start + 1 && !hasWarned) {
      hasWarned = true;
      warn(
        `${quote(name)} counts from 1, as samtools faidx does, so -z puts its positions one too ` +
          "high; --lift GENOME is exact",
      );
    }
    const shift = region?.start ?? 0;
    return { index: header.add({ name, length: length + shift }), shift };
  });
}

/** `--lift`: a region becomes a part of its chromosome. */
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
      throw refusal("it is neither in the genome nor named CHROMOSOME:START-END after one that is");
    }
    const shift = region.end - length;
    if (shift < 0 || shift !== region.start && shift !== region.start - 1) {
      throw refusal(`its ${length} bases are neither end - start nor end - start + 1`);
    }
    if (region.end > genome.lengths[index]) throw refusal("it ends past its chromosome");
    return { index, shift };
  });
}

/** Places the sequences that are known now, and those that hits add later as they come. */
function placeEach(
  reference: ReferenceTable,
  header: ReferenceTable,
  place: (name: string, length: number) => Target,
): Coordinates {
  const targets: Target[] = [];
  const targetOf = (index: number): Target => {
    if (reference.hasOpenEnds) {
      throw new InputError("-z and --lift take the lengths of the sequences; give the reference");
    }
    for (let next = targets.length; next <= index; next++) {
      targets.push(place(reference.names[next], reference.lengths[next]));
    }
    return targets[index];
  };
  targetOf(reference.names.length - 1);
  return { header, targetOf };
}
