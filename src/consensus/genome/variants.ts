/**
 * Changes in the form of VCF: left-aligned and trimmed as `bcftools norm` would leave them.
 *
 * A change replaces the reference's bases `from` with the sample's bases `to`, and either may be
 * empty. Its position counts from 1, and for an insertion is that of the base before it. `share` is
 * the allele fraction, and a minor allele is one that is not in the consensus.
 *
 * `commonEnds` gives the lengths of the prefix and suffix that two sequences share.
 */

import type { Change, Effect } from "../../model/effect.ts";
import type { Variant } from "../../model/genome.ts";
import { commonEnds } from "../sequence.ts";

/** A change with what a VCF record says of it. */
export interface SupportedChange extends Change {
  readonly depth: number;
  readonly share: number;
  readonly effects: readonly Effect[];
}

/**
 * The VCF records of the changes that are in the consensus. Changes that would share a base once
 * left-aligned become one record, since a program that applies them would skip the second. Changes
 * that cancel each other give no record.
 */
export function majorVariants(changes: readonly SupportedChange[], reference: string): Variant[] {
  const done: { change: SupportedChange; variant: Variant }[] = [];
  for (let change of changes) {
    let variant = variantOf(change, reference, false);
    for (
      let last;
      (last = done.at(-1)) &&
      variant.position < last.variant.position + last.variant.reference.length;
    ) {
      change = joinChanges(done.pop()!.change, change, reference);
      variant = variantOf(change, reference, false);
    }
    if (variant.reference !== variant.alternative) done.push({ change, variant });
  }
  return done.map(({ variant }) => variant);
}

/** Left-aligns and trims a change, and gives an indel the padding base that VCF requires. */
export function variantOf(change: SupportedChange, reference: string, isMinor: boolean): Variant {
  let { from, to } = change;
  let start = startOf(change);
  // Equal last bases go, and an empty allele takes the base before it, until neither applies.
  while (from !== to) {
    if (
      from !== "" && from.at(-1) === to.at(-1) && (start > 0 || from.length > 1 && to.length > 1)
    ) {
      [from, to] = [from.slice(0, -1), to.slice(0, -1)];
    } else if (from !== "" && to !== "") break;
    else if (start > 0) [from, to] = [reference[--start] + from, reference[start] + to];
    else {
      // At the first base of the reference, the base after the change stands in.
      [from, to] = [from + reference[from.length], to + reference[from.length]];
      break;
    }
  }
  let trimmed = 0;
  while (trimmed < Math.min(from.length, to.length) - 1 && from[trimmed] === to[trimmed]) trimmed++;
  const { depth, share, effects } = change;
  return {
    position: start + trimmed + 1,
    reference: from.slice(trimmed),
    alternative: to.slice(trimmed),
    isMinor,
    depth,
    share,
    effects,
  };
}

/**
 * The smallest change that puts `to` in place of the reference's bases from `start` up to `end`
 * (0-based). The bases that both share at their ends are left out. It gives a minor allele its form
 * for the VCF.
 */
export function trimmedChange(start: number, end: number, to: string, reference: string): Change {
  const from = reference.slice(start, end);
  const { prefix, suffix } = commonEnds(from, to);
  const rest = from.slice(prefix, from.length - suffix);
  return {
    position: start + prefix + (rest === "" ? 0 : 1),
    from: rest,
    to: to.slice(prefix, to.length - suffix),
  };
}

/** How many bases of the reference come before a change. */
function startOf({ position, from }: Change): number {
  return from === "" ? position : position - 1;
}

/** One change that spans both, with the lower depth and allele fraction of the two. */
function joinChanges(
  first: SupportedChange,
  second: SupportedChange,
  reference: string,
): SupportedChange {
  const between = reference.slice(startOf(first) + first.from.length, startOf(second));
  const from = first.from + between + second.from;
  const effects = new Map(
    [...first.effects, ...second.effects].map((effect) => [JSON.stringify(effect), effect]),
  );
  return {
    position: startOf(first) + (from === "" ? 0 : 1),
    from,
    to: first.to + between + second.to,
    depth: Math.min(first.depth, second.depth),
    share: Math.min(first.share, second.share),
    effects: [...effects.values()],
  };
}
