import { type Hit, querySpan } from "../../../../model/hit.ts";
import { mapFew, sortFew } from "../../../../model/few.ts";
import {
  BITS_PER_LONG_GAP_BASE,
  BITS_PER_UNALIGNED_BASE,
  intronBits,
} from "../../scoring_schemes.ts";
import { MAX_INTRON, MIN_INTRON } from "../splicing/splice_signals.ts";

/** Hits that follow one another on both sequences, in the reference's direction. */
export interface Chain {
  readonly hits: readonly Hit[];
  /** The best of them. */
  readonly best: Hit;
  readonly bits: number;
  readonly queryStart: number;
  readonly queryEnd: number;
}

/** A longer net gap is a jump, which callers of structural variants expect as a split read. */
const MAX_NET_GAP = 2000;
/** The longest stretch without a hit that is aligned, or written as a gap on both sequences. */
const MAX_UNALIGNED = 10_000;
const GAP_BITS = 14;
/** Indels that cost nothing, per unaligned base: the worst stretches of noisy reads have as many. */
const FREE_DRIFT = 0.5;
/** How many earlier hits are tried as the predecessor of each. It keeps a repeat from costing n^2. */
const MAX_PREDECESSORS = 200;

interface Link {
  readonly hit: Hit;
  readonly ownBits: number;
  /** Of the best chain that ends here. */
  bits: number;
  previous: Link | undefined;
  isTaken: boolean;
}

/** Collinear chaining by dynamic programming. Each hit goes into one chain, and the best is first. */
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

/** The bases of the read between two hits on one strand. Negative where they overlap. */
function queryGap(first: Hit, second: Hit): number {
  return (first.reverse ? first.queryStart - second.queryEnd : second.queryStart - first.queryEnd) -
    1;
}

/** What a hit adds to a chain that ends in `previous`: its bits, less overlap and gap costs. */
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
