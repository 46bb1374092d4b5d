/**
 * Recomputes an HSP's alignment when a table gives only its coordinates and its counts of columns,
 * mismatches and gaps. The result is a pair of "rows": the gapped query and subject. Counts are
 * "rough" if they give the identity of the alignment but say nothing about its gaps.
 *
 * The rows are needed for an exact CIGAR and MD tag. A diagonal is a fixed offset between subject
 * and query positions, and a band is the range of diagonals that the aligner computes. The drift is
 * the subject's length minus the query's: the diagonal on which the alignment ends.
 */

import { InputError } from "../../model/errors.ts";
import { type AlignedRows, type AlignmentCounts, GAP } from "../../model/hsp.ts";
import { MAX_ALIGNMENT_CELLS } from "../../model/limits.ts";
import { IS_ACGT, reverseComplement } from "../../model/sequence/nucleotides.ts";
import { allocateBytes, copyBytes } from "../../model/util/slab.ts";
import { alignEndToEnd, type Band, cellCount } from "./align_end_to_end.ts";
import {
  BLASTN_SCORING,
  type ColumnCounts,
  MEGABLAST_SCORING,
  scoreOf,
  type Scoring,
} from "./scoring.ts";

export const REBUILT_WARNING: string =
  "the results do not include the aligned sequences, so the alignments were rebuilt from the " +
  "reads and the reference. Their gaps were placed by blast2bam, and may differ from the " +
  "search's; to keep the original gaps, add btop to the search's output columns";

/**
 * The smallest acceptable margin, in diagonals, when a band has to be narrowed to fit in memory.
 */
const NARROW_MARGIN = 16;
/**
 * For rough counts: the band's largest margin, and how far below the reported identity the
 * recomputed one may be.
 */
const ROUGH_MARGIN = 256;
const ROUGH_IDENTITY_SLACK = 0.05;

/**
 * Aligns `query` globally to `subject`, the reference's plus strand, reproducing `counts` as
 * closely as possible. The rows are in the query's orientation. Returns undefined if no alignment
 * of these bases is consistent with the counts.
 */
export function rebuildRows(
  counts: AlignmentCounts,
  query: Uint8Array,
  subject: Uint8Array,
  reverse: boolean,
): AlignedRows | undefined {
  const forward = reverse ? reverseComplement(copyBytes(query)) : query;
  const rows = (counts.isRough ? alignRoughly : alignToCounts)(forward, subject, counts);
  return rows && reverse
    ? { query: reverseComplement(rows.query), subject: reverseComplement(rows.subject) }
    : rows;
}

/**
 * Aligns under exact counts. The numbers of inserted and deleted bases define a band that must
 * contain the search's own alignment, so a result that scores less than the counts is rejected.
 */
function alignToCounts(
  query: Uint8Array,
  subject: Uint8Array,
  counts: AlignmentCounts,
): AlignedRows | undefined {
  const insertions = counts.length - subject.length;
  const deletions = counts.length - query.length;
  const gapColumns = insertions + deletions;
  const matches = counts.length - gapColumns - counts.mismatches;
  if (!(insertions >= 0 && deletions >= 0 && matches > 0)) return;
  const { mismatches, gapOpens = gapColumns } = counts;
  const claimed: ColumnCounts = { matches, mismatches, gapOpens, gapColumns };

  if (gapColumns > 0) {
    return closestAlignment(query, subject, claimed, { low: -insertions, high: deletions });
  }
  const rows = { query: copyBytes(query), subject };
  return scoresAsWell(rows, claimed) ? rows : undefined;
}

/** Aligns under rough counts, and accepts the result if it has about the reported identity. */
function alignRoughly(
  query: Uint8Array,
  subject: Uint8Array,
  counts: AlignmentCounts,
): AlignedRows | undefined {
  if (query.length < 2 || subject.length < 2) return;
  const band = bandForCounts(query.length, subject.length, counts);
  const rows = alignBetweenEnds(query, subject, BLASTN_SCORING, band);
  const { matches, ambiguous } = countColumns(rows);
  const identity = (matches + ambiguous) / rows.query.length;
  return identity >= 1 - counts.mismatches / counts.length - ROUGH_IDENTITY_SLACK
    ? rows
    : undefined;
}

/**
 * The band of diagonals that an alignment with these counts can use, narrowed to fit in memory. It
 * limits the recomputation of an alignment from its counts. Throws if no band fits.
 */
export function bandForCounts(
  queryLength: number,
  subjectLength: number,
  { length, mismatches, isRough }: AlignmentCounts,
): Band {
  // Rough counts include gap columns among the mismatches, so those bound the total gap length.
  const margin = isRough
    ? Math.min(mismatches, ROUGH_MARGIN)
    : Math.max(0, length - Math.max(queryLength, subjectLength));
  return affordableBand(
    queryLength,
    subjectLength,
    bandAround(subjectLength - queryLength, margin),
  );
}

