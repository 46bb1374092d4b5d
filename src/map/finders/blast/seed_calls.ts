/**
 * The two ways to have blastn find ungapped seeds. It indexes its query and scans its database, so the
 * smaller side should be the query.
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

/** Where BLAST stops listing the subjects of a query, and the HSPs of each. */
export interface Limits {
  readonly subjects: number;
  readonly hsps: number;
}

/**
 * blastn holds the HSPs of a batch of queries until it has scanned the database for it. Left alone, it
 * makes batches that are tiny for a small database, and take gigabytes in a large one with repeats.
 */
const BATCH_BASES = { least: 250_000, most: 2_000_000, perReferenceBase: 1 / 100 };

/** With the packs as the query. Their seeds come in their order. */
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
  const { least, most, perReferenceBase } = BATCH_BASES;
  const batch = Math.round(
    Math.min(Math.max(least, reference.totalLength * perReferenceBase), most),
  );
  const fasta = fastaOf(packs, maskOf(tier, context));
  const call = { program: tier.program, args, env: { BATCH_SIZE: `${batch}` }, fasta };
  return runBlast(call, context, (output) => readSeeds(output, named, onSeeds));
}

/** With the packs as the database, and the reference as the query. */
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

function swapRoles(seed: ScoredSeed, reference: number): ScoredSeed {
  const { reverse, start, queryStart, queryEnd, score } = seed;
  const end = start + queryEnd - queryStart;
  return { reference, reverse, start: queryStart, queryStart: start, queryEnd: end, score };
}

function maskOf(
  tier: Tier,
  { database }: SearchContext,
): ((bases: Uint8Array) => void) | undefined {
  const kmers = database!.frequentKmers[tier.name];
  return kmers && ((bases) => maskFrequentKmers(bases, kmers));
}

function seedArguments(
  { settings, seeding }: Tier,
  { reference }: SearchContext,
  more: Record<string, string>,
): string[] {
  return argumentsOf({
    ...settings,
    ...seeding!.template && { "-dust": "no", "-lcase_masking": "", "-soft_masking": "true" },
    "-ungapped": "",
    // With a fixed search space, what a read must score depends on no other read.
    "-searchsp": `${seeding!.bases * reference.totalLength}`,
    "-evalue": `${seeding!.evalue}`,
    ...more,
  });
}
