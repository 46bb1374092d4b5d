import { MATCH, operation } from "../../../model/cigar.ts";
import { emptyList, mapFew } from "../../../model/few.ts";
import { type Hit, querySpan, type Seed, sharedBases } from "../../../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import {
  bitsOf,
  CLEAN,
  countEdits,
  DISTANT,
  schemeFor,
  type ScoringScheme,
} from "../scoring_schemes.ts";
import { evalueOf } from "../significance.ts";
import { alignThroughAnchors } from "./align_through_anchors.ts";
import { anchorsOf } from "./anchors.ts";
import { BandedMatrix } from "./banded/banded_matrix.ts";
import { type Chain, chainHits } from "./chaining/chain.ts";
import { type AlignedChain, ChainSelection, SURE_BITS } from "./chaining/chain_selection.ts";
import { alignUnderBestScheme } from "./choose_scheme.ts";
import { rolledUp, splitAtOrigin, unrolled } from "./circles.ts";
import { closeGaps, hasOpposedGaps } from "./banded/close_gaps.ts";
import type { AlignmentContext } from "./banded/extend.ts";
import { findSeed } from "./seeding/find_seed.ts";
import { explainsInsertion, splitAtInsertions } from "./chaining/long_insertions.ts";
import { Sequences } from "./sequences.ts";
import { sliceHit, tracePath } from "./trace_path.ts";

export interface ReadAlignerOptions {
  /** It must have bases. */
  readonly reference: ReferenceTable;
  readonly isSpliced: boolean;
  /** How many lesser places of a read will be written. */
  readonly maxSecondary: number;
}

/** A read's alignments. */
export interface Alignments {
  readonly hits: Hit[];
  /** Whether places as good as the last of these were left out. */
  readonly isTruncated: boolean;
}

/** No adapter aligns so well by chance. There the mate has lost its start, as to a primer trimmer. */
const MAX_ADAPTER_BITS = 28;

/** Turns a read's seeds or HSPs into whole alignments: it chains them, fills between, and extends. */
export class ReadAligner {
  readonly #options: ReadAlignerOptions;
  readonly #context: AlignmentContext;

