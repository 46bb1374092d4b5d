/**
 * The seed-chain-extend aligner. Its input is a read's local hits (seeds or BLAST HSPs), and its
 * output is one base-level alignment for each locus, extended as far along the read as possible. A
 * chain is a set of collinear hits. "Bits" are bit scores.
 *
 * It serves the mapper policy, in both `map` and `convert`. A seed is an ungapped match, and a hit
 * is any alignment with a CIGAR. An anchor is a point that an alignment must pass through. A scheme
 * is a set of alignment scores suited to one level of divergence. A chain's leader is the best
 * alignment so far of the same read bases. On a circular sequence, hits are "unrolled" to run
 * across the origin, and "rolled up" afterwards.
 */

import { MATCH, operation } from "../../../model/sam/cigar.ts";
import { emptyList, mapFew } from "../../../model/util/few.ts";
import { type Hit, querySpan, type Seed, sharedBases } from "../../../model/sam/hit.ts";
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
import { type AlignedChain, ChainSelection, CONFIDENT_BITS } from "./chaining/chain_selection.ts";
import { alignUnderBestScheme } from "./choose_scheme.ts";
import { rolledUp, splitAtOrigin, unrolled } from "./circles.ts";
import { closeGaps, hasOpposedGaps } from "./banded/close_gaps.ts";
import type { AlignmentContext } from "./banded/extend.ts";
import { findSeed } from "./seeding/find_seed.ts";
import { explainsInsertion, splitAtInsertions } from "./chaining/long_insertions.ts";
import { Sequences } from "./sequences.ts";
import { sliceHit, tracePath } from "./trace_path.ts";

export interface ReadAlignerOptions {
  /** The reference, which must include its bases. */
  readonly reference: ReferenceTable;
  readonly isSpliced: boolean;
  /** The maximum number of secondary alignments that will be written for a read. */
  readonly maxSecondary: number;
}

/** The alignments of one read. */
export interface Alignments {
  readonly hits: Hit[];
  /** Whether a limit excluded loci that may be as good as the last of `hits`. */
  readonly isTruncated: boolean;
}

/**
 * The most bits that an adapter can gain by aligning by chance. If the bases past the mate's start
 * gain more, they are genomic, and the mate has lost its 5' end, for example to a primer trimmer.
 */
const MAX_ADAPTER_BITS = 28;

