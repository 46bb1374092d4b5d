/** The final letter and status of each position of a draft. */

import { decodeText, encodeText } from "../../model/ascii.ts";
import { UNKNOWN_REASONS, type UnknownReason } from "../../model/genome.ts";
import { BASE_CODE, N, NO_BASE } from "../../model/nucleotides.ts";
import { commonEnds, type Interval, runsWhere } from "../sequence.ts";
import type { Structure } from "../structure/resolve_structure.ts";
import type { Allele } from "./alleles.ts";
import type { WindowCall } from "./call_windows.ts";
import { isRealMinor } from "./choose_allele.ts";
import type { ErrorModel } from "./error_model.ts";
import type { DraftPileup } from "./pileup.ts";

export interface CallOptions {
  /** The fewest fragments for a base, or for a change of structure. */
  readonly minDepth: number;
  /** The least share of an allele that goes into an IUPAC code. Without it, no code is written. */
  readonly ambiguous: number | undefined;
}

/** A second allele of a mixed site, which would replace an interval of the draft. */
export interface MinorAllele extends Interval {
  readonly bases: string;
  readonly share: number;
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

export const CALLED = 0;
const MIXED_SHARE = 0.2;
/** The least mean vote of the fewest reads that may call a base: that of quality 10. */
const MIN_MEAN_VOTE = 0.5;
/** A shorter island in a shallow stretch is only where the ends of a few reads happen to overlap. */
const MIN_ISLAND_BASES = 12;
/** A stretch of N is unresolved if reads leave the draft within this many bases of it. */
const UNRESOLVED_REACH = 20;
/** By one bit for each of A, C, G and T. */
const IUPAC = encodeText("NACMGRSVTWYHKDBN");

export function statusOf(reason: UnknownReason): number {
  return 1 + UNKNOWN_REASONS.indexOf(reason);
}

export function callBases(
  pileup: DraftPileup,
  windowCalls: readonly WindowCall[],
  { deadEnds, contestedTips }: Pick<Structure, "deadEnds" | "contestedTips">,
  primerSites: readonly Interval[],
  errors: ErrorModel,
  { minDepth, ambiguous }: CallOptions,
): BaseCalls {
  const { bases } = pileup;
  const statuses = bases.map((_, position) => {
    const reason = columnDoubt(pileup, position, minDepth);
    return reason ? statusOf(reason) : CALLED;
  });
  const shares = Float32Array.from(
    bases,
    (base, position) => pileup.share(position, BASE_CODE[base]),
  );
  for (
    const { start, end } of runsWhere(
      bases.length,
      (position) => pileup.covering[position] >= minDepth,
    )
  ) {
    if (end - start < MIN_ISLAND_BASES) statuses.fill(statusOf("low depth"), start, end);
  }
  const isShallow = (position: number): boolean => statuses[position] === statusOf("low depth");
  for (const { start, end } of primerSites) {
    for (let position = start; position < end; position++) {
      if (isShallow(position) && pileup.aligned[position] >= minDepth) {
        statuses[position] = statusOf("primer only");
      }
    }
  }
  for (const { start, end } of runsWhere(bases.length, isShallow)) {
    const isUnresolved =
      bases.subarray(start, end).includes(N) && start > 0 && end < bases.length &&
        pileup.aligned[start - 1] > 0 && end - start <= 2 * UNRESOLVED_REACH ||
      deadEnds.some((edge) =>
        Math.min(Math.abs(edge - start), Math.abs(edge - end)) <= UNRESOLVED_REACH
      );
    if (isUnresolved) statuses.fill(statusOf("unresolved"), start, end);
  }
  for (const { start, end } of contestedTips) statuses.fill(statusOf("unresolved"), start, end);

  const minorAlleles: MinorAllele[] = [];
  for (const call of windowCalls) {
    const { context, window, best, rival, alleles, lengthRival } = call;
    const current = decodeText(bases, context.start, context.end);
    const total = alleles.reduce((sum, { weight }) => sum + weight, 0);
    // A window whose best allele is still not the draft's has changed back and forth.
    const doubt = call.doubt ?? (best.sequence === current ? undefined : "unresolved");
    for (let position = window.start; rival && position < window.end; position++) {
      // A contest of whole alleles overrules the vote by column.
      if (statuses[position] === statusOf("tie")) statuses[position] = CALLED;
    }
    for (const allele of doubt ? [best, rival ?? best] : []) {
      for (const position of differingPositions(current, allele.sequence)) {
        statuses[context.start + position] ||= statusOf(doubt!);
      }
    }
    if (lengthRival) {
      const { prefix } = commonEnds(current, lengthRival.sequence);
      statuses[context.start + Math.min(prefix, current.length - 1)] ||= statusOf(
        "homopolymer length",
      );
    }
    if (alleles.some(({ sequence, weight }) => weight > 0 && sequence.length !== current.length)) {
      const sameLength = alleles.filter(({ sequence }) => sequence.length === current.length);
      const share = sameLength.reduce((sum, { weight }) => sum + weight, 0) / total;
      for (let at = window.start; at < window.end; at++) shares[at] = Math.min(shares[at], share);
    }
    if (doubt === undefined || doubt === "tie") {
      // A read with an indel error may vote for a substitution that its own bases do not have.
      const isInColumn = ({ start, end, bases }: MinorAllele): boolean =>
        pileup.usable[start] >= minDepth && (bases.length !== end - start ||
          pileup.share(start, BASE_CODE[bases.charCodeAt(0)]) >= MIXED_SHARE / 2);
      minorAlleles.push(...minorAllelesOf(call, current, total, errors).filter(isInColumn));
    }
  }

  const letters = bases.map((base, position) => statuses[position] === CALLED ? base : N);
  if (ambiguous !== undefined) addAmbiguityCodes(letters, statuses, pileup, ambiguous);
  return { letters, statuses, depths: pileup.depth, shares, minorAlleles };
}

/** Why the column alone does not call the draft's base, if it does not. */
function columnDoubt(
  pileup: DraftPileup,
  position: number,
  minDepth: number,
): UnknownReason | undefined {
  const code = BASE_CODE[pileup.bases[position]];
  if (pileup.covering[position] < minDepth) return "low depth";
  if (pileup.usable[position] < minDepth || pileup.votes[position] < MIN_MEAN_VOTE * minDepth) {
    return "low quality";
  }
  if (code === NO_BASE) return "unresolved";
  return pileup.isMajority(position) ? undefined : "tie";
}

/** The offsets in `current` that another allele would change. An insertion marks the base after it. */
function differingPositions(current: string, other: string): number[] {
  const offsets = Array.from(current, (_, offset) => offset);
  if (current.length === other.length) return offsets.filter((i) => current[i] !== other[i]);
  const { prefix, suffix } = commonEnds(current, other);
  return offsets.slice(prefix, Math.max(prefix + 1, current.length - suffix));
}

/** Substitutions are summed by position over the alleles that have them. An indel stays whole. */
function minorAllelesOf(
  { alleles, context }: WindowCall,
  current: string,
  total: number,
  errors: ErrorModel,
): MinorAllele[] {
  const bySequence = new Map<string, Allele>();
  for (const allele of alleles) {
    const { sequence } = allele;
    const singles = sequence.length !== current.length
      ? [sequence]
      : differingPositions(current, sequence)
        .map((i) => current.slice(0, i) + sequence[i] + current.slice(i + 1));
    for (const single of singles) {
      bySequence.set(single, sumOf(single, [allele, bySequence.get(single)]));
    }
  }
  const all = sumOf(current, alleles);
  return [...bySequence.values()].flatMap((minor) => {
    const major: Allele = {
      sequence: current,
      reads: [all.reads[0] - minor.reads[0], all.reads[1] - minor.reads[1]],
      votes: all.votes - minor.votes,
      weight: all.weight - minor.weight,
    };
    if (minor.weight < MIXED_SHARE * total || !isRealMinor(minor, major, errors)) return [];
    const { prefix, suffix } = commonEnds(current, minor.sequence);
    return {
      start: context.start + prefix,
      end: context.end - suffix,
      bases: minor.sequence.slice(prefix, minor.sequence.length - suffix),
      share: minor.weight / total,
    };
  });
}

function sumOf(sequence: string, alleles: readonly (Allele | undefined)[]): Allele {
  const sum = (value: (allele: Allele) => number): number =>
    alleles.reduce((total, allele) => total + (allele ? value(allele) : 0), 0);
  return {
    sequence,
    reads: [sum(({ reads }) => reads[0]), sum(({ reads }) => reads[1])],
    votes: sum(({ votes }) => votes),
    weight: sum(({ weight }) => weight),
  };
}

/** Writes a code where several bases each have `minShare` and two reads. That also settles a tie. */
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
      if (share >= minShare - 1e-6 && share * pileup.usable[position] > 1.5) bits |= 1 << code;
    }
    if (bits === own || IUPAC[bits] === N) continue;
    letters[position] = IUPAC[bits];
    statuses[position] = CALLED;
  }
}
