/**
 * The seed-chain-extend aligner with which `consensus` aligns reads to its drafts, without BLAST.
 *
 * Terms:
 * - The text is all target sequences, each followed by its reverse complement.
 * - An anchor is an exact match of the query and the text, and a chain is a collinear series of
 *   anchors.
 * - A fill is the alignment of the bases between two anchors. Anchors and fills are segments.
 * - Rivals are chains or alignments for the same bases of the query.
 * - A draft is the working sequence of a genome. A path is a list of CIGAR operations.
 * - Strand `2i` of the text is target `i`, and strand `2i + 1` is its reverse complement.
 */

import { addPath, addStep, endOf, type Path } from "../../engine/alignment/whole/path.ts";
import { MATCH } from "../../model/sam/cigar.ts";
import { type Interval, overlapLength } from "../sequence.ts";
import { type Chain, chainAnchors, type ChainLimits, loosened, withoutDetours } from "./chain.ts";
import { type Anchor, KmerIndex } from "./kmer_index.ts";
import { PairAligner } from "./pair_aligner.ts";
import { type Segment, segmentEnd, withoutOverruns } from "./segment.ts";
import { type FillSettings, GENOME_FILL, READ_FILL, SCORING } from "./scoring.ts";

/** A local alignment. `start` and `end` are on the forward strand of the target. */
export interface Alignment extends Interval {
  /** The index of the target sequence. */
  readonly target: number;
  readonly isReverse: boolean;
  /** The aligned part of the query, on the query's own strand. */
  readonly query: Interval;
  /** `M`, `I` and `D` operations, in the direction of the target. */
  readonly path: Path;
  readonly score: number;
}

/** The score of 25 matches. An unrelated read reaches it on a virus less than once in a million. */
const MIN_SCORE = 50;
/**
 * The score of 18 matches: the minimum for a read too short for `MIN_SCORE`, such as a small RNA.
 */
const MIN_SHORT_READ_SCORE = 36;
/**
 * A longer indel is a junction between two alignments, which is judged as a change of structure.
 */
export const MAX_INDEL = 200;
const READ_CHAINS: ChainLimits = { maxIndel: MAX_INDEL, maxDistance: 500 };
const GENOME_CHAINS: ChainLimits = { maxIndel: Infinity, maxDistance: Infinity };
/**
 * Unrelated sequence between two anchors costs this much in about 150 bases, and splits the chain.
 */
const Z_DROP = 100;
/** A chain is aligned only if it is worth this much with the ungapped extension of its ends. */
const MIN_SEED_SCORE = 32;
/** A chain is not aligned if a better one covers the same bases and scores this many times more. */
const MAX_SCORE_RATIO = 2.5;
/** The most chains aligned for the same bases, which bounds the time spent on repeats. */
const MAX_RIVAL_CHAINS = 8;
/** A better chain is a rival if it covers more than this fraction of a chain's query bases. */
const MIN_RIVAL_OVERLAP = 0.8;
/** A short read may score this much less than a perfect match, which allows one mismatch. */
const SHORT_READ_SLACK = 6;

export class Aligner {
  readonly #index: KmerIndex;
  readonly #pairs: PairAligner;

  constructor(targets: readonly Uint8Array[]) {
    this.#index = new KmerIndex(targets);
    this.#pairs = new PairAligner(this.#index.text);
  }