/** Turns a read's seeds or HSPs into whole alignments. One instance is reused for all reads. */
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
   * Chains the hits, and aligns each chain that could be the best, be written, or affect a MAPQ.
   * `known` holds the read's alignments from earlier searches. They are realigned only if they
   * chain with another hit.
   */
  align(read: Uint8Array, hits: Hit[], known: readonly Hit[] = []): Alignments {
    if (known.length > 0) hits = known.concat(hits);
    if (hits.length === 0 || hits.length === 1 && isAlreadyOptimal(hits[0], read)) {
      return { hits, isTruncated: false };
    }
    const { reference } = this.#options;
    const chains = this.#chain(unrolled(hits, read.length, reference));
    let { aligned, isTruncated } = this.#alignChains(read, chains, known);
    // A read is split if some alignment has over half of its read bases outside the first one.
    const isSplit = aligned.some(({ hit }) =>
      2 * sharedBases(hit, aligned[0].hit) < querySpan(hit)
    );
    if (isSplit) {
      // The read is split. Chain again: whole alignments score more than their seeds did, so they
      // may now outweigh the cost of the gap between them.
      const whole = mapFew(aligned, ({ hit }) => hit);
      const joined = this.#chain(whole);
      if (joined.length < aligned.length) aligned = this.#alignChains(read, joined, whole).aligned;
    }
    const whole: Hit[] = emptyList();
    for (const one of aligned) {
      if (one.insertions.length === 0) whole.push(one.hit);
      else whole.push(...this.#splitAtBreakpoints(read, one, aligned));
    }
    return { hits: mapFew(whole, (hit) => rolledUp(hit, reference)), isTruncated };
  }

  /**
   * Prepares a hit for output: realigns adjacent insertions and deletions, soft-clips adapter
   * read-through, and splits the hit at the origin of a circle. Returns the parts, longest first.
   *
   * `fragment` is the fragment length measured from the hit's 5' end, if the mate shows it. If
   * `mayRealign` is false, only the split at the origin is done.
   */
  finish(read: Uint8Array, hit: Hit, fragment = Infinity, mayRealign = true): Hit[] {
    const context = this.#context;
    const turn = this.#options.reference.lengths[hit.reference];
    const hasGaps = mayRealign && hasOpposedGaps(hit);
    const passesFragmentEnd = mayRealign && hit.end - hit.start + 1 > fragment;
    if (!hasGaps && !passesFragmentEnd && hit.end <= turn) return [hit];
    context.sequences.select(read, hit.reference, hit.reverse);
    if (hasGaps) hit = closeGaps(context, hit);
    if (passesFragmentEnd) hit = withoutAdapter(context.sequences, hit, fragment);
    if (hit.end <= turn) return [hit];
    return splitAtOrigin(context.sequences, hit, turn).sort((a, b) => querySpan(b) - querySpan(a));
  }

  /** Groups hits into chains by bit score, best first. In spliced mode, they may span introns. */
  #chain(hits: readonly Hit[]): Chain[] {
    return chainHits(hits, bitsOf, this.#options.isSpliced);
  }

  /**
   * Aligns those of `chains`, which are sorted best first, that `ChainSelection` admits. A chain
   * that competes with a better alignment reuses that alignment's scoring scheme.
   */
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

  /**
   * Converts an ungapped seed into a hit, by comparing its bases with the reference. `map` does
   * this to the seeds of its searches before it passes them to `align`.
   */
  traceSeed(read: Uint8Array, seed: Seed): Hit {
    const { sequences } = this.#context;
    sequences.select(read, seed.reference, seed.reverse);
    const query = seed.reverse ? read.length - seed.queryEnd : seed.queryStart - 1;
    const path = [operation(querySpan(seed), MATCH)];
    return tracePath(sequences, { query, subject: seed.start - 1 }, path);
  }

  /**
   * Mate rescue: aligns the read from its best ungapped match in a reference window, if there is
   * one. `start` and `end` are 1-based and inclusive. The alignment may extend outside the window.
   */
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

  /**
   * Aligns one chain, whose highest-scoring hit is `best`. Without a `scheme`, one is chosen for
   * the read. Returns undefined if the chain has no anchor. Leaves the scheme that it used in
   * `#context.scheme`, where the caller reads it.
   */
  #alignChain(
    read: Uint8Array,
    hits: readonly Hit[],
    best: Hit,
    scheme: ScoringScheme | undefined,
  ): Hit | undefined {
    const context = this.#context;
    context.scheme = scheme ?? CLEAN;
    if (hits.length === 1 && isAlreadyOptimal(best, read)) return best;
    const anchors = anchorsOf(hits, read.length);
    if (anchors.length === 0) return;
    context.sequences.select(read, best.reference, best.reverse);
    return scheme
      ? alignThroughAnchors(context, anchors, best)
      : alignUnderBestScheme(context, anchors, best, schemeFor(countEdits(best)));
  }

  /** Whether a hit is too good for chance, which a secondary alignment must be to be aligned. */
  #isSignificant(hit: Hit, read: Uint8Array): boolean {
    return evalueOf(hit, read, read.length, this.#options.reference.totalLength) <=
      SIGNIFICANT_EVALUE;
  }

  /**
   * Splits an alignment at each long insertion whose bases align confidently elsewhere in `all`.
   * Such an insertion is an inversion or a translocation, and is written as a split read.
   */
  #splitAtBreakpoints(
    read: Uint8Array,
    { hit, insertions }: AlignedChain,
    all: readonly AlignedChain[],
  ): Hit[] {
    const isBreak = insertions.map((insertion) => {
      return all.some(({ hit: other }) =>
        other !== hit && explainsInsertion(other, insertion) && bitsOf(other) >= CONFIDENT_BITS
      );
    });
    if (!isBreak.includes(true)) return [hit];
    this.#context.sequences.select(read, hit.reference, hit.reverse);
    return splitAtInsertions(this.#context.sequences, hit, isBreak);
  }
}

/**
 * Soft-clips the part of a hit that lies more than `fragment` reference bases from its 5' end,
 * unless that part aligns too well to be an adapter.
 */
function withoutAdapter(sequences: Sequences, hit: Hit, fragment: number): Hit {
  const first = hit.reverse ? hit.end - fragment + 1 : hit.start;
  const clipped = sliceHit(sequences, hit, first, first + fragment - 1);
  return clipped && bitsOf(hit) - bitsOf(clipped) <= MAX_ADAPTER_BITS ? clipped : hit;
}

/**
 * Whether a hit covers the whole read, without gaps and with at most one mismatch. Realignment
 * cannot improve it, because any gap costs more than one mismatch.
 */
function isAlreadyOptimal(hit: Hit, read: Uint8Array): boolean {
  return querySpan(hit) === read.length && hit.editDistance <= 1 &&
    hit.end - hit.start + 1 === read.length;
}
