/**
 * Collects the sequence of each read that spans a window, and groups the reads into alleles. A
 * window is a short interval of the draft (the working sequence) where reads differ. Its context is
 * a few more bases on each side. A placement is a read's alignment, and a vote is how much the read
 * counts, from 0 to 1, given its base qualities.
 *
 * A fragment is a read or read pair, and its weight is the number of input fragments that it
 * represents after downsampling. A placement is evidence from `evidenceStart` to `evidenceEnd`,
 * which excludes primers and doubtful ends. A read spans a window if it also aligns over `flank`
 * bases on each side.
 *
 * `commonEnds` gives the lengths of the prefix and suffix that two sequences share.
 */

import { decodeText } from "../../model/util/ascii.ts";
import { N } from "../../model/sequence/nucleotides.ts";
import { MIN_QUALITY, OffsetCursor, type Placement, VOTES } from "../reads/fragment.ts";
import { commonEnds, firstEndingAfter, type Interval } from "../sequence.ts";
import { CONTEXT, type Window } from "./windows.ts";

/** The sequence of one fragment across a window and its context. Bases of low quality are N. */
export interface Observation {
  readonly sequence: string;
  /** From 0 to 1, by the quality of its bases. */
  readonly vote: number;
  readonly placement: Placement;
}

export interface Allele {
  readonly sequence: string;
  /** The fragments that are nearer to it than to any other allele, forward and reverse. */
  readonly reads: [number, number];
  /** The sum of their votes. */
  votes: number;
  /** The same, with each counted for the fragments of the input that it stands for. */
  weight: number;
}

/** The most read sequences that become candidates, which bounds the edit distances to compute. */
const MAX_ALLELES = 8;
/** A sequence with less than this share of the commonest one's reads is taken for a read error. */
const MIN_SHARE_OF_COMMONEST = 0.1;
/** Read errors seldom change the length of a window by so much. */
const MIN_LENGTH_CHANGE = 3;
/** The size of the sample from which `typicalRead` chooses. */
const MAX_COMPARED_READS = 12;

/** Widens a window by its context, within the draft. Alleles are sequences of this interval. */
export function withContext({ start, end }: Interval, draftLength: number): Interval {
  return { start: Math.max(0, start - CONTEXT), end: Math.min(draftLength, end + CONTEXT) };
}

/**
 * For each of the sorted windows, one observation from each fragment that spans it. Context for
 * which the read is not evidence is filled in from the draft, so that all observations are
 * comparable.
 */
export function observeWindows(
  windows: readonly Window[],
  placements: readonly Placement[],
  draft: Uint8Array,
): Observation[][] {
  const observations = windows.map((): Observation[] => []);
  for (const placement of placements) {
    const { evidenceStart, evidenceEnd } = placement;
    let index = firstEndingAfter(windows, evidenceStart);
    if (index === windows.length || windows[index].end > evidenceEnd) continue;
    const [starts, ends, cores] = [0, 1, 2].map(() => new OffsetCursor(placement));
    for (; index < windows.length && windows[index].end <= evidenceEnd; index++) {
      const window = windows[index];
      const spans = window.start >= evidenceStart &&
        placement.start <= Math.max(0, window.start - window.flank) &&
        placement.end >= Math.min(draft.length, window.end + window.flank);
      // The placements of a fragment are adjacent in the list.
      if (!spans || observations[index].at(-1)?.placement.fragment === placement.fragment) continue;
      const context = withContext(window, draft.length);
      const [start, end] = [
        Math.max(context.start, evidenceStart),
        Math.min(context.end, evidenceEnd),
      ];
      const own = maskedText(
        placement,
        starts.offsetAt(start, start < window.start),
        ends.offsetAt(end, end === window.end),
      );
      observations[index].push({
        sequence: decodeText(draft, context.start, start) + own +
          decodeText(draft, end, context.end),
        vote: meanVote(
          placement,
          cores.offsetAt(window.start, false),
          cores.offsetAt(window.end, false),
        ),
        placement,
      });
    }
  }
  return observations;
}

/** A buffer that `maskedText` reuses. */
let masked = new Uint8Array(256);

/** The bases of a read between two offsets, with N for those of low quality. */
function maskedText({ bases, qualities }: Placement, start: number, end: number): string {
  if (masked.length < end - start) masked = new Uint8Array(2 * (end - start));
  for (let i = start; i < end; i++) masked[i - start] = qualities[i] < MIN_QUALITY ? N : bases[i];
  return decodeText(masked, 0, end - start);
}

/**
 * The mean vote of a read's bases between two offsets. A deletion takes the vote of the next base.
 */
function meanVote({ qualities }: Placement, start: number, end: number): number {
  if (start === end) return VOTES[qualities[Math.min(start, qualities.length - 1)]];
  let sum = 0;
  for (let i = start; i < end; i++) sum += VOTES[qualities[i]];
  return sum / (end - start);
}

/**
 * Counts each read for the nearest of the candidate sequences by edit distance, and on a tie for
 * none. Returns the alleles with the best supported first. A read with a vote of 0 is not counted.
 */
