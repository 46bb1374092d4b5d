import { MAX_RIVALS } from "../../../engine/alignment/whole/chain_selection.ts";
import { type Hit, querySpan } from "../../../model/hit.ts";
import type { OnFound, SearchContext } from "../../search_context.ts";
import type { SearchedRead } from "../../searched_read.ts";
import type { Tier } from "../../tiers/presets.ts";
import { unsettledStretches } from "../../tiers/unsettled.ts";
import { bestSeeds, lostRival, type ScoredSeed, segmentsOf } from "../seeds.ts";
import { type Pack, packSegments, type Segment, shareOut } from "./packs.ts";
import { SearchProgress } from "./search_progress.ts";
import { type Limits, seedInReads, seedInReference } from "./seed_calls.ts";

const SEGMENTS_PER_PACK = 32;
/** Far more than ordinary reads reach. Those that do are searched again, alone. */
const PACKED: Limits = { subjects: 256, hsps: 4000 };
const ALONE: Limits = { subjects: MAX_RIVALS, hsps: 2 * MAX_RIVALS };
/** What a limit cut off matters where it scores this share of a segment's best seed. */
const RIVAL_SHARE = 0.7;
/** Fewer bases of reads than this are searched before a database of them is made. */
const MIN_DATABASE_BASES = 200_000;
/** With the reference as the query, no limit bounds a read's seeds, so there must be few sequences. */
const MAX_QUERY_SEQUENCES = 32;
const MAX_QUERY_BASES = 500_000;

/**
 * Has BLAST find only seeds, which is several times as fast as aligning. No pack holds reads of two
 * chunks, so what a chunk gets does not depend on which others are searched with it.
 */
export async function searchForSeeds(
  tier: Tier,
  readsOfChunks: readonly SearchedRead[][],
  context: SearchContext,
  onFound: OnFound,
): Promise<void> {
  const chunks = readsOfChunks.map((reads) => {
    const segments = reads.flatMap((read) => segmentsToSearch(read, context));
    const packs = packSegments(segments, SEGMENTS_PER_PACK);
    return { reads, packs, isSubject: areLargerSide(segments, context) };
  });
  const [subjects, queries] = [true, false].map((isSubject) => {
    const side = chunks.filter((chunk) => chunk.isSubject === isSubject);
    const progress = new SearchProgress(tier, side.flatMap(({ reads }) => reads), context);
    return { packs: side.flatMap(({ packs }) => packs), progress };
  });

  if (subjects.packs.length > 0) {
    const collector = new SeedCollector(context, onFound);
    await seedInReads(tier, subjects.packs, context, (index, seeds) => {
      subjects.progress.reach(subjects.packs[index].segments[0].read);
      collector.add(subjects.packs[index], seeds, 0);
    });
    collector.finish();
  }
  subjects.progress.reach(undefined);

  const { packs, progress } = queries;
  const crowded = await searchPacks(tier, packs, PACKED, context, onFound, progress);
  await searchPacks(tier, packSegments(crowded, 1), ALONE, context, onFound);
  progress.reach(undefined);
}

function segmentsToSearch(read: SearchedRead, { tiers }: SearchContext): Segment[] {
  const { length } = read;
  const { sureWords } = tiers[0];
  const stretches = read.hasHits && sureWords
    ? unsettledStretches(length, read.hits, sureWords)
    : [{ queryStart: 1, queryEnd: length }];
  return stretches.flatMap(segmentsOf).map(({ queryStart, queryEnd }) => ({
    read,
    queryStart,
    queryEnd,
  }));
}

function areLargerSide(segments: readonly Segment[], { reference }: SearchContext): boolean {
  const bases = segments.reduce((sum, segment) => sum + querySpan(segment), 0);
  return bases >= Math.max(MIN_DATABASE_BASES, reference.totalLength) &&
    reference.totalLength <= MAX_QUERY_BASES && reference.names.length <= MAX_QUERY_SEQUENCES;
}

/** Returns the segments that others have crowded out of their pack. */
async function searchPacks(
  tier: Tier,
  packs: readonly Pack[],
  limits: Limits,
  context: SearchContext,
  onFound: OnFound,
  progress?: SearchProgress,
): Promise<Segment[]> {
  if (packs.length === 0) return [];
  const collector = new SeedCollector(context, onFound);
  await seedInReference(tier, packs, limits, context, (index, seeds) => {
    progress?.reach(packs[index].segments[0].read);
    collector.add(packs[index], seeds, bestUnlisted(seeds, limits), limits === PACKED);
  });
  collector.finish();
  return collector.crowded;
}

/** Gathers the seeds of each read. The segments of a long one follow one another, through several packs. */
class SeedCollector {
  readonly crowded: Segment[] = [];
  readonly #context: SearchContext;
  readonly #onFound: OnFound;
  #open: { read: SearchedRead; bases: Uint8Array; hits: Hit[]; isTruncated: boolean } | undefined;

  constructor(context: SearchContext, onFound: OnFound) {
    this.#context = context;
    this.#onFound = onFound;
  }

  /** `unlisted` is the best score that a limit may have left out. */
  add(pack: Pack, seeds: readonly ScoredSeed[], unlisted: number, canRetry = false): void {
    shareOut(pack, seeds).forEach((own, index) => {
      const segment = pack.segments[index];
      const { read } = segment;
      const kept = bestSeeds(own, segment, read.length);
      const isCrowded = unlisted > 0 && unlisted >= RIVAL_SHARE * (kept[0]?.score ?? 0);
      if (isCrowded && canRetry) return void this.crowded.push(segment);
      if (kept.length === 0) return;
      if (this.#open?.read !== read) this.finish();
      const open = this.#open ??= { read, bases: read.bases(), hits: [], isTruncated: false };
      open.isTruncated ||= isCrowded || lostRival(kept, own);
      for (const seed of kept) {
        open.hits.push(this.#context.steps.realigner!.traceSeed(open.bases, seed));
      }
    });
  }

  finish(): void {
    if (this.#open) this.#onFound(this.#open.read, this.#open);
    this.#open = undefined;
  }
}

/** The most that an HSP can score which a limit left out; 0 if none was reached. The best come first. */
function bestUnlisted(seeds: readonly ScoredSeed[], limits: Limits): number {
  let [best, subjects, first] = [0, 0, 0];
  for (let i = 0; i < seeds.length; i++) {
    if (i === 0 || seeds[i].reference !== seeds[i - 1].reference) {
      subjects++;
      first = i;
    }
    if (i - first + 1 === limits.hsps) best = Math.max(best, seeds[i].score);
  }
  return subjects >= limits.subjects ? Math.max(best, seeds[first].score) : best;
}
