/**
 * The rounds of `consensus`: align the reads to the drafts (the working sequences), review the
 * differences, edit the drafts, and repeat.
 *
 * Terms:
 * - A fragment is a read or a read pair. Its candidates are all of its alignments, and its
 *   placements are those chosen as evidence.
 * - A fragment is stale if an edit may have changed its alignment.
 * - An interval is unsettled if fragments were realigned there in this round.
 * - A review is the result of one round for one draft: its pileup, base calls and proposed edits.
 * - The store holds all reads. To recruit one is to move it to the pool, the fragments in use.
 * - The panel is the set of reference sequences.
 */

import { decodeText } from "../model/util/ascii.ts";
import { Aligner } from "./alignment/aligner.ts";
import { KmerFilter } from "./alignment/kmer_filter.ts";
import { ErrorModel } from "./calling/error_model.ts";
import { DraftPileup } from "./calling/pileup.ts";
import type { Draft, Edit, Revision } from "./draft.ts";
import type { Panel } from "./inputs.ts";
import { measureAmpliconEnds } from "./primers/amplicon_ends.ts";
import { locatePrimers } from "./primers/locate_primers.ts";
import type { Primer } from "./primers/primer.ts";
import { Adapters } from "./reads/adapters.ts";
import type { Fragment, Placement } from "./reads/fragment.ts";
import { alignFragment, placeFragments } from "./reads/place_fragments.ts";
import type { ReadPool } from "./reads/read_pool.ts";
import { type Review, reviewDraft, type ReviewOptions } from "./review_draft.ts";
import { type Interval, mergeIntervals, overlapsAny } from "./sequence.ts";

/** With reads of 150 bases, a round adds about 100 to each side of a gap. */
export const MAX_ROUNDS = 100;
/** An edit this close to the end of an alignment may let it extend. */
const EDIT_REACH = 20;

/**
 * The drafts of a sample and its reads on them. Only the reads that an edit may affect are
 * realigned.
 */
export class Refinement {
  drafts: Draft[] = [];
  rounds = 0;
  /** False if the last call of `converge` ran out of rounds. */
  hasConverged = true;
  readonly #pool: ReadPool;
  readonly #panel: Panel;
  readonly #primers: readonly Primer[];
  readonly #options: ReviewOptions;
  readonly #onRound: (round: number) => void;
  /** The fragments to align again. */
  #stale = new Set<Fragment>();
  /** The sequence that is new since the store was last scanned. Undefined if all of it is. */
  #newSequences: Uint8Array[] | undefined;
  #isAmplicons = false;

  constructor(
    pool: ReadPool,
    panel: Panel,
    primers: readonly Primer[],
    options: ReviewOptions,
    onRound: (round: number) => void,
  ) {
    this.#pool = pool;
    this.#panel = panel;
    this.#primers = primers;
    this.#options = options;
    this.#onRound = onRound;
  }

  /**
   * Runs rounds until no draft changes, or for `maxRounds`. Returns the last review of each draft.
   * The drafts are edited in place, and `rounds` and `hasConverged` are updated.
   */
  async converge(maxRounds = MAX_ROUNDS): Promise<Review[]> {
    const seen = new Set<string>();
    for (let round = 1; this.drafts.length > 0; round++) {
      this.#onRound(++this.rounds);
      const aligner = new Aligner(this.drafts.map(({ bases }) => bases));
      const moved = await this.#alignReads(aligner);
      const review = this.#prepareReview(aligner);
      // Stop when the drafts repeat, as they would cycle for ever. Bases that alternate become N.
      const state = this.drafts.map(({ bases }) => decodeText(bases)).join();
      const isLast = seen.has(state) || round === maxRounds;
      seen.add(state);
      // For speed, review only the unsettled intervals, and everything once those need no edit.
      let reviews = isLast || round === 1 ? [] : review(unsettledIntervals(moved));
      if (!reviews.some(hasEdits)) reviews = review();
      this.hasConverged = round < maxRounds || !reviews.some(hasEdits);
      if (isLast || !reviews.some(hasEdits)) return reviews;
      this.revise(new Map(reviews.map(({ draft, edits }) => [draft, edits])));
    }
    return [];
  }

  /** Adds drafts, for which all reads then compete anew. */
  add(drafts: readonly Draft[]): void {
    if (drafts.length === 0) return;
    this.drafts.push(...drafts);
    this.#stale = new Set(this.#pool.fragments);
    this.#newSequences = undefined;
  }

  /** Keeps only these drafts. The reads of the others are aligned again. */
  keep(drafts: readonly Draft[]): void {
    this.drafts = [...drafts];
    for (const fragment of this.#pool.fragments) {
      if (fragment.candidates.some(({ draft }) => !drafts.includes(draft))) {
        this.#stale.add(fragment);
      }
    }
  }