export function countAlleles(
  observations: readonly Observation[],
  sequences: readonly string[],
): Allele[] {
  const groups = Map.groupBy(observations, ({ sequence }) => sequence);
  const alleles = sequences
    .map((sequence): Allele => ({ sequence, reads: [0, 0], votes: 0, weight: 0 }));
  for (const [sequence, members] of groups) {
    const allele = nearestAllele(sequence, alleles);
    for (const { vote, placement } of allele ? members : []) {
      if (vote === 0) continue;
      allele!.reads[Number(placement.isReverse)]++;
      allele!.votes += vote;
      allele!.weight += vote * placement.fragment.weight;
    }
  }
  return alleles.sort((a, b) => b.weight - a.weight || (a.sequence < b.sequence ? -1 : 1));
}

/**
 * The alleles among which the reads of a window will vote: the draft's sequence, `byColumn` (the
 * most frequent base of each pileup column), and any sequence that several reads have.
 */
export function candidateSequences(
  observations: readonly Observation[],
  draftSequence: string,
  byColumn: string,
): string[] {
  const sequences = observations.map(({ sequence }) => sequence);
  const shared = [...Map.groupBy(sequences, (sequence) => sequence)]
    .filter(([sequence, { length }]) => length > 1 && !sequence.includes("N"))
    .sort((a, b) => b[1].length - a[1].length);
  const frequent = shared.filter(([, { length }]) =>
    length >= MIN_SHARE_OF_COMMONEST * shared[0][1].length
  )
    .slice(0, MAX_ALLELES).map(([sequence]) => sequence);
  const candidates = [...new Set([draftSequence, byColumn, ...frequent])];
  // No further candidate is needed if a quarter of the reads agree exactly.
  const isExplained = shared.length > 0 && 4 * shared[0][1].length >= sequences.length;
  return [...candidates, ...isExplained ? [] : typicalRead(sequences, candidates)];
}

/**
 * Returns one read's sequence as a further candidate, or none. It is needed where few reads agree
 * exactly, as with noisy reads over a long window. The read has a typical length, and at least half
 * of the others must be nearer to it than to any candidate. It is the one with the fewest N in the
 * middle half of a sample sorted by length.
 */
function typicalRead(sequences: readonly string[], candidates: readonly string[]): string[] {
  const byLength = sequences.toSorted((a, b) => a.length - b.length || (a < b ? -1 : 1));
  const sample = byLength.filter((_, i) =>
    i % Math.ceil(byLength.length / MAX_COMPARED_READS) === 0
  );
  const unknownIn = (sequence: string): number => sequence.split("N").length;
  const middle = sample.slice(sample.length >> 2, sample.length - (sample.length >> 2));
  const typical = middle.sort((a, b) => unknownIn(a) - unknownIn(b))[0];
  if (typical === undefined || candidates.includes(typical)) return [];
  // A long insertion is worth adopting with its unknown bases, which the next round calls.
  if (
    typical.includes("N") &&
    candidates.some(({ length }) => Math.abs(length - typical.length) < MIN_LENGTH_CHANGE)
  ) return [];
  const nearer = sample.filter((sequence) => {
    const distance = editDistance(sequence, typical);
    return candidates.every((candidate) => distance < editDistance(sequence, candidate));
  });
  return 2 * (nearer.length - 1) >= sample.length - 1 ? [typical] : [];
}

/**
 * The allele with the smallest edit distance to a read's sequence. Undefined on a tie. A sole
 * allele takes every read.
 */
function nearestAllele(sequence: string, alleles: readonly Allele[]): Allele | undefined {
  let nearest = alleles.find((allele) => allele.sequence === sequence);
  if (nearest || alleles.length === 1) return nearest ?? alleles[0];
  let least = Infinity;
  for (const allele of alleles) {
    if (Math.abs(allele.sequence.length - sequence.length) > least) continue;
    const distance = editDistance(sequence, allele.sequence);
    if (distance <= least) nearest = distance < least ? allele : undefined;
    least = Math.min(least, distance);
  }
  return nearest;
}

/** The row of the matrix that `editDistance` reuses. */
let distances = new Int32Array(256);

/**
 * The Levenshtein distance. An N of the read matches any base. Only the distance is needed, so this
 * keeps one matrix row and none of the band, affine gaps or traceback of the aligners.
 */
function editDistance(read: string, allele: string): number {
  const { prefix, suffix } = commonEnds(read, allele);
  const [rows, columns] = [read.length - prefix - suffix, allele.length - prefix - suffix];
  if (distances.length <= columns) distances = new Int32Array(2 * columns);
  const row = distances;
  for (let j = 0; j <= columns; j++) row[j] = j;
  for (let i = 0; i < rows; i++) {
    const base = read.charCodeAt(prefix + i);
    let diagonal = row[0]++;
    for (let j = 0; j < columns; j++) {
      const cost = base === N || base === allele.charCodeAt(prefix + j) ? 0 : 1;
      const best = Math.min(diagonal + cost, row[j + 1] + 1, row[j] + 1);
      diagonal = row[j + 1];
      row[j + 1] = best;
    }
  }
  return row[columns];
}

/**
 * The offsets in `current` that another allele would change. An insertion marks the base after it.
 * `current` is the draft's sequence of a window. These offsets become N if the reads do not decide
 * between the two.
 */
export function differingPositions(current: string, other: string): number[] {
  const offsets = Array.from(current, (_, offset) => offset);
  if (current.length === other.length) return offsets.filter((i) => current[i] !== other[i]);
  const { prefix, suffix } = commonEnds(current, other);
  return offsets.slice(prefix, Math.max(prefix + 1, current.length - suffix));
}
