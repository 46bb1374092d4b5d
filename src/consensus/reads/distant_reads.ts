/**
 * Uses BLAST on the reads that are too diverged for the k-mers of the in-process aligner.
 *
 * The pool knows which reads have no alignment yet (unplaced), or align only in part (poorly
 * placed). The targets are working sequences or references. `mates` is 2 for pairs.
 */

import { decodeText } from "../../model/util/ascii.ts";
import { codeOf, consumesQuery, consumesReference, lengthOf } from "../../model/sam/cigar.ts";
import { BASE_CODE, NO_BASE } from "../../model/sequence/nucleotides.ts";
import { orientedBases, type SamRecord, UNMAPPED } from "../../model/sam/sam_record.ts";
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

/**
 * The minimum of matches minus differences in an alignment. About one unrelated read in a hundred
 * million reaches it.
 */
const MIN_NET_MATCHES = 28;
const LETTERS = "ACGT";
/** Counts stop here, so that the sum of a position's four counts fits in 16 bits. */
const MAX_COUNT = 0x3fff;

/**
 * Maps the unplaced and poorly placed reads to `targets`. The resulting edits are not base calls.
 * They only give a draft (a working sequence) the k-mers by which the next round recruits those
 * reads.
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
    // Matches are the columns less the edit distance, so this is matches minus differences.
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

/** Adds the aligned bases of a record to `counts`, which has A, C, G and T for each position. */
function countBases(record: SamRecord, counts: Uint16Array): void {
  const bases = orientedBases(record);
  let [position, offset] = [record.position - 1, 0];
  for (const step of record.cigar) {
    const [code, length] = [codeOf(step), lengthOf(step)];
    for (let i = 0; consumesQuery(code) && consumesReference(code) && i < length; i++) {
      const base = BASE_CODE[bases[offset + i]];
      const at = 4 * (position + i) + base;
      if (base !== NO_BASE && counts[at] < MAX_COUNT) counts[at]++;
    }
    if (consumesQuery(code)) offset += length;
    if (consumesReference(code)) position += length;
  }
}
