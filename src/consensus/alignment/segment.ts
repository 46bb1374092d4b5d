/**
 * Segments are alignments in the coordinates of a k-mer index. Its text is all target sequences,
 * each followed by its reverse complement, so strands `2i` and `2i + 1` belong to target `i`.
 *
 * The aligner of `consensus` builds a read's alignments from segments. A path is a list of CIGAR
 * operations, and `pairs` scores paths for the current read. A fold-back is a library artefact in
 * which a read continues into its own reverse complement.
 */

import { addStep, endOf, type Path, type Point } from "../../engine/alignment/whole/path.ts";
import { codeOf, DELETION, INSERTION, lengthOf, MATCH } from "../../model/sam/cigar.ts";
import type { KmerIndex } from "./kmer_index.ts";
import type { PairAligner } from "./pair_aligner.ts";

/** An alignment of a query with the text of an index, or a part of one, from these offsets on. */
export interface Segment {
  readonly query: number;
  readonly text: number;
  readonly path: Path;
  readonly score: number;
}

/** The end of an alignment is cut off if another alignment scores this much more on those bases. */
const MIN_GAIN = 8;
/**
 * On the same strand, an end with more than this fraction of the other's score is a diverged repeat
 * copy, and is kept.
 */
const MAX_CHANCE_SHARE = 0.3;
/**
 * The bases that must remain after a cut. With fewer, the two alignments compete for the whole
 * read.
 */
const MIN_OWN_BASES = 25;

/** The offsets in the query and the text just past a segment. The latter is named `subject`. */
export function segmentEnd({ query, text, path }: Segment): Point {
  return endOf({ query, subject: text }, path, 1);
}

/**
 * An alignment can run past the junction of a chimera or a fold-back, with many mismatches, into
 * bases that align well elsewhere on the same target. Cuts such ends back. Otherwise their
 * mismatches would count as differences of the sample.
 */
export function withoutOverruns(
  alignments: readonly Segment[],
  pairs: PairAligner,
  index: KmerIndex,
): Segment[] {
  const ends = alignments.map((one) => segmentEnd(one).query);
  const strands = alignments.map(({ text }) => index.strandAt(text));
  return alignments.map((own, i) => {
    let [start, end] = [own.query, ends[i]];
    alignments.forEach((other, j) => {
      const [from, to] = [Math.max(start, other.query), Math.min(end, ends[j])];
      const isAtEnd = to === end && from - start >= MIN_OWN_BASES;
      const isAtStart = from === start && end - to >= MIN_OWN_BASES;
      if (strands[i] >> 1 !== strands[j] >> 1 || from >= to || !isAtEnd && !isAtStart) return;
      const [ownScore, otherScore] = [own, other].map((one) => slice(one, from, to, pairs).score);
      const isFoldBack = strands[i] !== strands[j];
      if (
        otherScore < ownScore + MIN_GAIN || !isFoldBack && ownScore > MAX_CHANCE_SHARE * otherScore
      ) return;
      if (isAtEnd) end = from;
      else start = to;
    });
    return start === own.query && end === ends[i] ? own : slice(own, start, end, pairs);
  }).filter(({ path }) => path.length > 0);
}

/** The part of an alignment from `start` to `end` of the query, without gaps at its ends. */
function slice(whole: Segment, start: number, end: number, pairs: PairAligner): Segment {
  const path: Path = [];
  let first = { query: start, text: whole.text };
  let { query, text } = whole;
  for (const step of whole.path) {
    const [code, length] = [codeOf(step), lengthOf(step)];
    if (query >= end) break;
    if (code === MATCH) {
      const from = Math.max(query, start);
      if (path.length === 0) first = { query: from, text: text + from - query };
      addStep(path, Math.max(0, Math.min(end, query + length) - from), MATCH);
    } else if (path.length > 0) addStep(path, length, code);
    if (code !== DELETION) query += length;
    if (code !== INSERTION) text += length;
  }
  while (path.length > 0 && codeOf(path.at(-1)!) !== MATCH) path.pop();
  return { ...first, path, score: pairs.score(path, first.query, first.text) };
}
