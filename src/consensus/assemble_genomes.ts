/**
 * Builds one finished draft for each virus or segment in the sample.
 *
 * Terms:
 * - The panel is the set of reference sequences, which may be just one.
 * - A draft is a copy of a reference that the reads correct, round by round.
 * - A review is the result of one round for one draft: its pileup, base calls and proposed edits.
 * - The pool holds the reads that have been recruited to a draft. A read is placed if it aligns.
 * - The sketch is a table of the panel's k-mers, and the screen chooses references by them.
 * - A graft is an edit that copies a stretch of one draft into another.
 * - A draft's `referenceSpan` is its part that corresponds to the reference, without extensions.
 * - A position is covered if `minDepth` reads align over it. `MIN_GENOME_BASES` is the shortest
 *   covered length that is taken for more than a chance match with the host.
 */

import { copyBytes } from "../model/util/slab.ts";
import type { Run } from "../pipeline/run.ts";
import { Aligner } from "./alignment/aligner.ts";
import { scoreAtIdentity } from "./alignment/scoring.ts";
import { CALLED } from "./calling/statuses.ts";
import { Draft } from "./draft.ts";
import type { Panel } from "./inputs.ts";
import { distinctDrafts, MIN_GENOME_BASES } from "./panel/distinct_drafts.ts";
import { nearestReference } from "./panel/nearest_reference.ts";
import { PanelSketch } from "./panel/panel_sketch.ts";
import { MAX_DRAFT_BASES, PanelScreen } from "./panel/screen_panel.ts";
import { type AmpliconEnds, measureAmpliconEnds } from "./primers/amplicon_ends.ts";
import { addStatedSites } from "./primers/locate_primers.ts";
import type { Primer } from "./primers/primer.ts";
import { searchDistantReads } from "./reads/distant_reads.ts";
import { ReadPool } from "./reads/read_pool.ts";
import type { ReadStore } from "./reads/read_store.ts";
import { Refinement } from "./refinement.ts";
import type { Review, ReviewOptions } from "./review_draft.ts";
import type { MapOptions } from "./run_map.ts";
import { reverseComplementOf, runsWhere, withoutAmbiguity } from "./sequence.ts";

export interface Sample {
  readonly panel: Panel;
  readonly primers: readonly Primer[];
  readonly store: ReadStore;
  /** 2 for pairs. */
  readonly mates: number;
}

export interface Assembly {
  /** The last review of each draft, in the order of the panel. */
  readonly reviews: readonly Review[];
  readonly pool: ReadPool;
  readonly ampliconEnds: AmpliconEnds;
  readonly rounds: number;
  readonly hasConverged: boolean;
}

type Options = ReviewOptions & MapOptions;

/** After this many rounds, drafts are accurate enough to be compared with each other. */
const ROUNDS_BEFORE_MERGING = 3;
/**
 * Limits the merging of drafts, since two strains could exchange a stretch back and forth for ever.
 */
const MAX_MERGES = 8;
/** On a draft this near its reference, k-mers have found every read that BLAST would. */
const CLOSE_IDENTITY = 0.95;
/** Fewer covered bases may be one conserved stretch, whose identity says little about the rest. */
const MIN_BASES_FOR_IDENTITY = 5 * MIN_GENOME_BASES;

/**
 * Chooses references by their k-mers and refines a draft of each. Then looks for what those drafts
 * do not explain, first by k-mers and then with BLAST, and drops the drafts with too few called
 * bases.
 */
