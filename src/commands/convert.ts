import { UsageError } from "../model/errors.ts";
import { convertSources } from "../pipeline/convert_sources.ts";
import type { Arguments } from "./arguments.ts";
import { runJob } from "./run_job.ts";

export function run(args: Arguments): Promise<void> {
  const { positionals } = args;
  if (positionals.length === 0) throw new UsageError("give the file of BLAST results");
  const firstReads = args.flag("no-ref") ? 1 : 2;
  return runJob(args, {
    defaultPolicy: "classic",
    paths: positionals.slice(0, firstReads),
    readPaths: positionals.slice(firstReads),
    perform: ({ sources: [blast, reference], reads, genome, sink, run }) => {
      return convertSources({ blast, reference, reads, genome }, sink, run);
    },
  });
}
