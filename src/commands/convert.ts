import { UsageError } from "../model/errors.ts";
import { convertSources } from "../pipeline/convert_sources.ts";
import { openSource } from "../system/file_source.ts";
import { parseAhead } from "../threads/parse_ahead.ts";
import type { Arguments } from "./command_line/arguments.ts";
import { conversionOptions } from "./command_line/conversion_options.ts";
import { runJob } from "./run_job.ts";

/**
 * The `convert` subcommand: converts existing search results to SAM or BAM. The arguments are the
 * results, the reference (unless `--no-ref`), and then any read files. `runJob` does the steps that
 * all subcommands share, and calls `perform` once the files are open. `parseAhead` parses large
 * results on a worker thread. The default policy, "classic", writes each BLAST alignment as it is.
 * `genome` is that of `--lift`.
 */
export function run(args: Arguments): Promise<void> {
  const { positionals } = args;
  if (positionals.length === 0) throw new UsageError("missing argument: the file of BLAST results");
  const firstReads = args.flag("no-ref") ? 1 : 2;
  const paths = positionals.slice(0, firstReads);
  return runJob(args, {
    options: conversionOptions(args, "classic"),
    output: args.text("output") ?? "-",
    paths,
    readPaths: positionals.slice(firstReads),
    perform: ({ workspace, reads, genome, sink, run }) => {
      const blast = openSource(paths[0]);
      const reference = paths.length > 1 ? workspace.open(paths[1]) : undefined;
      const openResults = parseAhead(paths[0], workspace.pool);
      return convertSources({ blast, reference, reads, genome }, sink, run, openResults);
    },
  });
}