  /** The significant local alignments of a read, including rivals for the same bases. */
  align(query: Uint8Array): Alignment[] {
    this.#pairs.setQuery(query);
    const minScore = Math.min(
      MIN_SCORE,
      Math.max(MIN_SHORT_READ_SCORE, SCORING.match * query.length - SHORT_READ_SLACK),
    );
    const found: Segment[] = [];
    for (const { anchors } of this.#promisingChains(query)) {
      if (found.some((known) => contains(known, anchors))) continue;
      // `withoutDetours` drops the anchors that jump to another copy of a tandem repeat and back.
      for (const segments of positiveRuns(this.#segmentsOf(withoutDetours(anchors), READ_FILL))) {
        const extended = this.#extended(segments, query.length);
        if (extended.score >= minScore) found.push(extended);
      }
    }
    // `withoutOverruns` cuts back an end that runs into bases that align better elsewhere.
    return (found.length > 1 ? withoutOverruns(found, this.#pairs, this.#index) : found).map((
      one,
    ) => this.#alignmentOf(one));
  }

  /**
   * The best single alignment of a whole genome, across indels and diverged stretches of any
   * length. It serves to compare a draft with a reference or another draft, where `align` would
   * break it into pieces. With `isForward`, only the target's forward strand is tried.
   */
  alignCollinear(query: Uint8Array, isForward = false): Alignment | undefined {
    this.#pairs.setQuery(query);
    const index = this.#index;
    const anchors = index.anchorsOf(query).filter(({ text }) =>
      !isForward || index.strandAt(text) % 2 === 0
    );
    const [best] = chainAnchors(anchors, index, GENOME_CHAINS);
    // `loosened` trims the anchors beside each indel, so that the fill chooses the gap's position.
    return best &&
      this.#alignmentOf(
        this.#extended(this.#segmentsOf(loosened(best.anchors), GENOME_FILL), query.length),
      );
  }

  /**
   * Where the best chain of a read lies, without the cost of aligning it. That is enough to recruit
   * the read and to count it for downsampling.
   */
  locate(query: Uint8Array): Interval & { readonly target: number } | undefined {
    const [best] = this.#promisingChains(query);
    if (best === undefined) return;
    const last = best.anchors.at(-1)!;
    return this.#onTarget(best.anchors[0].text, last.text + last.length);
  }

  /** The chains worth aligning, best first: not too weak, and not far below a rival. */
  #promisingChains(query: Uint8Array): Chain[] {
    const kept: Chain[] = [];
    for (const chain of chainAnchors(this.#index.anchorsOf(query), this.#index, READ_CHAINS)) {
      if (chain.score < MIN_SEED_SCORE && this.#ungappedScore(query, chain) < MIN_SEED_SCORE) {
        continue;
      }
      const span = querySpan(chain);
      const rivals = kept.filter((better) =>
        overlapLength(span, querySpan(better)) > MIN_RIVAL_OVERLAP * (span.end - span.start)
      );
      if (rivals.length >= MAX_RIVAL_CHAINS) continue;
      if (rivals.every(({ score }) => score <= MAX_SCORE_RATIO * chain.score)) kept.push(chain);
    }
    return kept;
  }

  /**
   * The score of the first anchor of a chain with its best ungapped extension on each side. It
   * rescues the weak chain of a diverged read, and cheaply rejects chance matches.
   */
  #ungappedScore(query: Uint8Array, { anchors: [anchor] }: Chain): number {
    const { text } = this.#index;
    const shift = anchor.text - anchor.query;
    let total = SCORING.match * anchor.length;
    for (let step = -1; step <= 1; step += 2) {
      let [score, best] = [0, 0];
      let i = step < 0 ? anchor.query - 1 : anchor.query + anchor.length;
      for (; i >= 0 && i < query.length && score > best - MIN_SEED_SCORE; i += step) {
        score += query[i] === text[i + shift] ? SCORING.match : -SCORING.mismatch;
        best = Math.max(best, score);
      }
      total += best;
    }
    return total;
  }

  /** The anchors, and the alignments of what lies between them, in turn. */
  #segmentsOf(anchors: readonly Anchor[], settings: FillSettings): Segment[] {
    const segments: Segment[] = [];
    for (let i = 0; i < anchors.length; i++) {
      const anchor = anchors[i];
      if (i > 0) {
        const query = anchors[i - 1].query + anchors[i - 1].length;
        const text = anchors[i - 1].text + anchors[i - 1].length;
        const path = this.#pairs.fill(
          query,
          text,
          anchor.query - query,
          anchor.text - text,
          settings,
        );
        segments.push({ query, text, path, score: this.#pairs.score(path, query, text) });
      }
      const path: Path = [];
      addStep(path, anchor.length, MATCH);
      const score = SCORING.match * anchor.length;
      segments.push({ query: anchor.query, text: anchor.text, path, score });
    }
    return segments;
  }

