/** Uses BLAST on the reads that are too diverged for the k-mers of the in-process aligner. */

import { decodeText } from "../../model/ascii.ts";
import { codeOf, consumesQuery, consumesReference, lengthOf } from "../../model/cigar.ts";
import { BASE_CODE, NO_BASE } from "../../model/nucleotides.ts";
import { orientedBases, type SamRecord, UNMAPPED } from "../../model/sam_record.ts";
import { Run } from "../../pipeline/run.ts";
import type { Edit } from "../draft.ts";
import { type MapOptions, runMap } from "../run_map.ts";
import { runsWhere } from "../sequence.ts";
import type { ReadPool } from "./read_pool.ts";

/** What the distant reads have on one sequence. */
export interface DistantEvidence {
  /** The index of the sequence among those that were searched. */
  readonly target: number;
  /** How many of its positions have `minDepth` reads. */
  readonly coveredBases: number;
  /** Substitutions that give it the reads' majority base wherever `isOpen`. */
  edits(isOpen: (position: number) => boolean): Edit[];
}

/** The least of matches less differences. Chance gives it to about one read in a hundred million. */
const MIN_NET_MATCHES = 28;
const LETTERS = "ACGT";

/**
 * Maps the reads without a place. The edits of the result are not calls: they only give a draft the
 * k-mers by which the next round recruits those reads, and then judges them like any other.
 */
export async function searchDistantReads(
  targets: readonly Uint8Array[],
  pool: ReadPool,
  mates: number,
  options: MapOptions & { readonly minDepth: number },
  { options: { openScratch, onIdle } }: Run,
): Promise<DistantEvidence[]> {
  const counts = new Map<number, Uint16Array>();
  const onRecord = (record: SamRecord): void => {
    const { reference, hit } = record;
    if (hit!.columns - 2 * hit!.editDistance < MIN_NET_MATCHES) return;
    if (!counts.has(reference)) {
      counts.set(reference, new Uint16Array(4 * targets[reference].length));
    }
    countBases(record, counts.get(reference)!);
  };
  using run = new Run({
    policy: "mapper",
    excludeFlags: UNMAPPED,
    softClip: true,
    maxSecondary: 0,
    onRecord,
    openScratch,
    onIdle,
  });
  const fasta = Iterator.from(targets).map((bases, index) => `>${index}\n${decodeText(bases)}\n`);
  await runMap(
    { fasta, templates: pool.poorlyPlacedTemplates(), mates },
    async () => {},
    options,
    run,
  );

  return [...counts].sort(([a], [b]) => a - b).map(([target, own]) => {
    const bases = targets[target];
    const columnAt = (position: number): Uint16Array =>
      own.subarray(4 * position, 4 * position + 4);
    const depths = Array.from(bases, (_, position) => columnAt(position).reduce((a, b) => a + b));
    const majority = bases.map((base, position) =>
      depths[position] === 0
        ? base
        : LETTERS.charCodeAt(columnAt(position).indexOf(Math.max(...columnAt(position))))
    );
    return {
      target,
      coveredBases: depths.filter((depth) => depth >= options.minDepth).length,
      edits: (isOpen) =>
        runsWhere(
          bases.length,
          (position) => majority[position] !== bases[position] && isOpen(position),
        )
          .map(({ start, end }) => ({ start, end, bases: majority.subarray(start, end) })),
    };
  });
}

function countBases(record: SamRecord, counts: Uint16Array): void {
  const bases = orientedBases(record);
  let [position, offset] = [record.position - 1, 0];
  for (const step of record.cigar) {
    const [code, length] = [codeOf(step), lengthOf(step)];
    for (let i = 0; consumesQuery(code) && consumesReference(code) && i < length; i++) {
      const base = BASE_CODE[bases[offset + i]];
      const at = 4 * (position + i) + base;
      if (base !== NO_BASE && counts[at] < 0x3fff) counts[at]++;
    }
    if (consumesQuery(code)) offset += length;
    if (consumesReference(code)) position += length;
  }
}
