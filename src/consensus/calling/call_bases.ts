/**
 * Calls the final letter of each position of a draft (the working sequence), with a status that
 * says why it is N. Each pileup column is judged first. Windows, the short intervals in which reads
 * vote on whole alleles, may then overrule their columns.
 *
 * A share is a fraction of the reads. In the call of a window, `best` and `rival` are the two best
 * supported alleles, `doubt` is the reason why the reads do not decide between them, and `context`
 * is the interval that the alleles cover. `lengthRival` is an allele of another length that indel
 * errors leave possible. `structure` tells where clipped reads contradict the draft.
 */

import { decodeText, encodeText } from "../../model/util/ascii.ts";
import { BASE_CODE, N, NO_BASE } from "../../model/sequence/nucleotides.ts";
import { commonEnds, type Interval } from "../sequence.ts";
import type { Structure } from "../structure/resolve_structure.ts";
import { type Allele, differingPositions } from "./alleles.ts";
import type { WindowCall } from "./call_windows.ts";
import type { ErrorModel } from "./error_model.ts";
import { type MinorAllele, minorAllelesOf } from "./minor_alleles.ts";
import type { DraftPileup } from "./pileup.ts";
import { CALLED, columnStatuses, statusOf } from "./statuses.ts";

export interface CallOptions {
  /** The fewest fragments for a base, or for a change of structure. */
  readonly minDepth: number;
  /** The least share of an allele that goes into an IUPAC code. Without it, no code is written. */
  readonly ambiguous: number | undefined;
}

export interface BaseCalls {
  /** The called base, an IUPAC code or N. */
  readonly letters: Uint8Array;
  /** 0 where a base is called, and otherwise 1 + the index in `UNKNOWN_REASONS`. */
  readonly statuses: Uint8Array;
  readonly depths: Float32Array;
  /** The share of the reads that have the called allele. */
  readonly shares: Float32Array;
  readonly minorAlleles: readonly MinorAllele[];
}

/**
 * A window may call a base that is not the most frequent of its column, if it has this fraction of
 * the reads.
 */
const MIN_OVERRULED_SHARE = 1 / 3;
/** By one bit for each of A, C, G and T. */
const IUPAC = encodeText("NACMGRSVTWYHKDBN");
/** Allowances for rounding, in a fraction of the reads and in the test for at least two reads. */
const ROUNDING = { share: 1e-6, twoReads: 1.5 };

/** Starts from the status of each column, and lets the calls of the windows overrule it. */
export function callBases(
  pileup: DraftPileup,
  windowCalls: readonly WindowCall[],
  structure: Structure,
  primerSites: readonly Interval[],
  errors: ErrorModel,
  { minDepth, ambiguous }: CallOptions,
): BaseCalls {
  const { bases } = pileup;
  const statuses = columnStatuses(pileup, structure, primerSites, minDepth);
  const shares = Float32Array.from(
    bases,
    (base, position) => pileup.share(position, BASE_CODE[base]),
  );
  for (const call of windowCalls) applyWindowCall(call, bases, statuses, shares);
  const minorAlleles = windowCalls.flatMap((call) =>
    minorAllelesOf(call, pileup, errors, minDepth)
  );
  const letters = bases.map((base, position) => statuses[position] === CALLED ? base : N);
  if (ambiguous !== undefined) addAmbiguityCodes(letters, statuses, pileup, ambiguous);
  return { letters, statuses, depths: pileup.depth, shares, minorAlleles };
}

/**
 * Updates `statuses` and `shares` with the call of a window. Ties that the window settles are
 * called, positions at which undecided alleles differ become N, and reads with an indel lower the
 * share of the called bases. A tie is a column in which the draft's base is not the most frequent.
 * With a `lengthRival`, the first base at which it differs becomes N.
 */
function applyWindowCall(
  call: WindowCall,
  bases: Uint8Array,
  statuses: Uint8Array,
  shares: Float32Array,
): void {
  const { context, window, best, rival, alleles, lengthRival } = call;
  const current = decodeText(bases, context.start, context.end);
  const weightOf = (some: readonly Allele[]): number =>
    some.reduce((sum, { weight }) => sum + weight, 0);
  const sameLength = alleles.filter(({ sequence }) => sequence.length === current.length);
  for (let position = window.start; position < window.end; position++) {
    const isOverruled = rival && statuses[position] === statusOf("tie") &&
      shares[position] >= MIN_OVERRULED_SHARE;
    if (isOverruled) statuses[position] = CALLED;
    if (weightOf(alleles) > 0) {
      shares[position] = Math.min(shares[position], weightOf(sameLength) / weightOf(alleles));
    }
  }
  // A window whose best allele is still not the draft's has changed back and forth.
  const doubt = call.doubt ?? (best.sequence === current ? undefined : "unresolved");
  for (const allele of doubt ? [best, rival ?? best] : []) {
    for (const offset of differingPositions(current, allele.sequence)) {
      statuses[context.start + offset] ||= statusOf(doubt!);
    }
  }
  if (lengthRival) {
    const offset = Math.min(commonEnds(current, lengthRival.sequence).prefix, current.length - 1);
    statuses[context.start + offset] ||= statusOf("homopolymer length");
  }
}

/**
 * For `--ambiguous`: writes an IUPAC code where a base other than the draft's has at least
 * `minShare` of the reads, and at least two reads. A tie that gets a code is no longer N. A site
 * with all four bases is left as it is. `usable` is the depth in bases of sufficient quality.
 */
function addAmbiguityCodes(
  letters: Uint8Array,
  statuses: Uint8Array,
  pileup: DraftPileup,
  minShare: number,
): void {
  for (let position = 0; position < letters.length; position++) {
    if (statuses[position] !== CALLED && statuses[position] !== statusOf("tie")) continue;
    let bits = 1 << BASE_CODE[pileup.bases[position]];
    const own = bits;
    for (let code = 0; code < NO_BASE; code++) {
      const share = pileup.share(position, code);
      if (
        share >= minShare - ROUNDING.share && share * pileup.usable[position] > ROUNDING.twoReads
      ) bits |= 1 << code;
    }
    if (bits === own || IUPAC[bits] === N) continue;
    letters[position] = IUPAC[bits];
    statuses[position] = CALLED;
  }
}