export async function assembleGenomes(
  sample: Sample,
  options: Options,
  run: Run,
): Promise<Assembly> {
  const { panel, primers, store } = sample;
  const { progress } = run.options;
  const sketch = panel.table.names.length > 1 ? new PanelSketch(panel) : undefined;
  const screen = sketch && await PanelScreen.of(panel, sketch, store);
  const pool = new ReadPool(store, options.minDepth);
  const refinement = new Refinement(
    pool,
    panel,
    primers,
    options,
    (round) => progress?.stage(`round ${round}`),
  );
  /** Adds drafts, refines all, and names each after its nearest reference. */
  const refineWith = async (drafts: readonly Draft[]): Promise<Review[]> => {
    refinement.add(drafts);
    const reviews = await convergeOnDistinct(refinement, options);
    return sketch && nameDrafts(reviews, refinement, panel, sketch)
      ? refinement.converge()
      : reviews;
  };
  // Starts drafts for what the known ones do not explain. A panel of one reference has no screen,
  // and that reference is chosen unless it already has a draft.
  const chooseDrafts = (known: readonly Review[]): Draft[] => {
    const taken = new Set(known.map(({ draft }) => draft.reference));
    const chosen = screen?.choose(genomesOf(known), taken, roomBeside(known)) ??
      (taken.has(0) ? [] : [0]);
    return chosen.map((reference) => newDraft(reference, sample));
  };

  let reviews = await refineWith(chooseDrafts([]));
  const further = chooseDrafts(reviews);
  if (further.length > 0) reviews = await refineWith(further);
  progress?.stage("searching for diverged reads");
  const untested = screen?.untested(genomesOf(reviews)) ?? [];
  const seeded = await seedFromDistantReads(
    refinement,
    reviews,
    untested,
    pool,
    sample,
    options,
    run,
  );
  if (seeded) reviews = await refineWith(seeded);
  if (!reviews.every(isPresent)) {
    refinement.keep(reviews.filter(isPresent).map(({ draft }) => draft));
    reviews = await refinement.converge();
  }
  return {
    reviews: reviews.sort((a, b) => a.draft.reference - b.draft.reference),
    pool,
    ampliconEnds: measureAmpliconEnds(refinement.drafts, pool.fragments),
    rounds: refinement.rounds,
    hasConverged: refinement.hasConverged,
  };
}

/** Whether a draft has enough called bases to show that its virus or segment is in the sample. */
function isPresent({ calls }: Review): boolean {
  return calls().statuses.filter((status) => status === CALLED).length >= MIN_GENOME_BASES;
}

/** The called sequence of each draft, with N where the reads give no base. */
function genomesOf(reviews: readonly Review[]): Uint8Array[] {
  return reviews.map(({ calls }) => calls().letters);
}

/** How many bases further drafts may have in all, within the limit of `MAX_DRAFT_BASES`. */
function roomBeside(reviews: readonly Review[]): number {
  return reviews.reduce((room, { draft }) => room - draft.bases.length, MAX_DRAFT_BASES);
}

/** A draft that copies a reference, with the primer sites that a BED file gives for it. */
function newDraft(reference: number, { panel, primers }: Sample): Draft {
  const draft = new Draft(reference, withoutAmbiguity(copyBytes(panel.bases(reference))));
  addStatedSites(draft, panel.table.names[reference], primers);
  return draft;
}

/**
 * Refines the drafts, and merges those of one genome, until neither changes anything. Several
 * related references can each attract a part of one virus's reads, which must yield one genome.
 */
async function convergeOnDistinct(
  refinement: Refinement,
  { minDepth }: Options,
): Promise<Review[]> {
  let reviews = await refinement.converge(
    refinement.drafts.length > 1 ? ROUNDS_BEFORE_MERGING : undefined,
  );
  for (let merges = 0; reviews.length > 1 && merges < MAX_MERGES; merges++) {
    const { redundant, grafts } = distinctDrafts(reviews, minDepth);
    const hasGrafts = [...grafts.values()].some(({ length }) => length > 0);
    if (refinement.hasConverged && redundant.length === 0 && !hasGrafts) break;
    refinement.keep(refinement.drafts.filter((draft) => !redundant.includes(draft)));
    refinement.revise(grafts);
    reviews = await refinement.converge();
  }
  return reviews;
}

/**
 * Maps the remaining reads with BLAST, to the uncovered parts of distant drafts and to the
 * `untested` references, which share too few k-mers with the reads to be judged by them. Copies the
 * bases of those reads into the drafts, so that the next round recruits them by k-mers. Returns the
 * new drafts (perhaps none), or undefined if nothing has changed.
 */
