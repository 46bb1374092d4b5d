/** The way of a read through `map`, up to its policy. It knows nothing of threads or shards. */

import { evalueOf } from "../engine/alignment/significance.ts";
import { passesThrough } from "../engine/alignment/whole/anchors.ts";
import { bestCredibleHit } from "../engine/policies/mapper/candidates.ts";
import { filterFew } from "../model/few.ts";
import { type Hit, isSamePlace } from "../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../model/hsp.ts";
import { searchPlainly } from "./finders/blast/plain_search.ts";
import { searchForSeeds } from "./finders/blast/seed_search.ts";
import { searchKmerIndex } from "./finders/kmer_index/kmer_search.ts";
import type { ReadTable } from "./read_table.ts";
import type { Found, OnFound, SearchContext } from "./search_context.ts";
import type { SearchedRead } from "./searched_read.ts";
import { takesLength } from "./tiers/presets.ts";
import { isSettled, weightOfUnseen } from "./tiers/unsettled.ts";

/** Gives the reads of a table that a tier is to search. */
export type ReadChoice = (table: ReadTable, tierIndex: number) => Iterable<SearchedRead>;

/** For each of the tiers in turn: find seeds, chain and align them, and see whether that settles the read. */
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
      if (found.errorsOfUnseen !== undefined) {
        read.unseenRivals = weightOfUnseen(read.length, hits, found.errorsOfUnseen);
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

export function* readsLeftFor(
  table: ReadTable,
  tierIndex: number,
  context: SearchContext,
): Generator<SearchedRead> {
  const tier = context.tiers[tierIndex];
  for (const read of table.reads()) {
    if (read.nextTier > tierIndex || !takesLength(tier, read.length)) continue;
    if (!(tier.isLastResort && isSurelyPlaced(read, context))) yield read;
  }
}

export function isPlaced(read: SearchedRead, context: SearchContext): boolean {
  return bestOf(read.bases(), read.hits, context) !== undefined;
}

/** One read in a thousand has a random hit that counts as significant, and could hide its place. */
function isSurelyPlaced(read: SearchedRead, context: SearchContext): boolean {
  const [bases, { totalLength }] = [read.bases(), context.reference];
  const best = bestOf(bases, read.hits, context);
  return best !== undefined &&
    evalueOf(best, bases, bases.length, totalLength) <= SIGNIFICANT_EVALUE ** 2;
}

function* markedAsSearched(
  reads: Iterable<SearchedRead>,
  tierIndex: number,
): Generator<SearchedRead> {
  for (const read of reads) {
    read.nextTier = tierIndex + 1;
    yield read;
  }
}

/** Aligns what a tier has found together with what earlier ones did, and stores the result. */
function alignWithKnown(
  read: SearchedRead,
  found: Found,
  tierIndex: number,
  context: SearchContext,
): Hit[] {
  const { bases } = found;
  const known = read.hits;
  const news = known.length === 0 ? found.hits : newHits(found, known, context);
  read.addLosses(found);
  if (news.length === 0) return known;
  const aligned = context.steps.align({ length: read.length, bases }, news, known);
  if (known.length === 0 || findsBetterLocus(bases, aligned.hits, known, context)) {
    read.placingTier = tierIndex;
  }
  read.addLosses(aligned);
  return read.hits = aligned.hits;
}

/** A later tier finds the loci of an earlier one again. */
function newHits({ bases, hits }: Found, known: readonly Hit[], { steps }: SearchContext): Hit[] {
  const repeats = (hit: Hit, old: Hit): boolean =>
    steps.realigner
      ? !hit.notes && hit.queryStart >= old.queryStart && hit.queryEnd <= old.queryEnd &&
        passesThrough(old, hit, bases.length)
      : isSamePlace(old, hit);
  return filterFew(hits, (hit) => !known.some((old) => repeats(hit, old)));
}

/** Whether `hits` give the read a locus where `known` gave it none, or another. */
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

function bestOf(bases: Uint8Array, hits: readonly Hit[], context: SearchContext): Hit | undefined {
  const { reference, steps } = context;
  return bestCredibleHit(hits, bases, reference.totalLength, steps.realigner !== undefined);
}

function overlap(a: Hit, b: Hit): boolean {
  return a.reference === b.reference && a.reverse === b.reverse && a.start <= b.end &&
    b.start <= a.end;
}
