/** The true reference positions of simulated reads. */

import { shell } from "./measure.ts";

export const READ_LENGTH = 150;
/** A read from another species has a true position if this fraction of it aligns at one locus. */
const MIN_ALIGNED_FRACTION = 0.8;

export interface Origin {
  /** The read's name, ending in `/1` or `/2`. */
  readonly read: string;
  readonly sequence: string;
  readonly start: number;
  readonly end: number;
  readonly reverse: boolean;
}

/** Parses the origins of both mates from the read names that dwgsim wrote. */
export function* simulatedOrigins(folder: string): Generator<Origin> {
  const lines = Deno.readTextFileSync(`${folder}/reads_1.fq`).split("\n");
  for (let i = 0; i + 3 < lines.length; i += 4) {
    const name = lines[i].slice(1, -2);
    const [, sequence, ...fields] = /^(.*)_(\d+)_(\d+)_(\d)_(\d)(?:_[^_]+){5}$/.exec(name)!;
    for (const mate of [0, 1]) {
      const start = Number(fields[mate]);
      const reverse = fields[2 + mate] === "1";
      yield { read: `${name}/${mate + 1}`, sequence, start, end: start + READ_LENGTH - 1, reverse };
    }
  }
}

/**
 * Lifts the origins of reads simulated from source.fa over to ref.fa, using LAST's one-to-one
 * alignment of the two genomes. A pair is kept only if both mates lift over reliably.
 */
export async function originsAcrossSpecies(folder: string): Promise<Origin[]> {
  const places = alignedPlaces(
    await shell(
      `lastdb -uMAM4 -c whole ref.fa
      lastal -P2 -r2 -q2 -a10 -b2 -E1e-3 whole source.fa | last-split | maf-swap | last-split -m1e-5 | maf-swap
      rm whole*`,
      folder,
    ),
  );
  const moved = [...simulatedOrigins(folder)].map(
    ({ read, start, reverse }): Origin | undefined => {
      const found = Array.from({ length: READ_LENGTH }, (_, i) => places.get(start + i) ?? [])
        .flat();
      const positions = found.map(Math.abs);
      const [first, last] = [Math.min(...positions), Math.max(...positions)];
      const isReliable = found.length >= MIN_ALIGNED_FRACTION * READ_LENGTH &&
        last - first < 2 * READ_LENGTH &&
        found.every((place) => place < 0 === found[0] < 0);
      return isReliable
        ? { read, sequence: "ref", start: first, end: last, reverse: reverse !== found[0] < 0 }
        : undefined;
    },
  );
  return moved.filter((origin, i): origin is Origin => !!origin && !!moved[i ^ 1]);
}

/**
 * Maps each aligned position of a MAF's second genome to the first; negative on the other strand.
 */
function alignedPlaces(maf: string): Map<number, number> {
  const places = new Map<number, number>();
  const rows = maf.split("\n").filter((line) => line.startsWith("s ")).map((line) => {
    const [, , start, , strand, length, letters] = line.split(/ +/);
    const step = strand === "+" ? 1 : -1;
    return { at: step > 0 ? Number(start) + 1 : Number(length) - Number(start), step, letters };
  });
  for (let i = 0; i < rows.length; i += 2) {
    const pair = [rows[i], rows[i + 1]];
    for (let column = 0; column < pair[0].letters.length; column++) {
      const present = pair.filter(({ letters }) => letters[column] !== "-");
      if (present.length === 2) places.set(pair[1].at, pair[0].at * pair[0].step * pair[1].step);
      for (const row of present) row.at += row.step;
    }
  }
  return places;
}
