/**
 * The cleaning of a fragment that needs no reference: Illumina adapters, and overlapping mates.
 *
 * `consensus` does this once, before it aligns a fragment. A template is a read or read pair as it
 * was in the input, and a fragment is the molecule that it was read from.
 */

import { encodeText } from "../../model/util/ascii.ts";
import { PHRED_OFFSET } from "../../model/sam/bam.ts";
import { COMPLEMENT, IS_ACGT, N } from "../../model/sequence/nucleotides.ts";
import type { Read, Template } from "../../model/read.ts";
import { allocateBytes } from "../../model/util/slab.ts";
import { MAX_ILLUMINA_READ } from "../../model/sequence/read_lengths.ts";
import { ILLUMINA_ADAPTERS } from "./adapters.ts";
import type { CleanRead } from "./fragment.ts";

/** What a base without a quality score, as in FASTA, is taken to have. */
const ASSUMED_QUALITY = 30;
/** A match of this many bases is an adapter. */
const ADAPTER_BASES = 13;
const ADAPTER_STARTS = ILLUMINA_ADAPTERS.map((adapter) =>
  encodeText(adapter.slice(0, ADAPTER_BASES))
);
/** Mates overlap if at least so many bases pair, and at most this share of them differs. */
const OVERLAP = { minBases: 12, maxMismatchShare: 0.15 };

/**
 * Trims adapters from a read or pair, and corrects overlapping mates by each other. The template's
 * arrays are modified in place. Overlapping mates are cut to the length of their fragment, and
 * other reads at their first adapter.
 */
export function cleanReads({ reads }: Template): CleanRead[] {
  const cleaned = reads.map(withPhredScores);
  const length = cleaned.length === 2
    ? fragmentLength(cleaned[0].bases, cleaned[1].bases)
    : undefined;
  if (length === undefined) return cleaned.map((read) => truncated(read, adapterStart(read.bases)));
  reconcileMates(cleaned[0], cleaned[1], length);
  return cleaned.map((read) => truncated(read, length));
}

/**
 * Converts quality characters to Phred scores, and ambiguous bases to N with quality 0, in place.
 */
function withPhredScores({ bases, qualities }: Read): CleanRead {
  const scores = qualities ?? allocateBytes(bases.length).fill(ASSUMED_QUALITY + PHRED_OFFSET);
  for (let i = 0; i < bases.length; i++) {
    if (IS_ACGT[bases[i]]) scores[i] -= PHRED_OFFSET;
    else [bases[i], scores[i]] = [N, 0];
  }
  return { bases, qualities: scores, reverse: undefined };
}

function truncated(read: CleanRead, length: number): CleanRead {
  if (length >= read.bases.length) return read;
  const { bases, qualities } = read;
  return {
    bases: bases.subarray(0, length),
    qualities: qualities.subarray(0, length),
    reverse: undefined,
  };
}

/**
 * The offset of the first Illumina adapter in a read, or the read's length. A read longer than
 * `MAX_ILLUMINA_READ` cannot be from Illumina, and is not searched.
 */
function adapterStart(bases: Uint8Array): number {
  for (let at = 0; bases.length <= MAX_ILLUMINA_READ && at <= bases.length - ADAPTER_BASES; at++) {
    for (let i = 0; i < ADAPTER_STARTS.length; i++) {
      let matched = 0;
      while (matched < ADAPTER_BASES && bases[at + matched] === ADAPTER_STARTS[i][matched]) {
        matched++;
      }
      if (matched === ADAPTER_BASES) return at;
    }
  }
  return bases.length;
}

/**
 * The length of the fragment, if its mates overlap. Base `i` of the first mate then pairs with base
 * `length - 1 - i` of the second. The longest fit wins, so that a repeat never shortens a fragment.
 */
function fragmentLength(first: Uint8Array, second: Uint8Array): number | undefined {
  for (
    let length = first.length + second.length - OVERLAP.minBases;
    length >= OVERLAP.minBases;
    length--
  ) {
    const start = Math.max(0, length - second.length);
    const end = Math.min(first.length, length);
    const allowed = OVERLAP.maxMismatchShare * (end - start);
    let mismatches = 0;
    let i = start;
    // A wrong length shows within a few bases, since three of four pairs differ.
    // The scan stops once over half of the pairs so far differ, with a slack of three pairs.
    for (; i < end && mismatches <= allowed && 2 * mismatches <= i - start + 3; i++) {
      if (first[i] !== COMPLEMENT[second[length - 1 - i]]) mismatches++;
    }
    // Each mismatch also cancels three matches, so that a short overlap must be nearly exact.
    if (i === end && mismatches <= allowed && end - start - 4 * mismatches >= OVERLAP.minBases) {
      return length;
    }
  }
}

/**
 * Corrects the overlap of two mates, in a fragment of `length` bases, so that either can stand for
 * both. Each position gets the base of higher quality. Where the mates disagree, its quality is the
 * difference of the two.
 */
function reconcileMates(first: CleanRead, second: CleanRead, length: number): void {
  const end = Math.min(first.bases.length, length);
  for (let i = Math.max(0, length - second.bases.length); i < end; i++) {
    const j = length - 1 - i;
    const own = first.qualities[i];
    const other = second.qualities[j];
    const agree = first.bases[i] === COMPLEMENT[second.bases[j]];
    if (other > own) first.bases[i] = COMPLEMENT[second.bases[j]];
    else second.bases[j] = COMPLEMENT[first.bases[i]];
    first.qualities[i] = second.qualities[j] = agree ? Math.max(own, other) : Math.abs(own - other);
  }
}
