/**
 * Local assembly of overhangs: the sequences of soft-clipped reads, all starting at the same base.
 * One overhang is chosen as the backbone, and the others are aligned to it and vote on each of its
 * columns.
 *
 * The result is the sequence that the sample has where the reads stop matching the working sequence
 * of `consensus`, and may extend or replace it.
 */

import { decodeText, encodeText } from "../../model/util/ascii.ts";
import { codeOf, DELETION, INSERTION, lengthOf } from "../../model/sam/cigar.ts";
import { BASE_CODE, N, NO_BASE } from "../../model/sequence/nucleotides.ts";
import { forEachKmer } from "../alignment/kmers.ts";
import { PairAligner } from "../alignment/pair_aligner.ts";

export interface OverhangConsensus {
  readonly bases: Uint8Array;
  /**
   * For each overhang, how many of those bases it agrees with, and whether it then goes another
   * way.
   */
  readonly agreements: readonly { readonly length: number; readonly diverges: boolean }[];
}

/** The overhangs, aligned to the backbone and counted by its columns. */
interface Tally {
  /** `VOTES_PER_COLUMN` counts for each column. */
  readonly votes: Int32Array;
  /** The sequences that overhangs insert before a column. */
  readonly insertions: ReadonlyMap<number, readonly string[]>;
  /** How many overhangs align at each column, and how many have other sequence there. */
  readonly agreeing: Int32Array;
  readonly opposing: Int32Array;
  /** For each overhang, the column at which it stops aligning, and whether much of it is left. */
  readonly alignedColumns: readonly { readonly column: number; readonly diverges: boolean }[];
}

/** Short enough that reads with one error in ten bases share many. */
const K = 8;
/** Two overhangs share a k-mer only if they have it at about the same offset. */
const OFFSET_BIN_BITS = 5;
/** An overhang that stops aligning within this many bases of its end has only read errors left. */
const ERROR_TAIL = 8;
/**
 * If most overhangs end within this many bases, the molecule ends there, and the rest are chimeras.
 */
const DROP_BASES = 4;
/** The code under which a deletion is counted, after those of A, C, G and T. */
const GAP_CODE = NO_BASE;
/** Stands for a base of low quality in the backbone, since an extension stops at N. */
const PLACEHOLDER = "A".charCodeAt(0);
/** One count for each base, and one for a deletion. */
const VOTES_PER_COLUMN = GAP_CODE + 1;
/** The fall in support, within `DROP_BASES`, that counts as most overhangs ending. */
const DROP_RATIO = 3;

/**
 * Aligns the overhangs to the most typical one, and takes the majority of each column. The
 * consensus ends where fewer than `minDepth` overhangs agree, or fewer than have gone another way.
 */
export function overhangConsensus(
  overhangs: readonly Uint8Array[],
  minDepth: number,
): OverhangConsensus {
  const backbone = mostTypical(overhangs);
  const tally = alignToBackbone(overhangs, backbone);
  const { text, lengthAt } = majorityOf(tally, backbone.length, minDepth);
  return {
    bases: encodeText(text.replace(/N+$/, "")),
    agreements: tally.alignedColumns.map(({ column, diverges }) => ({
      length: lengthAt[Math.min(column, lengthAt.length - 1)],
      diverges,
    })),
  };
}

/** Aligns each overhang to the backbone from their common start, and counts its votes by column. */
function alignToBackbone(overhangs: readonly Uint8Array[], backbone: Uint8Array): Tally {
  const aligner = new PairAligner(backbone.map((base) => base === N ? PLACEHOLDER : base));
  const votes = new Int32Array(VOTES_PER_COLUMN * backbone.length);
  const insertions = new Map<number, string[]>();
  const [agreeing, opposing] = [0, 1].map(() => new Int32Array(backbone.length + 1));
  const alignedColumns = overhangs.map((bases) => {
    aligner.setQuery(bases);
    let [offset, column] = [0, 0];
    for (const step of aligner.extend(0, 0, 1, bases.length, backbone.length)) {
      const [code, length] = [codeOf(step), lengthOf(step)];
      if (code === INSERTION) {
        insertions.set(column, [
          ...insertions.get(column) ?? [],
          decodeText(bases, offset, offset += length),
        ]);
        continue;
      }
      for (const end = column + length; column < end; column++) {
        const base = code === DELETION ? GAP_CODE : BASE_CODE[bases[offset++]];
        if (code === DELETION || base !== NO_BASE) votes[VOTES_PER_COLUMN * column + base]++;
        agreeing[column]++;
      }
    }
    const rest = bases.length - offset;
    for (let i = column; rest > ERROR_TAIL && i < Math.min(backbone.length, column + rest); i++) {
      opposing[i]++;
    }
    return { column, diverges: rest > ERROR_TAIL };
  });
  return { votes, insertions, agreeing, opposing, alignedColumns };
}

/**
 * The majority sequence, as far as it is supported. `lengthAt` has its length before each column.
 * It also ends where the support drops sharply from a depth of at least `DROP_RATIO` times
 * `minDepth`. An insertion needs over half of the aligned overhangs, and a column without votes is
 * N.
 */
function majorityOf(
  { votes, insertions, agreeing, opposing }: Tally,
  columnCount: number,
  minDepth: number,
): { text: string; lengthAt: number[] } {
  let text = "";
  const lengthAt = [0];
  for (let column = 0; column < columnCount; column++) {
    const support = agreeing[column];
    const before = agreeing[Math.max(0, column - DROP_BASES)];
    if (
      support < minDepth || support <= opposing[column] ||
      before >= DROP_RATIO * support && before >= DROP_RATIO * minDepth
    ) break;
    const inserted = insertions.get(column) ?? [];
    if (2 * inserted.length > support) text += commonest(inserted);
    const own = votes.subarray(VOTES_PER_COLUMN * column, VOTES_PER_COLUMN * (column + 1));
    const most = Math.max(...own);
    text += most === 0 ? "N" : "ACGT"[own.indexOf(most)] ?? "";
    lengthAt.push(text.length);
  }
  return { text, lengthAt };
}

/**
 * Chooses the backbone: the overhang whose k-mers the others share most. That favours a long and
 * accurate one with the majority's sequence.
 */
function mostTypical(overhangs: readonly Uint8Array[]): Uint8Array {
  const keyOf = (kmer: number, offset: number): number => kmer | offset >> OFFSET_BIN_BITS << 2 * K;
  const counts = new Map<number, number>();
  for (const bases of overhangs) {
    forEachKmer(bases, K, (kmer, offset) => {
      const key = keyOf(kmer, offset);
      counts.set(key, (counts.get(key) ?? 0) + 1);
    });
  }
  const scores = overhangs.map((bases) => {
    let score = 0;
    forEachKmer(bases, K, (kmer, offset) => score += counts.get(keyOf(kmer, offset))! - 1);
    return score;
  });
  return overhangs[scores.indexOf(Math.max(...scores))];
}

function commonest(texts: readonly string[]): string {
  return [...Map.groupBy(texts, (text) => text)].sort((a, b) => b[1].length - a[1].length)[0][0];
}
