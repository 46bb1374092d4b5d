import { UsageError } from "../model/errors.ts";
import { type Preset, PRESETS, searchArguments } from "../search/blastn_arguments.ts";
import { mapSources, type SearchOptions } from "../search/map_sources.ts";
import type { Arguments } from "./arguments.ts";
import { runJob } from "./run_job.ts";

export function run(args: Arguments): Promise<void> {
  const files = args.positionals.slice(0, args.beforeSeparator);
  if (files.length < 2) throw new UsageError("give the reference, and one or two files of reads");
  const preset = args.choice("preset", Object.keys(PRESETS) as Preset[]) ?? "similar";
  const search = {
    args: searchArguments(preset, args.positionals.slice(args.beforeSeparator)),
    database: args.text("db"),
    shard: shardOf(args),
    tempDir: args.text("temp-dir"),
  };
  return runJob(args, {
    defaultPolicy: "mapper",
    paths: files.slice(0, 1),
    readPaths: files.slice(1),
    perform: ({ workspace: { open, threads }, reads, genome, sink, run }) => {
      const reference = open(files[0]);
      return mapSources({ reference, reads, genome }, sink, { ...search, threads }, run);
    },
  });
}

function shardOf(args: Arguments): SearchOptions["shard"] {
  const expected = "I/N with I from 1 to N, as in 2/8";
  const [, part, count] = (args.match("shard", /^(\d+)\/(\d+)$/, expected) ?? ["", 1, 1]).map(
    Number,
  );
  if (part < 1 || part > count) throw args.refusal("shard", expected);
  return { index: part - 1, count };
}
