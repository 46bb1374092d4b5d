import { MAX_RIVALS } from "../../../engine/alignment/whole/chaining/chain_selection.ts";
import { emptyList } from "../../../model/few.ts";
import type { Hit } from "../../../model/hit.ts";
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
  readsOfChunks: readonly Iterable<SearchedRead>[],
  context: SearchContext,
  onFound: OnFound,
): Promise<void> {
  const progress = new SearchProgress(tier, context);
  function* segmentsOfReads(reads: Iterable<SearchedRead>): Generator<Segment> {
    for (const read of reads) {
      progress.expect(read);
      for (const segment of segmentsToSearch(read, context)) yield segment;
    }
  }
  const [subjects, queries]: Pack[][] = [[], []];
  for (const reads of readsOfChunks) {
    const packs = packSegments(segmentsOfReads(reads), SEGMENTS_PER_PACK);
    (areLargerSide(packs, context) ? subjects : queries).push(...packs);
  }
  const onPack = (index: number): void =>
    progress.reach(index / (subjects.length + queries.length));

  if (subjects.length > 0) {
    const collector = new SeedCollector(context, onFound);
    await seedInReads(tier, subjects, context, (index, seeds) => {
      onPack(index);
      collector.add(subjects[index], seeds, 0);
    });
    collector.finish();
  }
  const crowded = await searchPacks(
    tier,
    queries,
    PACKED,
    context,
    onFound,
    (index) => onPack(subjects.length + index),
  );
  await searchPacks(tier, packSegments(crowded, 1), ALONE, context, onFound);
  progress.reach(1);
}

function segmentsToSearch(read: SearchedRead, { tiers }: SearchContext): Segment[] {
  const { length } = read;
  const { seedGuarantee } = tiers[0];
  const segments: Segment[] = [];
  const stretches = read.hasHits && seedGuarantee
    ? unsettledStretches(length, read.hits, seedGuarantee)
    : [{ queryStart: 1, queryEnd: length }];
  for (const stretch of stretches) {
    for (const { queryStart, queryEnd } of segmentsOf(stretch)) {
      segments.push({ read, queryStart, queryEnd });
    }
  }
  return segments;
}

function areLargerSide(packs: readonly Pack[], { reference }: SearchContext): boolean {
  const bases = packs.reduce((sum, { length }) => sum + length, 0);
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
  onPack?: (index: number) => void,
): Promise<Segment[]> {
  if (packs.length === 0) return [];
  const collector = new SeedCollector(context, onFound);
  await seedInReference(tier, packs, limits, context, (index, seeds) => {
    onPack?.(index);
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
      if (own.length === 0 && unlisted === 0) return;
      const segment = pack.segmentAt(index);
      const { read } = segment;
      const kept = bestSeeds(own, segment, read.length);
      const isCrowded = unlisted > 0 && unlisted >= RIVAL_SHARE * (kept[0]?.score ?? 0);
      if (isCrowded && canRetry) return void this.crowded.push(segment);
      if (kept.length === 0) return;
      if (!read.isSameAs(this.#open?.read)) this.finish();
      const open = this.#open ??= {
        read,
        bases: read.bases(),
        hits: emptyList(),
        isTruncated: false,
      };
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