  /**
   * Applies edits. The reads over them, and any that share a k-mer with the new bases, become
   * stale. The alignments of the others are only shifted to the new coordinates.
   */
  revise(edits: ReadonlyMap<Draft, readonly Edit[]>): void {
    const revisions = new Map<Draft, Revision>();
    for (const [draft, own] of edits) if (own.length > 0) revisions.set(draft, draft.revise(own));
    if (revisions.size === 0) return;
    const newSequences = [...revisions.values()].flatMap((revision) => revision.newSequences);
    this.#newSequences = this.#newSequences?.concat(newSequences);
    const filter = new KmerFilter(newSequences);
    for (const fragment of this.#pool.fragments) {
      const isEdited = fragment.candidates.some(({ draft, start, end }) =>
        overlapsAny(revisions.get(draft)?.edits ?? [], {
          start: start - EDIT_REACH,
          end: end + EDIT_REACH,
        })
      );
      if (isEdited || fragment.reads.some(({ bases }) => filter.mayShareKmer(bases))) {
        this.#stale.add(fragment);
      } else liftFragment(fragment, revisions);
    }
  }

  /**
   * Recruits reads, and brings all placements up to date. Returns the fragments that were placed
   * anew. It also searches the drafts for primers without a site. A new site changes which bases
   * are evidence, so all fragments are then placed anew.
   */
  async #alignReads(aligner: Aligner): Promise<Fragment[]> {
    const { drafts } = this;
    const pool = this.#pool;
    if (this.#newSequences?.length !== 0) {
      const filter = this.#newSequences && new KmerFilter(this.#newSequences);
      for (const fragment of await pool.recruit(drafts, aligner, filter)) this.#stale.add(fragment);
      this.#newSequences = [];
    }
    const hasNewSites =
      drafts.filter((draft) => locatePrimers(draft, this.#primers).length > 0).length > 0;
    for (const fragment of this.#stale) alignFragment(fragment, drafts, aligner);
    const moved = hasNewSites ? pool.fragments : [...this.#stale];
    placeFragments(moved, pool.fragments);
    this.#stale = new Set();
    // The library type is measured again only when most placements are new.
    if (2 * moved.length > pool.fragments.length) {
      this.#isAmplicons = this.#primers.length > 0 ||
        measureAmpliconEnds(drafts, pool.fragments).isAmplicons;
    }
    return moved;
  }

  /**
   * Builds the pileups and the error model. Returns a function that reviews the given intervals of
   * each draft or, without an argument, the whole of every draft.
   */
  #prepareReview(aligner: Aligner): (unsettled?: Map<Draft, Interval[]>) => Review[] {
    const { drafts } = this;
    const placements = new Map(drafts.map((draft) => [draft, [] as Placement[]]));
    for (const fragment of this.#pool.fragments) {
      for (const placement of fragment.placements) placements.get(placement.draft)!.push(placement);
    }
    const pileups = drafts.map((draft) => new DraftPileup(draft.bases, placements.get(draft)!));
    const errors = new ErrorModel(pileups);
    let adapters: Adapters | undefined;
    return (unsettled) =>
      drafts.flatMap((draft, target) => {
        const intervals = unsettled
          ? unsettled.get(draft)
          : [{ start: 0, end: draft.bases.length }];
        return intervals === undefined
          ? []
          : reviewDraft(draft, placements.get(draft)!, intervals, {
            ...this.#options,
            pileup: pileups[target],
            errors,
            aligner,
            target,
            adapters: () => adapters ??= new Adapters([...placements.values()].flat()),
            isAmplicons: this.#isAmplicons,
            reference: this.#panel.bases(draft.reference),
          });
      });
  }
}

function hasEdits({ edits }: Review): boolean {
  return edits.length > 0;
}

/** The parts of each draft on which these fragments lie. Elsewhere, nothing has changed. */
function unsettledIntervals(fragments: readonly Fragment[]): Map<Draft, Interval[]> {
  const byDraft = Map.groupBy(
    fragments.flatMap(({ candidates }) => candidates),
    ({ draft }) => draft,
  );
  return new Map([...byDraft].map(([draft, candidates]) => [draft, mergeIntervals(candidates)]));
}

/**
 * Moves the alignments of a fragment that no edit touches to the edited draft's coordinates, which
 * spares realigning it.
 */
function liftFragment(
  { candidates, placements }: Fragment,
  revisions: ReadonlyMap<Draft, Revision>,
): void {
  const shiftOf = ({ draft, start }: { draft: Draft; start: number }): number =>
    (revisions.get(draft)?.lift(start) ?? start) - start;
  for (const candidate of candidates) {
    const shift = shiftOf(candidate);
    candidate.start += shift;
    candidate.end += shift;
  }
  for (const placement of placements) {
    const shift = shiftOf(placement);
    placement.start += shift;
    placement.end += shift;
    placement.evidenceStart += shift;
    placement.evidenceEnd += shift;
  }
}
