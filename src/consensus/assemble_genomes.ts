/** From the reads and the panel to one finished draft for each virus or segment of the sample. */

import { copyBytes } from "../model/slab.ts";
import type { Run } from "../pipeline/run.ts";
import { Aligner } from "./alignment/aligner.ts";
import { scoreAtIdentity } from "./alignment/scoring.ts";
import { CALLED } from "./calling/call_bases.ts";
import { Draft } from "./draft.ts";
import type { Panel } from "./inputs.ts";
import { distinctDrafts, MIN_GENOME_BASES } from "./panel/distinct_drafts.ts";
import { nearestReference } from "./panel/nearest_reference.ts";
import { PanelSketch } from "./panel/panel_sketch.ts";
import { MAX_DRAFT_BASES, screenPanel } from "./panel/screen_panel.ts";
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
/** Two strains could pass a stretch back and forth for ever. */
const MAX_MERGES = 8;
/** On a draft this near its reference, k-mers have found every read that BLAST would. */
const CLOSE_IDENTITY = 0.95;

export async function assembleGenomes(
  sample: Sample,
  options: Options,
  run: Run,
): Promise<Assembly> {
  const { panel, primers, store } = sample;
  const { progress } = run.options;
  const sketch = panel.table.names.length > 1 ? new PanelSketch(panel) : undefined;
  const { chosen, untested } = sketch
    ? await screenPanel(panel, sketch, store)
    : { chosen: [0], untested: [] };
  const pool = new ReadPool(store, options.minDepth);
  const drafts = chosen.map((reference) => newDraft(reference, sample));
  const refinement = new Refinement(
    drafts,
    pool,
    panel.table,
    primers,
    options,
    (round) => progress?.stage(`round ${round}`),
  );

  let reviews = await convergeOnDistinct(refinement, options);
  progress?.stage("searching for diverged reads");
  if (await seedFromDistantReads(refinement, reviews, untested, pool, sample, options, run)) {
    reviews = await convergeOnDistinct(refinement, options);
  }
  const present = reviews.filter(({ calls }) =>
    calls().statuses.filter((status) => status === CALLED).length >= MIN_GENOME_BASES
  );
  if (present.length < reviews.length) {
    refinement.keep(present.map(({ draft }) => draft));
    reviews = await refinement.converge();
  }
  if (sketch && nameDrafts(reviews, refinement, panel, sketch)) {
    reviews = await refinement.converge();
  }
  reviews.sort((a, b) => a.draft.reference - b.draft.reference);
  const ampliconEnds = measureAmpliconEnds(refinement.drafts, pool.fragments);
  return {
    reviews,
    pool,
    ampliconEnds,
    rounds: refinement.rounds,
    hasConverged: refinement.hasConverged,
  };
}

function newDraft(reference: number, { panel, primers }: Sample): Draft {
  const draft = new Draft(reference, withoutAmbiguity(copyBytes(panel.bases(reference))));
  addStatedSites(draft, panel.table.names[reference], primers);
  return draft;
}

/** Refines the drafts, and merges those of one genome, until neither changes anything. */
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
 * Lets BLAST place the reads that are left: on the uncovered parts of distant drafts, and on the
 * references that k-mers could not test. Returns whether that changed or added a draft.
 */
async function seedFromDistantReads(
  refinement: Refinement,
  reviews: readonly Review[],
  untested: readonly number[],
  pool: ReadPool,
  sample: Sample,
  options: Options,
  run: Run,
): Promise<boolean> {
  const { panel, mates } = sample;
  const open = reviews.filter((review) => mayLackDistantReads(review, panel, options.minDepth));
  if (open.length + untested.length === 0 || pool.unplacedReads < options.minDepth) return false;
  const targets = [...open.map(({ draft }) => draft.bases), ...untested.map(panel.bases)];
  const found = await searchDistantReads(targets, pool, mates, options, run);

  const edits = new Map(
    found.filter(({ target }) => target < open.length).map(({ target, edits }) => {
      const { draft, pileup } = open[target];
      return [draft, edits((position) => pileup.aligned[position] < options.minDepth)];
    }),
  );
  refinement.revise(edits);
  let room = MAX_DRAFT_BASES - reviews.reduce((sum, { draft }) => sum + draft.bases.length, 0);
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
  refinement.add(added);
  return added.length > 0 || [...edits.values()].some(({ length }) => length > 0);
}

/** Whether a draft has a gap in its coverage, and is not known to be close to its reference. */
function mayLackDistantReads({ draft, pileup }: Review, panel: Panel, minDepth: number): boolean {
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
  return coveredBases < 5 * MIN_GENOME_BASES ||
    score < scoreAtIdentity(CLOSE_IDENTITY) * coveredBases;
}

/** Gives each draft its nearest reference, the best supported first. Returns whether one changed strand. */
function nameDrafts(
  reviews: readonly Review[],
  refinement: Refinement,
  panel: Panel,
  sketch: PanelSketch,
): boolean {
  let hasTurned = false;
  for (const { draft, calls } of reviews) {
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
