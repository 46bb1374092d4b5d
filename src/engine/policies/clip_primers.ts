/**
 * Soft-clips amplicon primers. This happens between the policy and the building of records, so that
 * POS, CIGAR, NM, MD, TLEN, SA and the mate fields all describe the clipped alignments.
 *
 * Primer bases come from the oligo, not the sample, and would hide variants. The policy chooses the
 * records of a template (a read or a pair). Each is a placement, with a hit (its alignment) and its
 * mate's hit. The parts of a split read are its primary and supplementary placements.
 */

import { type Cigar, codeOf, consumesReference, EQUAL, lengthOf } from "../../model/sam/cigar.ts";
import type { Hit } from "../../model/sam/hit.ts";
import { primerAtEnd, type PrimerInterval } from "../../model/sam/primer_sites.ts";
import { Sequences } from "../alignment/whole/sequences.ts";
import { sliceHit } from "../alignment/whole/trace_path.ts";
import type { ReferenceTable } from "../reference/reference_table.ts";
import type { Placement, Policy } from "./policy.ts";

/** An anchor is an exact match of this length, which occurs by chance at 1 position in 65,000. */
const ANCHOR_LENGTH = 8;

/**
 * Wraps a policy so that its alignments have their primers soft-clipped. `sites` holds the primer
 * sites of each reference sequence, sorted by start.
 */
export function withPrimersClipped(
  policy: Policy,
  sites: readonly (readonly PrimerInterval[])[],
  reference: ReferenceTable,
): Policy {
  if (sites.every(({ length }) => length === 0)) return policy;
  const sequences = new Sequences(reference);
  return (template) => {
    const decision = policy(template);
    const placements = [...decision.placements].map((placement) => {
      const { hit, mateHit, mate } = placement;
      if (hit === undefined) return placement;
      const [first, last] = rangeBetweenPrimers(hit, mateHit, sites[hit.reference]);
      if (first <= hit.start && hit.end <= last) return placement;
      sequences.select(template.reads[mate].bases!, hit.reference, hit.reverse);
      return { ...placement, hit: sliceHit(sequences, hit, first, last) };
    });
    return { ...decision, placements: relinked(placements, template.reads.length) };
  };
}

/**
 * The first and last reference positions that an alignment may keep. Only primers at the ends of
 * the fragment are clipped. If a mate's inner end lies in a primer site, those bases come from the
 * sample. Positions are 1-based. `primerAtEnd` finds the primer site at a fragment's left end or,
 * given `true`, at its right end.
 */
function rangeBetweenPrimers(
  hit: Hit,
  mateHit: Hit | undefined,
  sites: readonly PrimerInterval[],
): [first: number, last: number] {
  const mate = mateHit && areFacing(hit, mateHit) ? mateHit : hit;
  const leftmost = mate.start < hit.start ? mate : hit;
  const rightmost = mate.end > hit.end ? mate : hit;
  const [start, end] = [leftmost.start - 1, rightmost.end];
  // A noisy read can align some way into its barcode by chance, so its first anchor is tried too.
  const left = primerAtEnd(sites, start, false) ??
    primerAtEnd(sites, start + distanceToAnchor(leftmost.cigar), false);
  const right = primerAtEnd(sites, end, true) ??
    primerAtEnd(sites, end - distanceToAnchor(rightmost.cigar.toReversed()), true);
  return [left ? left.end + 1 : hit.start, right ? right.start : hit.end];
}

/** The number of reference bases before the first run of `ANCHOR_LENGTH` matches, or 0 if none. */
function distanceToAnchor(cigar: Cigar): number {
  let distance = 0;
  for (const packed of cigar) {
    if (codeOf(packed) === EQUAL && lengthOf(packed) >= ANCHOR_LENGTH) return distance;
    if (consumesReference(codeOf(packed))) distance += lengthOf(packed);
  }
  return 0;
}

/**
 * Whether two mates point towards each other, so that their outer ends are those of the fragment.
 */
function areFacing(a: Hit, b: Hit): boolean {
  return a.reference === b.reference && a.reverse !== b.reverse &&
    (a.reverse ? b.start <= a.end : a.start <= b.end);
}

/**
 * Restores the links between the placements of a template after clipping. An alignment that lay
 * wholly in primers is dropped. If it was the primary one, the next part of the read takes its
 * place, or else the read becomes unmapped.
 */
function relinked(placements: readonly Placement[], readCount: number): Placement[] {
  const reads = Array.from({ length: readCount }, (_, mate) => {
    const own = placements.filter((placement) => placement.mate === mate);
    const parts = own.filter(({ hit, rank }) => hit && rank !== "secondary");
    const secondaries = own.filter(({ hit, rank }) => hit && rank === "secondary");
    return parts.length > 0
      ? { parts, secondaries }
      : { parts: [{ ...own[0], mapq: 0, isRescued: false }], secondaries: [] };
  });
  const keepsPrimaries = reads.every(({ parts: [{ hit, rank }] }) => hit && rank === "primary");
  const linked = reads.map(({ parts, secondaries }, mate) => {
    const partner = reads[1 - mate]?.parts[0];
    const withMate = (placement: Placement): Placement => ({
      ...placement,
      mateHit: partner?.hit,
      mateMapq: partner?.mapq ?? 0,
      isProper: placement.isProper && keepsPrimaries,
    });
    const chimera: Placement[] = [];
    for (const part of parts) {
      const rank = chimera.length === 0 ? "primary" : "supplementary";
      chimera.push({ ...withMate(part), rank, parts: parts.length > 1 ? chimera : undefined });
    }
    return [...chimera, ...secondaries.map(withMate)];
  });
  return [...linked.map(([primary]) => primary), ...linked.flatMap((own) => own.slice(1))];
}
