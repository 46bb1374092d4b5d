/**
 * Collinear chaining of anchors, by dynamic programming as in minimap2. An anchor is an exact match
 * between the query and the text (the indexed sequences). Its diagonal is its offset in the text
 * minus that in the query.
 *
 * The aligner of `consensus` turns each chain into an alignment by filling in the bases between its
 * anchors. The text holds both strands of each sequence, and a chain stays on one strand.
 */

import type { Anchor, KmerIndex } from "./kmer_index.ts";
import { gapCost, SCORING } from "./scoring.ts";

export interface Chain {
  /** In order, and without overlap on the query or on the text. */
  readonly anchors: readonly Anchor[];
  readonly score: number;
}

export interface ChainLimits {
  /** The longest insertion or deletion between two anchors. */
  readonly maxIndel: number;
  /** The most bases of the query between two anchors. */
  readonly maxDistance: number;
}

/** How many earlier anchors of the same strand are tried as the predecessor of each. */
const MAX_PREDECESSORS = 64;
/** Keeps a chance match that is far from a chain, but near its diagonal, out of it. */
const COST_PER_UNMATCHED_BASE = 0.02;
/** Read errors shift the diagonal by less than this between two anchors. */
const MIN_DETOUR_INDEL = 10;
/** A chain must return to its diagonal within this many query bases for the jump to be a detour. */
const MAX_DETOUR_BASES = 400;
/**
 * The bases trimmed from an anchor beside an indel, since an exact match may run past one by
 * chance.
 */
const LOOSE_BASES = 8;

/** Groups anchors into chains, the possible loci of the query, best first. No anchor is in two. */
export function chainAnchors(anchors: Anchor[], index: KmerIndex, limits: ChainLimits): Chain[] {
  if (anchors.length <= 1) {
    return anchors.length === 0 ? [] : [{ anchors, score: SCORING.match * anchors[0].length }];
  }
  const sorted = anchors.map((anchor) => ({ anchor, strand: index.strandAt(anchor.text) }))
    .sort((a, b) => a.strand - b.strand || a.anchor.query - b.anchor.query);
  const scores: number[] = [];
  /** The best score among the anchors of a strand up to each, which bounds what they can offer. */
  const bestUpTo: number[] = [];
  const predecessors: number[] = [];
  for (let i = 0; i < sorted.length; i++) {
    const { anchor, strand } = sorted[i];
    let best = SCORING.match * anchor.length;
    let predecessor = -1;
    for (let j = i - 1; j >= 0 && j >= i - MAX_PREDECESSORS && sorted[j].strand === strand; j--) {
      if (bestUpTo[j] + SCORING.match * anchor.length <= best) break;
      const score = scores[j] + linkScore(sorted[j].anchor, anchor, limits);
      if (score <= best) continue;
      best = score;
      predecessor = j;
    }
    scores.push(best);
    bestUpTo.push(sorted[i - 1]?.strand === strand ? Math.max(best, bestUpTo[i - 1]) : best);
    predecessors.push(predecessor);
  }

  const chains: Chain[] = [];
  const isUsed = scores.map(() => false);
  for (const last of scores.map((_, i) => i).sort((a, b) => scores[b] - scores[a])) {
    const members: Anchor[] = [];
    let at = last;
    for (; at >= 0 && !isUsed[at]; at = predecessors[at]) {
      isUsed[at] = true;
      members.push(sorted[at].anchor);
    }
    if (members.length === 0) continue;
    const score = scores[last] - (at >= 0 ? scores[at] : 0);
    chains.push({ anchors: withoutOverlaps(members.reverse()), score });
  }
  return chains.sort((a, b) => b.score - a.score);
}

/**
 * What `next` adds to a chain that ends in `previous`, or -Infinity if it cannot follow. That is
 * the score of its bases that do not overlap `previous`, less the costs of the indel and the
 * unmatched bases between them.
 */
function linkScore(previous: Anchor, next: Anchor, limits: ChainLimits): number {
  const queryGap = next.query - previous.query - previous.length;
  const textGap = next.text - previous.text - previous.length;
  const shorterGap = Math.min(queryGap, textGap);
  const newBases = next.length + Math.min(0, shorterGap);
  const indel = Math.abs(queryGap - textGap);
  if (
    newBases <= 0 || -shorterGap >= previous.length || indel > limits.maxIndel ||
    queryGap > limits.maxDistance
  ) return -Infinity;
  return SCORING.match * newBases - gapCost(indel) -
    COST_PER_UNMATCHED_BASE * Math.max(0, shorterGap);
}

/** Anchors overlap where an indel lies in a repeat. The later one gives up the shared bases. */
function withoutOverlaps(anchors: Anchor[]): Anchor[] {
  for (let i = 1; i < anchors.length; i++) {
    const previous = anchors[i - 1];
    const { query, text, length } = anchors[i];
    const shared = previous.length + Math.max(previous.query - query, previous.text - text);
    if (shared > 0) {
      anchors[i] = { query: query + shared, text: text + shared, length: length - shared };
    }
  }
  return anchors;
}

/**
 * In a tandem repeat, a chain may jump to another copy for a longer exact match, and then jump
 * back. Drops the anchors in between, so that the stretch is aligned without the two opposed gaps.
 */
export function withoutDetours(anchors: readonly Anchor[]): readonly Anchor[] {
  const shift = (a: Anchor, b: Anchor): number => Math.abs(b.text - b.query - (a.text - a.query));
  const kept = [anchors[0]];
  for (let i = 1; i < anchors.length; i++) {
    const last = kept[kept.length - 1];
    const jump = shift(last, anchors[i]);
    const limit = last.query + last.length + MAX_DETOUR_BASES;
    for (let j = i + 1; jump >= MIN_DETOUR_INDEL && anchors[j]?.query <= limit; j++) {
      // The chain counts as back once it has undone over two thirds of the jump.
      if (shift(last, anchors[j]) >= jump / 3) continue;
      i = j;
      break;
    }
    kept.push(anchors[i]);
  }
  return kept;
}

/**
 * Shortens each anchor beside a change of diagonal, so that the alignment alone places the gaps.
 * Used between whole genomes, where a misplaced gap would be reported as extra differences. An
 * anchor with no bases left is dropped, but the first and last keep at least one.
 */
export function loosened(anchors: readonly Anchor[]): Anchor[] {
  const diagonalAt = (i: number): number => anchors[i].text - anchors[i].query;
  return anchors.flatMap(({ query, text, length }, i) => {
    const left = i > 0 && diagonalAt(i - 1) !== diagonalAt(i) ? LOOSE_BASES : 0;
    const right = i + 1 < anchors.length && diagonalAt(i + 1) !== diagonalAt(i) ? LOOSE_BASES : 0;
    const isEnd = i === 0 || i === anchors.length - 1;
    const kept = isEnd ? Math.max(1, length - left - right) : length - left - right;
    const shift = Math.min(left, length - kept);
    return kept > 0 ? [{ query: query + shift, text: text + shift, length: kept }] : [];
  });
}
