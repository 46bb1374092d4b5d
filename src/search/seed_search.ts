import { MAX_RIVALS } from "../engine/alignment/whole/chain_selection.ts";
import { firstIndex } from "../engine/policies/first_index.ts";
import { type Hit, querySpan } from "../model/hit.ts";
import { sortFew } from "../model/sort_few.ts";
import { cutIntoSegments, type Pack, packSegments } from "./packs.ts";
import { argumentsOf, type Tier } from "./presets.ts";
import { runBlast } from "./run_blast.ts";
import type { Found, SearchContext, SearchedRead, Stretch } from "./search_context.ts";
import { readSeeds, type ScoredSeed, seedFormat } from "./seed_table.ts";

/** How many segments a query holds, and where BLAST stops listing its subjects and the HSPs of each. */
interface Limits {
  readonly segments: number;
  readonly subjects: number;
  readonly hsps: number;
}

/** Far more than ordinary reads reach. Those that do are searched again, alone. */
const PACKED: Limits = { segments: 32, subjects: 256, hsps: 2000 };
const ALONE: Limits = { segments: 1, subjects: MAX_RIVALS, hsps: 2 * MAX_RIVALS };
/** What a limit cut off matters where it scores this share of a segment's best seed. */
const RIVAL_SHARE = 0.7;
/** The best seeds of a segment that are kept. A place can have several. */
const MAX_SEEDS = 4 * MAX_RIVALS;
/** What is left of a seed that reaches into a neighbouring segment by less is chance. */
const MIN_SEED = 8;

/**
 * Left alone, blastn sizes its batches for a number of hits that follows from the database's size.
 * For a small one they come out tiny, and it builds a table of 64 MB for each.
 */
const SMALL_REFERENCE = 50_000_000;
const BATCH_BASES = "1900000";

/** Has BLAST find only the places of stretches, without gaps, which is several times as fast. */
export async function searchForSeeds<Read extends SearchedRead>(
  tier: Tier,
  stretches: readonly Stretch<Read>[],
  context: SearchContext,
  onFound: (read: Read, found: Found) => void,
): Promise<void> {
  const crowded = await searchPacks(tier, cutIntoSegments(stretches), PACKED, context, onFound);
  if (crowded.length > 0) await searchPacks(tier, crowded, ALONE, context, onFound);
}

/** Returns the segments that others have crowded out of their pack. */
async function searchPacks<Read extends SearchedRead>(
  tier: Tier,
  segments: readonly Stretch<Read>[],
  limits: Limits,
  context: SearchContext,
  onFound: (read: Read, found: Found) => void,
): Promise<Stretch<Read>[]> {
  const { packs, fasta } = packSegments(segments, limits.segments);
  const crowded: Stretch<Read>[] = [];
  // The segments of a long read follow one another, through several packs.
  let open: { read: Read; bases: Uint8Array; hits: Hit[]; isTruncated: boolean } | undefined;
  const close = (): void => open && onFound(open.read, open);

  const takePack = (number: number, seeds: ScoredSeed[]): void => {
    const pack = packs[number];
    const unlisted = bestUnlisted(seeds, limits);
    shareOut(pack, seeds).forEach((own, index) => {
      const segment = pack.segments[index];
      const isTruncated = unlisted > 0 && unlisted >= RIVAL_SHARE * (own[0]?.score ?? 0);
      if (isTruncated && limits !== ALONE) return void crowded.push(segment);
      if (own.length === 0) return;
      if (open?.read !== segment.read) {
        close();
        open = { read: segment.read, bases: segment.read.bases(), hits: [], isTruncated: false };
      }
      open.isTruncated ||= isTruncated || own.length > MAX_SEEDS;
      for (let i = 0; i < own.length && i < MAX_SEEDS; i++) {
        open.hits.push(context.steps.realigner!.traceSeed(open.bases, own[i]));
      }
    });
  };
  const env = context.reference.totalLength < SMALL_REFERENCE
    ? { BATCH_SIZE: BATCH_BASES }
    : undefined;
  const call = { program: tier.program, args: seedArguments(tier, limits, context), env, fasta };
  await runBlast(call, context, (output) => readSeeds(output, context, takePack));
  close();
  return crowded;
}

function seedArguments(
  { settings, seeding }: Tier,
  limits: Limits,
  context: SearchContext,
): string[] {
  return argumentsOf({
    "-db": context.database.name,
    ...settings,
    "-ungapped": "",
    // With a fixed search space, what a read must score does not depend on its pack.
    "-searchsp": `${seeding!.bases * context.reference.totalLength}`,
    "-evalue": `${seeding!.evalue}`,
    "-max_target_seqs": `${limits.subjects}`,
    "-max_hsps": `${limits.hsps}`,
    "-outfmt": seedFormat(context),
  });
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

/** For each segment of a pack, its seeds in the read's own positions, the best first. */
function shareOut(
  { segments, offsets }: Pack<SearchedRead>,
  seeds: readonly ScoredSeed[],
): ScoredSeed[][] {
  const shares = segments.map((): ScoredSeed[] => []);
  for (const seed of seeds) {
    const first = firstIndex(offsets, (offset) => offset >= seed.queryStart) - 1;
    for (let index = first; index < segments.length && offsets[index] < seed.queryEnd; index++) {
      const start = Math.max(seed.queryStart, offsets[index] + 1);
      const end = Math.min(seed.queryEnd, offsets[index] + querySpan(segments[index]));
      if (end - start + 1 < MIN_SEED) continue;
      const shift = segments[index].queryStart - 1 - offsets[index];
      shares[index].push({
        reference: seed.reference,
        reverse: seed.reverse,
        start: seed.start + (seed.reverse ? seed.queryEnd - end : start - seed.queryStart),
        queryStart: start + shift,
        queryEnd: end + shift,
        score: Math.min(seed.score, end - start + 1),
      });
    }
  }
  for (const own of shares) sortFew(own, (a, b) => b.score - a.score);
  return shares;
}
