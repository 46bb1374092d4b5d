import { ByteWriter } from "../io/byte_writer.ts";
import { counted } from "../model/util/counted.ts";
import { UsageError } from "../model/errors.ts";
import { writeFasta } from "../output/fasta.ts";
import { openReads } from "../pipeline/inputs.ts";
import { Run } from "../pipeline/run.ts";
import type { Arguments } from "./command_line/arguments.ts";
import { say, warn } from "./messages.ts";
import { loadPlugins } from "./plugins.ts";
import { progressLine } from "./progress_line.ts";
import { Workspace } from "./workspace.ts";

const FLUSH_BYTES = 256 * 1024;

/**
 * The `fastq2fasta` subcommand: writes reads as FASTA for use as BLAST queries. Mates get the
 * suffixes `/1` and `/2`, so that they can be told apart in tabular results. A template is a single
 * read or a pair of mates. The output file takes its name only at `commit`.
 */
export async function run(args: Arguments): Promise<void> {
  const paths = args.positionals;
  if (paths.length < 1 || paths.length > 2) throw new UsageError("expected one or two read files");
  using workspace = new Workspace(args, paths);
  using reading = new Run({
    interleaved: args.flag("interleaved"),
    plugins: await loadPlugins(args.all("plugin")),
    onWarning: warn,
  });
  const sources = paths.map(workspace.open);
  const sink = workspace.outputs.open(args.text("output") ?? "-", "FASTA");
  const progress = progressLine(args);
  const out = new ByteWriter();
  let count = 0;
  for await (const templates of (await openReads(sources, reading)).templates!) {
    for (const { name, reads } of templates) {
      reads.forEach(({ bases }, mate) => {
        writeFasta(out, reads.length === 2 ? `${name}/${mate + 1}` : name, bases);
      });
      count += reads.length;
    }
    if (out.length >= FLUSH_BYTES) await sink(out.take());
    progress?.count(count, reading.shareDone(count));
  }
  await sink(out.take());
  await workspace.outputs.commit();
  if (!args.flag("quiet")) say(`${counted(count, "read")} written`);
}