/** The diagonals from 0 to `drift`, and `margin` more on each side. */
function bandAround(drift: number, margin: number): Band {
  return { low: Math.min(0, drift) - margin, high: Math.max(0, drift) + margin };
}

/**
 * The alignment whose counts are closest to the reported (`claimed`) ones. The search's scores are
 * unknown, so the defaults of both blastn and megablast are tried. Returns undefined if neither
 * result scores as well as the counts, but throws instead if the band had to be narrowed.
 */
function closestAlignment(
  query: Uint8Array,
  subject: Uint8Array,
  claimed: ColumnCounts,
  fullBand: Band,
): AlignedRows | undefined {
  if (query.length < 2 || subject.length < 2) return;
  const band = affordableBand(query.length, subject.length, fullBand);
  let closest: AlignedRows | undefined;
  let closestDistance = Infinity;
  for (const scoring of [BLASTN_SCORING, MEGABLAST_SCORING]) {
    const rows = alignBetweenEnds(query, subject, scoring, band);
    const found = countColumns(rows);
    const distance = Math.abs(found.mismatches - claimed.mismatches) +
      Math.abs(found.gapOpens - claimed.gapOpens) + Math.abs(found.gapColumns - claimed.gapColumns);
    if (distance === 0) return rows;
    if (distance < closestDistance && scoresAsWell(rows, claimed)) {
      [closest, closestDistance] = [rows, distance];
    }
  }
  if (closest === undefined && band !== fullBand) throw tooLarge(query.length);
  return closest;
}

/** Returns `band`, or a narrower one if its matrix would be too large. Throws if none fits. */
function affordableBand(queryLength: number, subjectLength: number, band: Band): Band {
  if (cellCount(queryLength, subjectLength, band) <= MAX_ALIGNMENT_CELLS) return band;
  const drift = subjectLength - queryLength;
  const margin = Math.floor((MAX_ALIGNMENT_CELLS / (queryLength + 1) - Math.abs(drift) - 1) / 2);
  if (margin < NARROW_MARGIN) throw tooLarge(queryLength);
  return bandAround(drift, margin);
}

/** The error for an HSP whose band does not fit in memory even when narrowed. */
function tooLarge(queryLength: number): InputError {
  return new InputError(
    `cannot rebuild an alignment of ${queryLength} bases with so many gaps: its matrix is past ` +
      `the limit of ${MAX_ALIGNMENT_CELLS} cells; repeat the search with an output format that ` +
      'includes the alignments, such as -outfmt "6 std btop"',
  );
}

/** Aligns globally with the first and last bases paired, because an HSP never ends with a gap. */
function alignBetweenEnds(
  query: Uint8Array,
  subject: Uint8Array,
  scoring: Scoring,
  band: Band,
): AlignedRows {
  const inner = alignEndToEnd(query.subarray(1, -1), subject.subarray(1, -1), scoring, band);
  const framed = (row: Uint8Array, bases: Uint8Array): Uint8Array => {
    const whole = allocateBytes(row.length + 2);
    whole[0] = bases[0];
    whole.set(row, 1);
    whole[row.length + 1] = bases[bases.length - 1];
    return whole;
  };
  return { query: framed(inner.query, query), subject: framed(inner.subject, subject) };
}

/**
 * Whether `rows` score at least as much as the reported counts, under blastn's or megablast's
 * scores. An optimal alignment of the right bases cannot score less than the search's own, so a
 * lower score reveals the wrong read or reference.
 */
function scoresAsWell(rows: AlignedRows, claimed: ColumnCounts): boolean {
  const found = countColumns(rows);
  // Programs differ in how they count ambiguous bases, so count them as matches here.
  const lenient = {
    ...found,
    matches: found.matches + found.ambiguous,
    mismatches: found.mismatches - found.ambiguous,
  };
  return [BLASTN_SCORING, MEGABLAST_SCORING].some((scoring) => {
    return scoreOf(lenient, scoring) >= scoreOf(claimed, scoring);
  });
}

/**
 * Counts the column types. A column with an ambiguous base is both a mismatch and `ambiguous`. The
 * counts are compared with those that the search reported.
 */
function countColumns({ query, subject }: AlignedRows): ColumnCounts & { ambiguous: number } {
  const counts = { matches: 0, mismatches: 0, gapOpens: 0, gapColumns: 0, ambiguous: 0 };
  for (let column = 0; column < query.length; column++) {
    if (query[column] === GAP || subject[column] === GAP) {
      counts.gapColumns++;
      if ((query[column] === GAP ? query : subject)[column - 1] !== GAP) counts.gapOpens++;
    } else if (IS_ACGT[query[column]] === 0 || IS_ACGT[subject[column]] === 0) {
      counts.mismatches++;
      counts.ambiguous++;
    } else if (query[column] === subject[column]) counts.matches++;
    else counts.mismatches++;
  }
  return counts;
}
