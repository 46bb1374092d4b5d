/**
 * Uses BLAST to find seeds (ungapped matches), which our own aligner then completes. Reads are cut
 * into segments, and the segments are concatenated into packs to reduce BLAST's overhead. BLAST
 * limits the hits per pack, so a repetitive read can displace the hits of others. Segments that may
 * have lost hits this way are called crowded, and are searched again alone.
 *
 * A tier is one of the successive searches of `map`. A hit is a seed or an alignment with a CIGAR.
 * A rival is another locus for the same bases of a read. A read is truncated if a limit may have
 * hidden rivals, which lowers its MAPQ.
 */

import { emptyList } from "../../../model/util/few.ts";
import type { Hit } from "../../../model/sam/hit.ts";
import type { OnFound, SearchContext } from "../../search_context.ts";
import type { SearchedRead } from "../../searched_read.ts";
import type { Tier } from "../../tiers/presets.ts";
import { unsettledStretches } from "../../tiers/unsettled.ts";
import { bestSeeds, lostRival, type ScoredSeed, segmentsOf } from "../seeds.ts";
import { type Pack, packSegments, type Segment, splitBySegment } from "./packs.ts";
import { SearchProgress } from "./search_progress.ts";
import { seedInReads, seedInReference } from "./seed_calls.ts";
import {
  type Limits,
  MAX_QUERY_BASES,
  MAX_QUERY_SEQUENCES,
  MIN_DATABASE_BASES,
  PACKED_LIMITS,
  RIVAL_FRACTION,
  SEGMENTS_PER_PACK,
  SINGLE_LIMITS,
} from "./thresholds.ts";

/**
 * Runs one tier's seed search, and passes each read's hits to `onFound`. This is several times
 * faster than having BLAST align. A pack never mixes chunks (batches of reads), so a chunk's
 * results do not depend on which others are searched with it.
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
    (shouldBeDatabase(packs, context) ? subjects : queries).push(...packs);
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
    PACKED_LIMITS,
    context,
    onFound,
    (index) => onPack(subjects.length + index),
  );
  await searchPacks(tier, packSegments(crowded, 1), SINGLE_LIMITS, context, onFound);
  progress.reach(1);
}

/**
 * The segments of a read to give to BLAST. Stretches that the first tier aligned so well that it
 * cannot have missed a better locus are left out, to save time. `seedGuarantee` describes the exact
 * matches that the first tier always finds.
 */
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

/**
 * Whether it is faster to make the packs the database, with the reference as the query. BLAST
 * indexes its query and scans its database, so the smaller input should be the query. The packs
 * must also be long enough to repay writing a database. The reference must be short, because each
 * call indexes it again, and have few sequences, because nothing then limits a read's seeds.
 */
function shouldBeDatabase(packs: readonly Pack[], { reference }: SearchContext): boolean {
  const bases = packs.reduce((sum, { length }) => sum + length, 0);
  return bases >= Math.max(MIN_DATABASE_BASES, reference.totalLength) &&
    reference.totalLength <= MAX_QUERY_BASES && reference.names.length <= MAX_QUERY_SEQUENCES;
}

/**
 * Searches with the packs as queries, and returns the crowded segments to search again. `onPack`
 * receives the index of each pack that has seeds, for the progress display.
 */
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
    collector.add(packs[index], seeds, bestUnlisted(seeds, limits), limits === PACKED_LIMITS);
  });
  collector.finish();
  return collector.crowded;
}

/**
 * Collects the seeds of each read, and reports them once it is complete. The segments of a long
 * read arrive consecutively, possibly in several packs.
 */
class SeedCollector {
  readonly crowded: Segment[] = [];
  readonly #context: SearchContext;
  readonly #onFound: OnFound;
  #current:
    | { read: SearchedRead; bases: Uint8Array; hits: Hit[]; isTruncated: boolean }
    | undefined;

  constructor(context: SearchContext, onFound: OnFound) {
    this.#context = context;
    this.#onFound = onFound;
  }

  /**
   * Adds the best seeds of each segment of a pack. `unlisted` is the highest score that BLAST's
   * limits may have cut off. A crowded segment is set aside if `canRetry`; otherwise its read is
   * marked as truncated, as it is when a rival is not among the seeds kept. Each seed becomes an
   * ungapped hit here and is extended later. A new read causes the previous one to be reported.
   */
  add(pack: Pack, seeds: readonly ScoredSeed[], unlisted: number, canRetry = false): void {
    splitBySegment(pack, seeds).forEach((own, index) => {
      if (own.length === 0 && unlisted === 0) return;
      const segment = pack.segmentAt(index);
      const { read } = segment;
      const kept = bestSeeds(own, segment, read.length);
      // A seed that was cut off matters only if it could score `RIVAL_FRACTION` of the best.
      const isCrowded = unlisted > 0 && unlisted >= RIVAL_FRACTION * (kept[0]?.score ?? 0);
      if (isCrowded && canRetry) return void this.crowded.push(segment);
      if (kept.length === 0) return;
      if (!read.isSameAs(this.#current?.read)) this.finish();
      const current = this.#current ??= {
        read,
        bases: read.bases(),
        hits: emptyList(),
        isTruncated: false,
      };
      current.isTruncated ||= isCrowded || lostRival(kept, own);
      for (const seed of kept) {
        current.hits.push(this.#context.steps.realigner!.traceSeed(current.bases, seed));
      }
    });
  }

  /**
   * Passes the hits collected for the current read, if any, to `onFound`. Called when the next
   * read's seeds begin, and after the last pack.
   */
  finish(): void {
    if (this.#current) this.#onFound(this.#current.read, this.#current);
    this.#current = undefined;
  }
}

/**
 * The highest score of any HSP that BLAST's limits may have cut off, or 0 if no limit was reached.
 * BLAST lists subjects, and the HSPs of each, best first, so the last one listed is the bound.
 * `seeds` are those of one pack; the result decides which of its segments are crowded.
 */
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