async function seedFromDistantReads(
  refinement: Refinement,
  reviews: readonly Review[],
  untested: readonly number[],
  pool: ReadPool,
  sample: Sample,
  options: Options,
  run: Run,
): Promise<Draft[] | undefined> {
  const { panel, mates } = sample;
  // A draft is open if BLAST may find reads for its gaps.
  const open = reviews.filter((review) => mayMissDistantReads(review, panel, options.minDepth));
  // With no open draft, only reads that have no placement at all can show a further virus.
  const reads = open.length > 0
    ? pool.poorlyPlacedReads
    : untested.length > 0
    ? pool.unplacedReads
    : 0;
  if (reads < options.minDepth) return;
  const targets = [...open.map(({ draft }) => draft.bases), ...untested.map(panel.bases)];
  const found = await searchDistantReads(targets, pool, mates, options, run);

  const edits = new Map(
    found.filter(({ target }) => target < open.length).map(({ target, edits }) => {
      const { draft, pileup } = open[target];
      return [draft, edits((position) => pileup.aligned[position] < options.minDepth)];
    }),
  );
  refinement.revise(edits);
  // The targets after the open drafts are references. Those that reads cover become drafts.
  let room = roomBeside(reviews);
  const added = found.filter(({ target, coveredBases }) =>
    target >= open.length && coveredBases >= MIN_GENOME_BASES
  )
    .sort((a, b) => b.coveredBases - a.coveredBases)
    .filter(({ target }) => (room -= targets[target].length) >= 0)
    .map(({ target, edits }) => {
      const draft = newDraft(untested[target - open.length], sample);
      draft.revise(edits(() => true));
      return draft;
    });
  return added.length > 0 || [...edits.values()].some(({ length }) => length > 0)
    ? added
    : undefined;
}

/**
 * Whether a draft has a gap in its coverage, and is not known to be close to its reference. The gap
 * may then be sequence too diverged for k-mers, which is worth a BLAST search.
 */
function mayMissDistantReads({ draft, pileup }: Review, panel: Panel, minDepth: number): boolean {
  const { bases } = draft;
  const covered = runsWhere(bases.length, (position) => pileup.aligned[position] >= minDepth);
  const coveredBases = covered.reduce((sum, { start, end }) => sum + end - start, 0);
  if (bases.length - coveredBases < MIN_GENOME_BASES) return false;
  const aligner = new Aligner([panel.bases(draft.reference)]);
  const score = covered.reduce(
    (sum, { start, end }) =>
      sum + Math.max(0, aligner.alignCollinear(bases.subarray(start, end))?.score ?? 0),
    0,
  );
  return coveredBases < MIN_BASES_FOR_IDENTITY ||
    score < scoreAtIdentity(CLOSE_IDENTITY) * coveredBases;
}

/**
 * Assigns each draft its nearest reference in the panel, and reverse-complements the draft if it
 * lies on that reference's other strand. Returns whether any draft was reverse-complemented. The
 * output is named after that reference and compared with it, and the one that the draft started
 * from may not be the nearest.
 */
function nameDrafts(
  reviews: readonly Review[],
  refinement: Refinement,
  panel: Panel,
  sketch: PanelSketch,
): boolean {
  let hasTurned = false;
  for (const { draft, calls } of reviews.filter(isPresent)) {
    const taken = new Set(
      refinement.drafts.filter((other) => other !== draft).map(({ reference }) => reference),
    );
    const { reference, isReverse } = nearestReference(
      calls().letters,
      draft.reference,
      taken,
      panel,
      sketch,
    );
    draft.reference = reference;
    if (!isReverse) continue;
    const { bases, referenceSpan: { start, end } } = draft;
    draft.primerSites = [];
    refinement.revise(
      new Map([[draft, [{ start: 0, end: bases.length, bases: reverseComplementOf(bases) }]]]),
    );
    draft.referenceSpan = { start: bases.length - end, end: bases.length - start };
    hasTurned = true;
  }
  return hasTurned;
}