  /**
   * Joins consecutive segments into one alignment, and extends both of its ends. The extensions
   * stay within the strand. `endOf` and `segmentEnd` call an offset in the text `subject`.
   */
  #extended(segments: readonly Segment[], queryLength: number): Segment {
    const pairs = this.#pairs;
    const { strandStarts } = this.#index;
    const [first, last] = [segments[0], segments[segments.length - 1]];
    const strand = this.#index.strandAt(first.text);
    const path = pairs.extend(
      first.query,
      first.text,
      -1,
      first.query,
      first.text - strandStarts[strand],
    );
    const start = endOf({ query: first.query, subject: first.text }, path, -1);
    let score = pairs.score(path, start.query, start.subject);
    for (const segment of segments) {
      addPath(path, segment.path);
      score += segment.score;
    }
    const inner = segmentEnd(last);
    const room = strandStarts[strand + 1] - 1 - inner.subject;
    const tail = pairs.extend(inner.query, inner.subject, 1, queryLength - inner.query, room);
    addPath(path, tail);
    score += pairs.score(tail, inner.query, inner.subject);
    return { query: start.query, text: start.subject, path, score };
  }

  /** Converts a segment from the coordinates of the text to those of its target. */
  #alignmentOf(segment: Segment): Alignment {
    const { query, text, path, score } = segment;
    const end = segmentEnd(segment);
    const place = this.#onTarget(text, end.subject);
    return {
      target: place.target,
      isReverse: place.isReverse,
      start: place.start,
      end: place.end,
      query: { start: query, end: end.query },
      path: place.isReverse ? path.reverse() : path,
      score,
    };
  }

  /**
   * Converts an interval of the text to one on the forward strand of a target. One N follows each
   * strand in the text, and is not part of it.
   */
  #onTarget(start: number, end: number): Interval & { target: number; isReverse: boolean } {
    const strand = this.#index.strandAt(start);
    const [target, isReverse] = [strand >> 1, (strand & 1) === 1];
    const origin = this.#index.strandStarts[strand];
    const limit = this.#index.strandStarts[strand + 1] - 1;
    return isReverse
      ? { target, isReverse, start: limit - end, end: limit - start }
      : { target, isReverse, start: start - origin, end: end - origin };
  }
}

/** Whether an alignment already spans all of these anchors, so that their chain can be skipped. */
function contains(alignment: Segment, anchors: readonly Anchor[]): boolean {
  const [first, last, end] = [anchors[0], anchors[anchors.length - 1], segmentEnd(alignment)];
  return first.text >= alignment.text && last.text + last.length <= end.subject &&
    first.query >= alignment.query && last.query + last.length <= end.query;
}

function querySpan({ anchors }: Chain): Interval {
  const last = anchors[anchors.length - 1];
  return { start: anchors[0].query, end: last.query + last.length };
}

/**
 * Splits the segments of a chain where the score falls below zero, or by more than `Z_DROP`. Each
 * run becomes a local alignment, so that none bridges unrelated sequence.
 */
function positiveRuns(segments: Segment[]): Segment[][] {
  if (segments.length === 1) return [segments];
  const runs: Segment[][] = [];
  for (let start = 0; start < segments.length;) {
    let [score, best, bestEnd] = [0, 0, start + 1];
    for (let i = start; i < segments.length; i++) {
      score += segments[i].score;
      if (score > best) [best, bestEnd] = [score, i + 1];
      if (score < 0 || score < best - Z_DROP) break;
    }
    runs.push(segments.slice(start, bestEnd));
    // A run ends in an anchor, and the next starts at the anchor after the fill that follows.
    start = bestEnd + 1;
  }
  return runs;
}
