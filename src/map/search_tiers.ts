/**
 * Takes reads through the tiers of `map`, independently of threads and shards.
 *
 * A tier is one search; later tiers are slower and more sensitive. A read is settled, and skips the
 * remaining tiers, once it aligns so well that no better locus can have been missed.
 *
 * A tier's `finder` is "index" (our k-mer index), "seeds" (BLAST finds ungapped matches for our
 * aligner) or "plain" (BLAST aligns). Its `seedGuarantee` describes the exact matches that it
 * cannot miss. A hit is a match or alignment with a CIGAR, and a table holds one batch of reads and
 * their hits. `steps.realigner` is our aligner, absent if BLAST's alignments are kept.
 */

import { evalueOf } from "../engine/alignment/significance.ts";
import { passesThrough } from "../engine/alignment/whole/anchors.ts";
import { bestCredibleHit } from "../engine/policies/mapper/candidates.ts";
import { filterFew } from "../model/util/few.ts";
import { type Hit, isSamePlace } from "../model/sam/hit.ts";
import { SIGNIFICANT_EVALUE } from "../model/hsp.ts";
import { searchPlainly } from "./finders/blast/plain_search.ts";
import { searchForSeeds } from "./finders/blast/seed_search.ts";
import { searchKmerIndex } from "./finders/kmer_index/kmer_search.ts";
import type { ReadTable } from "./read_table.ts";
import type { Found, OnFound, SearchContext } from "./search_context.ts";
import type { SearchedRead } from "./searched_read.ts";
import { takesLength } from "./tiers/presets.ts";
import { isSettled, likelihoodOfMissed } from "./tiers/unsettled.ts";

/** Selects the reads of a table that a tier should search. */
export type ReadChoice = (table: ReadTable, tierIndex: number) => Iterable<SearchedRead>;

/**
 * Runs the given tiers in order. Each finds hits for the reads that `choose` selects, aligns them,
 * stores the alignments in the read's table, and marks the reads that are now settled.
 */
export async function searchTiers(
  tables: readonly ReadTable[],
  tierIndexes: readonly number[],
  context: SearchContext,
  choose: ReadChoice = (table, tierIndex) => readsLeftFor(table, tierIndex, context),
): Promise<void> {
  for (const index of tierIndexes) {
    const tier = context.tiers[index];
    const onFound: OnFound = (read, found) => {
      const hits = alignWithKnown(read, found, index, context);
      if (found.minErrorsOfMissed !== undefined) {
        read.unseenRivals = likelihoodOfMissed(read.length, hits, found.minErrorsOfMissed);
      }
      if (tier.seedGuarantee && isSettled(read.length, hits, tier.seedGuarantee, context.repeats)) {
        read.nextTier = context.tiers.length;
        if (tier.finder === "index") context.onProgress(read.copies);
      }
    };
    const reads = tables.map((table) => markedAsSearched(choose(table, index), index));
    if (tier.finder === "index") reads.forEach((some) => searchKmerIndex(some, context, onFound));
    else {
      const search = tier.finder === "seeds" ? searchForSeeds : searchPlainly;
      await search(tier, reads, context, onFound);
    }
  }
}

/**
 * The reads that a tier still has to search: unsettled ones within its range of lengths. A
 * last-resort tier (the slow translated search) also skips reads that have a confident hit.
 */
export function* readsLeftFor(
  table: ReadTable,
  tierIndex: number,
  context: SearchContext,
): Generator<SearchedRead> {
  const tier = context.tiers[tierIndex];
  for (const read of table.reads()) {
    if (read.nextTier > tierIndex || !takesLength(tier, read.length)) continue;
    if (!(tier.isLastResort && isConfidentlyPlaced(read, context))) yield read;
  }
}

/**
 * Whether the read has a hit that is good enough to report. A slow tier is judged by how many of a
 * sample of reads it places.
 */
export function isPlaced(read: SearchedRead, context: SearchContext): boolean {
  return bestOf(read.bases(), read.hits, context) !== undefined;
}

/**
 * Whether the read's best hit is too good to be random. The usual e-value cutoff is squared,
 * because one read in a thousand passes it by chance, and would then skip the last-resort tier.
 */
function isConfidentlyPlaced(read: SearchedRead, context: SearchContext): boolean {
  const [bases, { totalLength }] = [read.bases(), context.reference];
  const best = bestOf(bases, read.hits, context);
  return best !== undefined &&
    evalueOf(best, bases, bases.length, totalLength) <= SIGNIFICANT_EVALUE ** 2;
}

/** Yields the reads, and records in each that this tier has searched it. */
function* markedAsSearched(
  reads: Iterable<SearchedRead>,
  tierIndex: number,
): Generator<SearchedRead> {
  for (const read of reads) {
    read.nextTier = tierIndex + 1;
    yield read;
  }
}

/**
 * Aligns a tier's new hits together with the hits from earlier tiers, and stores and returns the
 * result. The tier is credited with the read if it found the first or a better locus.
 */
function alignWithKnown(
  read: SearchedRead,
  found: Found,
  tierIndex: number,
  context: SearchContext,
): Hit[] {
  const { bases } = found;
  const known = read.hits;
  const added = known.length === 0 ? found.hits : newHits(found, known, context);
  read.addLosses(found);
  if (added.length === 0) return known;
  const aligned = context.steps.align({ length: read.length, bases }, added, known);
  if (known.length === 0 || findsBetterLocus(bases, aligned.hits, known, context)) {
    read.placingTier = tierIndex;
  }
  read.addLosses(aligned);
  return read.hits = aligned.hits;
}

/**
 * Drops the hits that only rediscover an alignment from an earlier tier, which saves aligning the
 * same locus again. With our aligner, those are the hits that lie on the old alignment's path.
 * Translated hits, which have `notes`, are then always kept.
 */
function newHits({ bases, hits }: Found, known: readonly Hit[], { steps }: SearchContext): Hit[] {
  const duplicates = (hit: Hit, old: Hit): boolean =>
    steps.realigner
      ? !hit.notes && hit.queryStart >= old.queryStart && hit.queryEnd <= old.queryEnd &&
        passesThrough(old, hit, bases.length)
      : isSamePlace(old, hit);
  return filterFew(hits, (hit) => !known.some((old) => duplicates(hit, old)));
}

/**
 * Whether `known` had no credible hit, or the best of `hits` is at a locus not in `known`. It
 * decides which tier is credited with the read in the statistics.
 */
function findsBetterLocus(
  bases: Uint8Array,
  hits: readonly Hit[],
  known: readonly Hit[],
  context: SearchContext,
): boolean {
  if (bestOf(bases, known, context) === undefined) return true;
  const best = bestOf(bases, hits, context);
  return best !== undefined && !known.some((hit) => overlap(hit, best));
}

/** The best hit that is significant enough to report, if any. */
function bestOf(bases: Uint8Array, hits: readonly Hit[], context: SearchContext): Hit | undefined {
  const { reference, steps } = context;
  return bestCredibleHit(hits, bases, reference.totalLength, steps.realigner !== undefined);
}

/** Whether two hits share reference bases on the same strand, and so count as one locus. */
function overlap(a: Hit, b: Hit): boolean {
  return a.reference === b.reference && a.reverse === b.reverse && a.start <= b.end &&
    b.start <= a.end;
}
