/**
 * Reviews a draft (the working sequence of a genome): compares it with its aligned reads, and
 * proposes the edits of one round.
 *
 * Edits have three sources: structural changes, inferred from soft-clipped reads; windows, which
 * are short intervals where the reads vote on whole alleles; and substitutions that nearly all
 * reads share. A change is a group of edits that must be applied together.
 *
 * A placement is a read's alignment to the draft. An interval is unsettled if reads were realigned
 * there in this round. Elsewhere, a new review would find nothing new.
 */

import { type BaseCalls, callBases, type CallOptions } from "./calling/call_bases.ts";
import { callWindows, editOf } from "./calling/call_windows.ts";
import type { ErrorModel } from "./calling/error_model.ts";
import type { DraftPileup } from "./calling/pileup.ts";
import { findWindows, isLongIndel } from "./calling/windows.ts";
import type { Draft, Edit } from "./draft.ts";
import type { Placement } from "./reads/fragment.ts";
import { firstEndingAfter, type Interval, overlapsAny } from "./sequence.ts";
import { joinOverlappingContigs } from "./structure/contig_overlaps.ts";
import type { HypothesisContext } from "./structure/hypotheses.ts";
import { resolveStructure, type Structure } from "./structure/resolve_structure.ts";
import { findTandemRepeats, unspannedRepeats } from "./structure/tandem_repeats.ts";

export interface ReviewOptions extends CallOptions {
  /** The most bases by which each end may grow past the reference, in place of the default. */
  readonly maxExtension: number | undefined;
}

export interface ReviewContext extends ReviewOptions, HypothesisContext {
  readonly pileup: DraftPileup;
  readonly errors: ErrorModel;
  readonly reference: Uint8Array;
}

/** What the reads say of one draft. */
export interface Review {
  readonly draft: Draft;
  readonly placements: readonly Placement[];
  readonly pileup: DraftPileup;
  /** Disjoint edits that bring the draft nearer to the reads. */
  readonly edits: readonly Edit[];
  readonly structure: Structure;
  readonly maxExtension: number;
  /** These two are complete only for a review of the whole draft. */
  calls(): BaseCalls;
  unspannedRepeats(): Interval[];
}

/** By default, each end may grow by this many bases, or by this share of the reference's length. */
const MAX_EXTENSION = { bases: 1000, share: 0.1 };

/**
 * An insertion waits for a later round if another edit lies within this distance, or its own
 * length.
 */
const SETTLED_BASES = 100;
/** An edit that changes the length by more than this is subject to `MIN_INDEL_DISTANCE`. */
const MAX_SHORT_INDEL = 5;
/** Two long indels this close may be one event, seen by the reads on each side of it. */
const MIN_INDEL_DISTANCE = 30;

/**
 * Resolves the structure and calls the alleles in the `unsettled` intervals of a draft. It returns
 * the edits without applying them. Conflicts are settled in the order of `changes` below, and the
 * final base calls are computed on first use.
 */
export function reviewDraft(
  draft: Draft,
  placements: readonly Placement[],
  unsettled: readonly Interval[],
  context: ReviewContext,
): Review {
  const { pileup, errors, minDepth, reference } = context;
  const maxExtension = context.maxExtension ??
    Math.max(MAX_EXTENSION.bases, Math.floor(MAX_EXTENSION.share * reference.length));
  const structure = resolveStructure(draft, placements, unsettled, { ...context, maxExtension });

  let tandemRepeats: Interval[] | undefined;
  const repeats = (): Interval[] => tandemRepeats ??= findTandemRepeats(pileup.bases);
  const { windows, substitutions } = findWindows(pileup, repeats, minDepth);
  const open = windows.filter((window) => overlapsAny(unsettled, window));
  const windowCalls = callWindows(open, pileup, placements, errors, minDepth);
  const windowChanges = (areLong: boolean): Edit[][] =>
    windowCalls.filter(({ window }) => isLongIndel(window) === areLong)
      .flatMap((call) => editOf(call, draft) ?? []).map((edit) => [edit]);

  // Reads that span an indel are better evidence of it than those that are clipped there.
  const changes = [
    ...windowChanges(true),
    ...structure.changes,
    ...joinOverlappingContigs(draft, context).map((edit) => [edit]),
    ...windowChanges(false),
    ...substitutions.map((edit) => [edit]),
  ];
  const edits = disjointEdits(changes);
  // Insertions wait for nearby edits. Clipped sequence may align once those are made, and a
  // duplication made now would copy the uncorrected bases.
  const insertions = structure.insertions.filter((own) =>
    own.every(({ start, end, bases }) => {
      const reach = Math.max(SETTLED_BASES, bases.length);
      return !overlapsAny(edits, { start: start - reach, end: end + reach });
    })
  );
  let calls: BaseCalls | undefined;
  return {
    draft,
    placements,
    pileup,
    edits: insertions.length > 0 ? disjointEdits([edits, ...insertions]) : edits,
    structure,
    maxExtension,
    calls: () =>
      calls ??= callBases(pileup, windowCalls, structure, draft.primerSites, errors, context),
    unspannedRepeats: () => unspannedRepeats(repeats(), placements),
  };
}

/**
 * Flattens changes, given in order of priority, into sorted edits. A change is left out if it
 * conflicts with an earlier one: they overlap, they touch and one is an indel, or both are long
 * indels that lie close together.
 */
function disjointEdits(changes: readonly (readonly Edit[])[]): Edit[] {
  const taken: Edit[] = [];
  const isLong = ({ start, end, bases }: Edit): boolean =>
    Math.abs(end - start - bases.length) > MAX_SHORT_INDEL;
  const conflicts = (edit: Edit): boolean => {
    const reach = isLong(edit) ? MIN_INDEL_DISTANCE : 0;
    for (
      let i = firstEndingAfter(taken, edit.start - reach - 1);
      taken[i]?.start <= edit.end + reach;
      i++
    ) {
      const other = taken[i];
      const areSubstitutions = [edit, other].every(({ start, end, bases }) =>
        bases.length === end - start
      );
      const overlap = Math.min(edit.end, other.end) - Math.max(edit.start, other.start);
      if (overlap > 0 || overlap === 0 && !areSubstitutions || reach > 0 && isLong(other)) {
        return true;
      }
    }
    return false;
  };
  for (const edits of changes) {
    if (edits.some(conflicts)) continue;
    for (const edit of edits) taken.splice(firstEndingAfter(taken, edit.start), 0, edit);
  }
  return taken;
}
