/**
 * Decides which drafts (working sequences, one for each chosen reference) are separate viruses or
 * segments, and which are only relatives that attracted some reads of another.
 *
 * Terms:
 * - A pairing is the alignment of one draft to another. Of the two, the stronger has more reads.
 * - A graft is an edit that copies a covered stretch of one draft into a gap of another.
 * - Two drafts conflict where both are covered and their bases differ.
 * - A pairing has the first draft's `bases`, and `map` gives the position of each on the second.
 * - A position is covered if it has `minDepth` reads. A review is a draft with its pileup.
 * - A crossover is a point after which each of two drafts has the other strain's sequence.
 */

import { INSERTED } from "../alignment/coordinate_map.ts";
import type { Draft, Edit } from "../draft.ts";
import type { Review } from "../review_draft.ts";
import { overlapLength, runsWhere } from "../sequence.ts";
import { type CoveredDraft, pairDrafts, type Pairing } from "./pairing.ts";
import { uncross } from "./phase_strains.ts";

export interface DistinctDrafts {
  /** The drafts that are parts of the genome of another. */
  readonly redundant: readonly Draft[];
  /** For each kept draft, the sequence of its genome that another draft has attracted. */
  readonly grafts: ReadonlyMap<Draft, readonly Edit[]>;
}

/** Fewer covered bases than this may be a stretch that a host happens to share. */
export const MIN_GENOME_BASES = 60;
/** Drafts are compared in windows of this many bases. */
const WINDOW = 100;
/**
 * Two drafts are homologous where this share of a window is identical. Unrelated ones align to 55%.
 */
const MIN_HOMOLOGOUS_IDENTITY = 0.68;
/** Shared segment ends and primer tails are shorter than this. */
const MIN_HOMOLOGOUS_BASES = 200;
/** Two drafts made from one virus's reads differ in fewer bases of a window. */
const MIN_CONFLICT_SHARE = 0.03;
/**
 * A second strain conflicts with the first over this many bases. Unless those differ by
 * `divergence`, they must also be this share of its length, or they may be a local variant of the
 * same population.
 */
const SECOND_STRAIN = { bases: 300, shareOfLength: 0.2, divergence: 0.1 };

/**
 * Takes the drafts in the order of their total depth. A draft is merged into an earlier one if the
 * two are homologous and conflict too little to be two strains. Those are then parts of one genome:
 * the reads went to whichever reference was nearer at each place, as in a recombinant.
 */
export function distinctDrafts(reviews: readonly Review[], minDepth: number): DistinctDrafts {
  const supportOf = ({ pileup }: Review): number =>
    pileup.depth.reduce((sum, depth) => sum + depth, 0);
  const all = reviews.map((review) => ({ review, support: supportOf(review) })).sort((a, b) =>
    b.support - a.support
  )
    .map(({ review: { draft, pileup, placements } }): CoveredDraft => ({
      draft,
      placements,
      isCovered: draft.bases.map((_, position) => Number(pileup.usable[position] >= minDepth)),
    }));
  const kept: CoveredDraft[] = [];
  const grafts = new Map(all.map(({ draft }): [Draft, Edit[]] => [draft, []]));
  const graft = (pairing: Pairing, onto: CoveredDraft, mustContinue: boolean): void => {
    const own = grafts.get(onto.draft)!;
    own.push(...graftsOf(pairing, onto, own, mustContinue));
  };
  for (const weaker of all) {
    // A draft without reads absorbs no other. It stays only if it is unlike all, for BLAST to try.
    const relatives = kept.filter(hasReads).flatMap((stronger) => {
      const pairing = pairDrafts(weaker, stronger);
      const relation = pairing && relationOf(pairing, stronger);
      return relation ? { stronger, pairing: pairing!, relation } : [];
    });
    const same = relatives.find(({ relation }) => relation === "same genome");
    if (same) graft(same.pairing, same.stronger, false);
    else kept.push(weaker);
    // Two strains both stay. Undo their crossovers, and return the stretches that went astray.
    for (const { stronger, pairing } of same ? [] : relatives) {
      const [ownEdits, otherEdits] = [grafts.get(weaker.draft)!, grafts.get(stronger.draft)!];
      const isUnedited = ownEdits.length + otherEdits.length === 0;
      const exchanges = isUnedited ? uncross(weaker, pairing, stronger, minDepth) : [[], []];
      ownEdits.push(...exchanges[0]);
      otherEdits.push(...exchanges[1]);
      graft(pairing, stronger, true);
      const reverse = pairDrafts(stronger, weaker);
      if (reverse) graft(reverse, weaker, true);
    }
  }
  return {
    redundant: all.filter((one) => !kept.includes(one)).map(({ draft }) => draft),
    grafts: new Map(kept.map(({ draft }) => [draft, grafts.get(draft)!])),
  };
}