  constructor(options: ReadAlignerOptions) {
    const { reference, isSpliced } = options;
    this.#options = options;
    this.#context = {
      sequences: new Sequences(reference),
      matrix: new BandedMatrix(),
      scheme: CLEAN,
      isSpliced,
    };
  }

  /**
   * Chains the hits, and aligns each chain that can win, be written or move a MAPQ. `known` are the
   * read's alignments so far. They are aligned again only where they join a chain.
   */
  align(read: Uint8Array, hits: Hit[], known: readonly Hit[] = []): Alignments {
    if (known.length > 0) hits = known.concat(hits);
    if (hits.length === 0 || hits.length === 1 && isFinished(hits[0], read)) {
      return { hits, isTruncated: false };
    }
    const { reference } = this.#options;
    const chains = this.#chain(unrolled(hits, read.length, reference));
    let { aligned, isTruncated } = this.#alignChains(read, chains, known);
    const isSplit = aligned.some(({ hit }) =>
      2 * sharedBases(hit, aligned[0].hit) < querySpan(hit)
    );
    if (isSplit) {
      // Whole alignments can pay for a gap between them that their seeds could not.
      const whole = mapFew(aligned, ({ hit }) => hit);
      const joined = this.#chain(whole);
      if (joined.length < aligned.length) aligned = this.#alignChains(read, joined, whole).aligned;
    }
    const whole: Hit[] = emptyList();
    for (const one of aligned) {
      if (one.insertions.length === 0) whole.push(one.hit);
      else whole.push(...this.#splitAtBreaks(read, one, aligned));
    }
    return { hits: mapFew(whole, (hit) => rolledUp(hit, reference)), isTruncated };
  }

  /**
   * The lines of a hit that is to be written, the longest first: more than one where it crosses an
   * origin. `fragment` is how far from its 5' end the molecule ends, where a mate shows that.
   */
  finish(read: Uint8Array, hit: Hit, fragment = Infinity, mayRealign = true): Hit[] {
    const context = this.#context;
    const turn = this.#options.reference.lengths[hit.reference];
    const hasGaps = mayRealign && hasOpposedGaps(hit);
    const runsOn = mayRealign && hit.end - hit.start + 1 > fragment;
    if (!hasGaps && !runsOn && hit.end <= turn) return [hit];
    context.sequences.select(read, hit.reference, hit.reverse);
    if (hasGaps) hit = closeGaps(context, hit);
    if (runsOn) hit = withoutAdapter(context.sequences, hit, fragment);
    if (hit.end <= turn) return [hit];
    return splitAtOrigin(context.sequences, hit, turn).sort((a, b) => querySpan(b) - querySpan(a));
  }

  #chain(hits: readonly Hit[]): Chain[] {
    return chainHits(hits, bitsOf, this.#options.isSpliced);
  }

  #alignChains(read: Uint8Array, chains: readonly Chain[], known: readonly Hit[]): ChainSelection {
    const isSignificant = (hit: Hit): boolean => this.#isSignificant(hit, read);
    const selection = new ChainSelection(read.length, this.#options.maxSecondary, isSignificant);
    for (const chain of chains) {
      const leader = selection.leaderOf(chain);
      if (!selection.admits(chain, leader)) continue;
      if (chain.hits.length === 1 && known.includes(chain.best)) {
        selection.add(chain.best, chain, leader, schemeFor(countEdits(chain.best)));
        continue;
      }
      const hit = this.#alignChain(read, chain.hits, chain.best, leader?.scheme);
      if (hit) selection.add(hit, chain, leader, this.#context.scheme);
    }
    return selection;
  }

  /** The hit of a seed, with its matches and mismatches. */
  traceSeed(read: Uint8Array, seed: Seed): Hit {
    const { sequences } = this.#context;
    sequences.select(read, seed.reference, seed.reverse);
    const query = seed.reverse ? read.length - seed.queryEnd : seed.queryStart - 1;
    const path = [operation(querySpan(seed), MATCH)];
    return tracePath(sequences, { query, subject: seed.start - 1 }, path);
  }

  /** The best alignment that touches the bases from `start` to `end`, counted from 1, if any. */
  alignWithin(
    read: Uint8Array,
    reference: number,
    reverse: boolean,
    start: number,
    end: number,
  ): Hit | undefined {
    const { sequences } = this.#context;
    sequences.select(read, reference, reverse);
    const from = { query: 0, subject: start - 1 | 0 };
    const seed = findSeed(sequences, from, { query: read.length, subject: end | 0 }, DISTANT, 0);
    const hit = seed && this.#alignChain(read, [seed], seed, undefined);
    return hit && rolledUp(hit, this.#options.reference);
  }

  #alignChain(
    read: Uint8Array,
    hits: readonly Hit[],
    best: Hit,
    scheme: ScoringScheme | undefined,
  ): Hit | undefined {
    const context = this.#context;
    context.scheme = scheme ?? CLEAN;
    if (hits.length === 1 && isFinished(best, read)) return best;
    const anchors = anchorsOf(hits, read.length);
    if (anchors.length === 0) return;
    context.sequences.select(read, best.reference, best.reverse);
    return scheme
      ? alignThroughAnchors(context, anchors, best)
      : alignUnderBestScheme(context, anchors, best, schemeFor(countEdits(best)));
  }

  #isSignificant(hit: Hit, read: Uint8Array): boolean {
    return evalueOf(hit, read, read.length, this.#options.reference.totalLength) <=
      SIGNIFICANT_EVALUE;
  }

  /** An insertion that aligns elsewhere is an inversion or a translocation, and so a real break. */
  #splitAtBreaks(
    read: Uint8Array,
    { hit, insertions }: AlignedChain,
    all: readonly AlignedChain[],
  ): Hit[] {
    const isBreak = insertions.map((insertion) => {
      return all.some(({ hit: other }) =>
        other !== hit && explainsInsertion(other, insertion) && bitsOf(other) >= SURE_BITS
      );
    });
    if (!isBreak.includes(true)) return [hit];
    this.#context.sequences.select(read, hit.reference, hit.reverse);
    return splitAtInsertions(this.#context.sequences, hit, isBreak);
  }
}

function withoutAdapter(sequences: Sequences, hit: Hit, fragment: number): Hit {
  const first = hit.reverse ? hit.end - fragment + 1 : hit.start;
  const clipped = sliceHit(sequences, hit, first, first + fragment - 1);
  return clipped && bitsOf(hit) - bitsOf(clipped) <= MAX_ADAPTER_BITS ? clipped : hit;
}

/** A whole, ungapped hit with one mismatch at most cannot be improved, as any gap costs more. */
function isFinished(hit: Hit, read: Uint8Array): boolean {
  return querySpan(hit) === read.length && hit.editDistance <= 1 &&
    hit.end - hit.start + 1 === read.length;
}
