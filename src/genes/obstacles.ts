/**
 * Finds obstacles: changes after which the annotation no longer says how the sample's gene is
 * translated, such as a lost start codon or a changed splice site. A change's placement is the
 * equivalent position of it that is applied, and an edit is a change in coding coordinates.
 *
 * The gene is translated only up to its first obstacle. A change replaces the reference's bases
 * `from` with `to`, and `growthOf` an edit is the number of bases that it adds.
 */

import type { Change, GeneVerdict } from "../model/effect.ts";
import { CODON } from "../model/hsp.ts";
import type { CodingSequence } from "./coding_sequence.ts";
import { type Edit, editedBases, growthOf, type PlacedChange } from "./edits.ts";
import { type ProteinChange, unknown } from "./protein_change.ts";
import { changesLength, covers, touches } from "./ranges.ts";
import type { Sample } from "./sample.ts";
import { expandCodon, translate } from "./translate.ts";

export interface Obstacle {
  /** The number of coding bases that are read before it. */
  readonly offset: number;
  readonly changes: readonly Change[];
  readonly effect: ProteinChange;
  readonly verdict: GeneVerdict["verdict"];
  /** Why the effects of later changes are unknown. */
  readonly reason: string;
}

/** The obstacles in a coding sequence, from 5' to 3'. */
export function obstaclesOf(
  cds: CodingSequence,
  changes: readonly PlacedChange[],
  edits: readonly Edit[],
  sample: Sample,
): Obstacle[] {
  const first = lostBeginning(cds, changes) ?? lostStart(cds, edits, sample);
  const others = changes.filter(([change]) => !first?.changes.includes(change))
    .flatMap((placed) => brokenJunction(cds, placed, edits) ?? [])
    .sort((a, b) => a.offset - b.offset);
  return first ? [first, ...others] : others;
}

/**
 * The obstacle, if any, of a change that deletes the whole gene or replaces a stretch over its
 * start.
 */
function lostBeginning(
  { exons }: CodingSequence,
  changes: readonly PlacedChange[],
): Obstacle | undefined {
  const { start, end, reverse } = exons[0];
  const edge = reverse ? { start: end, end: end + 1 } : { start: start - 1, end: start };
  for (const [change, placement] of changes) {
    const coversAll = exons.every((exon) => covers(placement, exon));
    if (placement.to === "" && coversAll) {
      const [effect, reason] = [{ kind: "gene deleted" } as const, "the gene is deleted"];
      return { offset: 0, changes: [change], effect, verdict: "deleted", reason };
    }
    if (placement.to !== "" && (coversAll || changesLength(placement) && covers(placement, edge))) {
      return unknownFrom(0, change, "a replaced stretch covers the start of the gene");
    }
  }
}

/**
 * The obstacle, if any, of edits that leave the first codon no longer a start codon. `starts` are
 * the codons that can start this gene. An insertion or deletion in the first codon always counts as
 * a loss. The new residue is given as `?` if the length changes or it would still be M.
 */
function lostStart(
  { starts, exons, code }: CodingSequence,
  edits: readonly Edit[],
  sample: Sample,
): Obstacle | undefined {
  const own = edits.filter(({ start }) => start < CODON);
  if (starts.length === 0 || own.length === 0) return;
  const hasGap = own.some((edit) => edit.bases === "" || edit.start === edit.end);
  const codon = editedBases(exons, own, sample).slice(0, CODON);
  if (!hasGap && expandCodon(codon).some((one) => starts.includes(one))) return;
  const to = own.some(growthOf) ? "?" : translate(codon, code);
  return {
    offset: 0,
    changes: own.map(({ change }) => change),
    effect: { kind: "start lost", residues: { index: 0, from: "M", to: to === "M" ? "?" : to } },
    verdict: "start lost",
    reason: "the start codon is lost",
  };
}

/**
 * The obstacle, if any, of a change in a splice site, or of an indel in a ribosomal slippage site.
 * An ambiguous base in a splice site, or such an indel, makes the verdict "unknown".
 */
function brokenJunction(
  { junctions }: CodingSequence,
  [change, placement]: PlacedChange,
  edits: readonly Edit[],
): Obstacle | undefined {
  const junction = junctions.find((one) =>
    touches(placement, one) && (one.kind === "splice site" || changesLength(placement))
  );
  if (junction === undefined) return;
  const offset = Math.min(
    junction.offset,
    edits.find((edit) => edit.change === change)?.start ?? Infinity,
  );
  if (junction.kind === "slippage site") {
    return unknownFrom(offset, change, "an indel changes the slippage or editing site");
  }
  if (!changesLength(change) && /[^ACGT]/.test(change.to)) {
    return unknownFrom(offset, change, "a splice site has an ambiguous base");
  }
  const [effect, reason] = [{ kind: "splice site" } as const, "an earlier splice site is changed"];
  return { offset, changes: [change], effect, verdict: "splice site changed", reason };
}

/** An obstacle that makes the gene's translation unknown from `offset` on. */
function unknownFrom(offset: number, change: Change, reason: string): Obstacle {
  return { offset, changes: [change], effect: unknown(reason), verdict: "unknown", reason };
}