/** Whether reads cover enough of a draft to show that its genome is in the sample. */
function hasReads({ isCovered }: CoveredDraft): boolean {
  return isCovered.reduce((sum, one) => sum + one, 0) >= MIN_GENOME_BASES;
}

/**
 * Compares two aligned drafts window by window. They are one genome unless enough windows conflict.
 * Undefined if they are not homologous. For a short draft, the required numbers of bases are capped
 * at half of its length.
 */
function relationOf(
  { bases, isCovered, map }: Pairing,
  stronger: CoveredDraft,
): "same genome" | "other strain" | undefined {
  let [homologous, conflicting, differing] = [0, 0, 0];
  for (let start = 0; start < bases.length; start += WINDOW) {
    const end = Math.min(bases.length, start + WINDOW);
    let [matches, compared, differences] = [0, 0, 0];
    for (let i = start; i < end; i++) {
      if (map[i] === INSERTED) continue;
      const isMatch = bases[i] === stronger.draft.bases[map[i]];
      if (isMatch) matches++;
      if (!isCovered[i] || !stronger.isCovered[map[i]]) continue;
      compared++;
      if (!isMatch) differences++;
    }
    if (matches >= MIN_HOMOLOGOUS_IDENTITY * (end - start)) homologous += end - start;
    // A single difference may be a miscalled base, even where few bases were compared.
    if (differences < 2 || differences < MIN_CONFLICT_SHARE * compared) continue;
    conflicting += compared;
    differing += differences;
  }
  const isSecondStrain = conflicting >= Math.min(SECOND_STRAIN.bases, bases.length / 2) &&
    (conflicting >= SECOND_STRAIN.shareOfLength * bases.length ||
      differing >= SECOND_STRAIN.divergence * conflicting);
  if (homologous < Math.min(MIN_HOMOLOGOUS_BASES, bases.length / 2)) return;
  return isSecondStrain ? "other strain" : "same genome";
}

/**
 * The edits that copy into `onto` the stretches that only the paired draft has reads for, and that
 * no `earlier` edit touches. Between two strains, `mustContinue` requires the stretch to adjoin
 * sequence that both drafts share. Its reads are then those of `onto`'s strain, and went to the
 * other draft only because its reference fitted them better. Without `mustContinue`, a stretch
 * needs `MIN_GENOME_BASES` bases.
 */
function graftsOf(
  { bases, isCovered, map }: Pairing,
  onto: CoveredDraft,
  earlier: readonly Edit[],
  mustContinue: boolean,
): Edit[] {
  const isOwn = (i: number): boolean => isCovered[i] === 1 && !onto.isCovered[map[i]];
  const isShared = (from: number): boolean =>
    from >= 0 && from + WINDOW <= bases.length &&
    bases.subarray(from, from + WINDOW).every((base, i) =>
      onto.isCovered[map[from + i]] && base === onto.draft.bases[map[from + i]]
    );
  return runsWhere(bases.length, isOwn).flatMap(({ start, end }) => {
    if (mustContinue && !isShared(start - WINDOW) && !isShared(end)) return [];
    while (start < end && map[start] === INSERTED) start++;
    while (start < end && map[end - 1] === INSERTED) end--;
    const replaced = { start: map[start], end: map[end - 1] + 1 };
    const isFree = start < end && earlier.every((other) => overlapLength(other, replaced) < 0) &&
      !onto.isCovered.subarray(replaced.start, replaced.end).includes(1);
    const isWorthwhile = mustContinue || end - start >= MIN_GENOME_BASES;
    return isFree && isWorthwhile && onto.draft.editFor(replaced, bases.subarray(start, end)) || [];
  });
}
