/**
 * The command line of `map`. A tier is one search stage of `map`; later tiers are more sensitive,
 * and get only the reads that are still in doubt. A preset is a named list of tiers. A tier that is
 * on trial is skipped if it maps too few of a sample of the reads. The classic policy writes
 * BLAST's alignments as they are.
 */

import { sequencesOf } from "../map/finders/blast/given_database.ts";
import { mapSources, type SearchOptions } from "../map/map_sources.ts";
import { checkBlastnArguments, type Preset, PRESETS, type Tier } from "../map/tiers/presets.ts";
import { InputError, UsageError } from "../model/errors.ts";
import { openReads } from "../pipeline/inputs.ts";
import { statOf } from "../system/paths.ts";
import type { Arguments } from "./command_line/arguments.ts";
import { conversionOptions } from "./command_line/conversion_options.ts";
import { runJob } from "./run_job.ts";

const DATABASE_ALONE = "to map to a BLAST database without a reference file, use --no-ref " +
  "--db DATABASE READS, or extract its sequences with blastdbcmd -db DATABASE -entry all";

/**
 * The `map` subcommand: searches for the reads in the reference, and writes SAM or BAM. Arguments
 * after `--` go to blastn. A first argument that names a BLAST database (it has a `.nsq` or `.nal`
 * file) is refused. With `--no-ref`, `sequencesOf` reads the reference from `--db`. `runJob` does
 * the steps that subcommands share, and calls `perform` once the files are open.
 */
export function run(args: Arguments): Promise<void> {
  const files = args.positionals.slice(0, args.beforeSeparator);
  const blastnArgs = args.positionals.slice(args.beforeSeparator);
  const database = args.text("db");
  const firstReads = args.flag("no-ref") ? 0 : 1;
  if (firstReads === 0 && database === undefined) {
    throw new UsageError("--no-ref needs --db DATABASE");
  }
  if (files.length <= firstReads) {
    const expected = `${firstReads === 0 ? "" : "a reference and "}one or two read files`;
    const advice = firstReads > 0 && database ? `; ${DATABASE_ALONE}` : "";
    throw new UsageError(`expected ${expected}${advice}`);
  }
  const isDatabase = !statOf(files[0]) &&
    ["nsq", "nal"].some((end) => statOf(`${files[0]}.${end}`));
  if (isDatabase) {
    throw new InputError(
      `this is a BLAST database, not a sequence file; ${DATABASE_ALONE}`,
      files[0],
    );
  }
  checkBlastnArguments(blastnArgs);
  const search = {
    tiers: tiersOf(args, blastnArgs),
    blastnArgs,
    database,
    isReferenceOfDatabase: firstReads === 0,
    shard: shardOf(args),
    tempDir: args.text("temp-dir"),
  };
  return runJob(args, {
    options: conversionOptions(args, "mapper"),
    output: args.text("output") ?? "-",
    paths: files.slice(0, firstReads),
    readPaths: files.slice(firstReads),
    order: `the reference comes first, then the reads${database ? `; ${DATABASE_ALONE}` : ""}`,
    perform: ({ workspace: { open, threads }, reads, genome, sink, run }) => {
      const reference = firstReads === 0 ? sequencesOf(database!) : open(files[0]);
      const sources = { reference, openReads: () => openReads(reads, run), genome };
      return mapSources(sources, sink, { ...search, threads }, run);
    },
  });
}

/**
 * The searches to run. Extra blastn arguments and the classic policy both presume a single ordinary
 * BLAST search, so they change the default preset from `auto` to `similar`. `auto` is a k-mer
 * search followed by BLAST searches, and `similar` is one BLAST search. `--all-tiers` takes every
 * tier off trial.
 */
function tiersOf(args: Arguments, blastnArgs: readonly string[]): readonly Tier[] {
  const isPlain = blastnArgs.length > 0 ||
    args.choice("policy", ["classic", "mapper"]) === "classic";
  const preset = args.choice("preset", Object.keys(PRESETS) as Preset[]) ??
    (isPlain ? "similar" : "auto");
  return PRESETS[preset].map((tier: Tier) =>
    args.flag("all-tiers") ? { ...tier, isOnTrial: false } : tier
  );
}

/**
 * Parses `--shard I/N` into a zero-based index and a count. A cluster job then maps only part I of
 * N of the reads. The default is 1/1.
 */
function shardOf(args: Arguments): SearchOptions["shard"] {
  const expected = "I/N with I from 1 to N, as in 2/8";
  const [, part, count] = (args.match("shard", /^(\d+)\/(\d+)$/, expected) ?? ["", 1, 1]).map(
    Number,
  );
  if (part < 1 || part > count) throw args.refusal("shard", expected);
  return { index: part - 1, count };
}
