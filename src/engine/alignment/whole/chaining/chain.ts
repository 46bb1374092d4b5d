/**
 * Collinear chaining of a read's hits. Scores and costs are in bits. Between two hits, the "net
 * gap" is the difference between their distances on the reference and on the read, and the
 * "unaligned" length is the smaller of those distances.
 *
 * A hit is a local match: a seed or an HSP. Each chain gathers the hits of one locus, and later
 * becomes one alignment of the read.
 */

import { type Hit, querySpan } from "../../../../model/sam/hit.ts";
import { mapFew, sortFew } from "../../../../model/util/few.ts";
import {
  BITS_PER_LONG_GAP_BASE,
  BITS_PER_UNALIGNED_BASE,
  intronBits,
} from "../../scoring_schemes.ts";
import { MAX_INTRON, MIN_INTRON } from "../splicing/splice_signals.ts";

/** Hits on one strand that are in the same order on the read and the reference, left to right. */
export interface Chain {
  readonly hits: readonly Hit[];
  /** The highest-scoring hit of the chain. */
  readonly best: Hit;
  readonly bits: number;
  readonly queryStart: number;
  readonly queryEnd: number;
}

/**
 * The longest indel within a chain. Structural variant callers expect longer ones as split reads.
 */
const MAX_NET_GAP = 2000;
/** The longest stretch without a hit that a chain may span. This bounds the cost of aligning it. */
const MAX_UNALIGNED = 10_000;
/** The cost of opening a gap: about that of a one-base gap under bwa mem's scores. */
const GAP_BITS = 14;
/**
 * The net gap that is free, per unaligned base. The worst stretches of noisy reads drift this much.
 */
const FREE_DRIFT = 0.5;
/**
 * How many earlier hits are tried as a hit's predecessor. This avoids quadratic time in repeats.
 */
const MAX_PREDECESSORS = 200;

/** A hit's state in the dynamic programming. */
interface Link {
  readonly hit: Hit;
  readonly ownBits: number;
  /** The score of the best chain that ends with this hit. */
  bits: number;
  previous: Link | undefined;
  isTaken: boolean;
}

/**
 * Partitions hits into chains by dynamic programming, and returns the chains best first. `bitsOf`
 * scores one hit. If `isSpliced` is set, a long gap on the reference is charged as an intron.
 */
export function chainHits(
  hits: readonly Hit[],
  bitsOf: (hit: Hit) => number,
  isSpliced: boolean,
): Chain[] {
  const links = mapFew(hits, (hit): Link => {
    const bits = bitsOf(hit);
    return { hit, ownBits: bits, bits, previous: undefined, isTaken: false };
  });
  if (links.length === 1) return [takeChain(links[0])];
  sortFew(
    links,
    ({ hit: a }, { hit: b }) =>
      a.reference - b.reference || +a.reverse - +b.reverse || a.start - b.start ||
      a.queryStart - b.queryStart || a.end - b.end,
  );
  links.forEach((link, index) => {
    for (let i = index - 1; i >= 0 && i >= index - MAX_PREDECESSORS; i--) {
      const previous = links[i];
      const { reference, reverse } = previous.hit;
      if (reference !== link.hit.reference || reverse !== link.hit.reverse) break;
      const bits = previous.bits + gainOf(previous.hit, link, isSpliced);
      if (bits <= link.bits) continue;
      link.bits = bits;
      link.previous = previous;
    }
  });
  const chains: Chain[] = [];
  for (const link of sortFew(links, (a, b) => b.bits - a.bits)) {
    if (!link.isTaken) chains.push(takeChain(link));
  }
  return sortFew(chains, (a, b) => b.bits - a.bits);
}

/** The number of read bases between two hits on one strand. It is negative if they overlap. */
function queryGap(first: Hit, second: Hit): number {
  return (first.reverse ? first.queryStart - second.queryEnd : second.queryStart - first.queryEnd) -
    1;
}

/**
 * The score that a hit adds to a chain that ends with `previous`: its own score, minus the overlap
 * and the gap costs. Returns -Infinity if the two cannot be chained.
 */
function gainOf(previous: Hit, { hit, ownBits }: Link, isSpliced: boolean): number {
  const inQuery = queryGap(previous, hit);
  const inSubject = hit.start - previous.end - 1;
  const unaligned = Math.min(inQuery, inSubject);
  const overlap = Math.max(0, -unaligned);
  if (unaligned > MAX_UNALIGNED || overlap >= Math.min(querySpan(previous), querySpan(hit))) {
    return -Infinity;
  }
  const gain = ownBits * (1 - overlap / querySpan(hit)) -
    Math.max(0, unaligned) * BITS_PER_UNALIGNED_BASE;
  const skip = inSubject - inQuery;
  if (isSpliced && skip >= MIN_INTRON) {
    return skip > MAX_INTRON ? -Infinity : gain - intronBits(skip);
  }
  const netGap = Math.abs(skip) - Math.max(0, unaligned) * FREE_DRIFT;
  if (netGap > MAX_NET_GAP) return -Infinity;
  return netGap > 0 ? gain - GAP_BITS - netGap * BITS_PER_LONG_GAP_BASE : gain;
}

/**
 * Traces back the chain that ends at `last`, and marks its hits as taken. It stops at a hit that a
 * better chain has taken, and counts only the score gained after that hit.
 */
function takeChain(last: Link): Chain {
  const hits: Hit[] = [];
  let best = last;
  let link: Link | undefined = last;
  for (; link && !link.isTaken; link = link.previous) {
    link.isTaken = true;
    hits.push(link.hit);
    if (link.ownBits > best.ownBits) best = link;
  }
  const first = hits[hits.length - 1];
  const final = last.hit;
  return {
    hits: hits.reverse(),
    best: best.hit,
    bits: Math.max(best.ownBits, last.bits - (link?.bits ?? 0)),
    queryStart: Math.min(first.queryStart, final.queryStart),
    queryEnd: Math.max(first.queryEnd, final.queryEnd),
  };
}
