/**
 * The two ways to run blastn for seeds (ungapped matches) between the reference and packs (reads
 * concatenated into longer sequences). BLAST indexes its query and scans its database, so the
 * smaller of the two should be the query.
 *
 * A tier is one of the successive searches of `map`. Its `settings` are its blastn options, and its
 * `seeding` gives the e-value cutoff for a nominal read length (`bases`) and the seed pattern
 * (`template`). In a seed, `reference` and `start` are the subject's index and position.
 */

import { ByteWriter } from "../../../io/byte_writer.ts";
import { removeIfThere } from "../../../system/paths.ts";
import type { SearchContext } from "../../search_context.ts";
import { argumentsOf, type Tier } from "../../tiers/presets.ts";
import type { ScoredSeed } from "../seeds.ts";
import { numberedFasta } from "./database.ts";
import { writeDatabase } from "./database_files.ts";
import { maskFrequentKmers } from "./frequent_kmers.ts";
import { fastaOf, lettersOf, type Pack } from "./packs.ts";
import { runBlast } from "./run_blast.ts";
import { type OnSeeds, readSeeds, seedFormat } from "./seed_table.ts";
import { BATCH_BASES, type Limits } from "./thresholds.ts";

/**
 * Searches with the packs as queries. Calls `onSeeds` for each pack with seeds, in order. `limits`
 * caps the subjects and HSPs that BLAST lists for each pack.
 */
export function seedInReference(
  tier: Tier,
  packs: readonly Pack[],
  limits: Limits,
  context: SearchContext,
  onSeeds: OnSeeds,
): Promise<void> {
  const { database, reference } = context;
  const named = database!.isNumbered ? undefined : reference;
  const args = seedArguments(tier, context, {
    "-db": database!.name,
    "-max_target_seqs": `${limits.subjects}`,
    "-max_hsps": `${limits.hsps}`,
    "-outfmt": seedFormat(named !== undefined),
  });
  // blastn searches `BATCH_SIZE` query bases per scan of the database, and keeps their HSPs in
  // memory. A larger reference takes longer to scan, so it gets larger batches, up to a limit.
  const { least, most, perReferenceBase } = BATCH_BASES;
  const batch = Math.round(
    Math.min(Math.max(least, reference.totalLength * perReferenceBase), most),
  );
  const fasta = fastaOf(packs, maskOf(tier, context));
  const call = { program: tier.program, args, env: { BATCH_SIZE: `${batch}` }, fasta };
  return runBlast(call, context, (output) => readSeeds(output, named, onSeeds));
}

/**
 * Searches with the reference as the query, in a temporary database of the packs. The seeds are
 * passed to `onSeeds` in the same form and order as by `seedInReference`. This is the faster way
 * for many reads and a small reference.
 */
export async function seedInReads(
  tier: Tier,
  packs: readonly Pack[],
  context: SearchContext,
  onSeeds: OnSeeds,
): Promise<void> {
  const { folder } = context;
  const database = `${folder.path}/${crypto.randomUUID()}`;
  const paths = writeDatabase(database, lettersOf(packs), folder);
  const query = new ByteWriter();
  for (const block of numberedFasta(context.reference, maskOf(tier, context))) {
    query.reserve(block.length).copy(block);
  }
  const args = seedArguments(tier, context, {
    "-db": database,
    "-max_target_seqs": `${packs.length}`,
    "-outfmt": seedFormat(false),
  });
  const env = { BATCH_SIZE: `${BATCH_BASES.least}` };
  const seedsOfPacks = packs.map((): ScoredSeed[] => []);
  await runBlast(
    { program: tier.program, args, env, fasta: query.written() },
    context,
    (output) =>
      readSeeds(output, undefined, (reference, seeds) => {
        for (const seed of seeds) seedsOfPacks[seed.reference].push(swapRoles(seed, reference));
      }),
  );
  for (const path of paths) removeIfThere(path);
  seedsOfPacks.forEach((seeds, pack) => seeds.length > 0 && onSeeds(pack, seeds));
}

/**
 * Converts a seed whose query is the reference into one whose query is the pack. `reference` is the
 * index of the reference sequence that was the query.
 */
function swapRoles(seed: ScoredSeed, reference: number): ScoredSeed {
  const { reverse, start, queryStart, queryEnd, score } = seed;
  const end = start + queryEnd - queryStart;
  return { reference, reverse, start: queryStart, queryStart: start, queryEnd: end, score };
}

/**
 * A function that soft-masks the reference's frequent k-mers in a query, if the tier has any.
 * Masking keeps repeats from giving a read an unbounded number of seeds.
 */
function maskOf(
  tier: Tier,
  { database }: SearchContext,
): ((bases: Uint8Array) => void) | undefined {
  const kmers = database!.frequentKmers[tier.name];
  return kmers && ((bases) => maskFrequentKmers(bases, kmers));
}

/**
 * The blastn arguments for an ungapped search with the tier's settings, overridden by `more`. If
 * the tier has a seed pattern, our lower-case masking replaces DUST.
 */
function seedArguments(
  { settings, seeding }: Tier,
  { reference }: SearchContext,
  more: Record<string, string>,
): string[] {
  return argumentsOf({
    ...settings,
    ...seeding!.template && { "-dust": "no", "-lcase_masking": "", "-soft_masking": "true" },
    "-ungapped": "",
    // A fixed search space makes a read's score cutoff independent of the other reads.
    "-searchsp": `${seeding!.bases * reference.totalLength}`,
    "-evalue": `${seeding!.evalue}`,
    ...more,
  });
}
