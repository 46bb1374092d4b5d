/**
 * The frame around `convert`, `map` and `consensus`. A `Workspace` owns the output files and the
 * worker threads. `Run` holds the options, the warnings and the open resources of one run. A
 * `Source` is a named stream of input bytes. A `Sink` is a function that writes bytes to an output.
 */

import type { Sink, Source } from "../io/source.ts";
import { encodeText } from "../model/util/ascii.ts";
import { InputError } from "../model/errors.ts";
import { statsOfGenome } from "../model/genome.ts";
import type { ScratchFile } from "../model/scratch.ts";
import { VERSION } from "../model/version.ts";
import type { BamIndex } from "../output/container.ts";
import { Coverage } from "../output/coverage.ts";
import { Statistics } from "../output/statistics.ts";
import { writeJson } from "../output/write_json.ts";
import { checkOptions, type ConvertOptions, withLengthRule } from "../pipeline/options.ts";
import type { RunResult } from "../pipeline/output.ts";
import { Run } from "../pipeline/run.ts";
import { pauseIfDue } from "../system/interruption.ts";
import { isPlainFile, type Outputs } from "../system/outputs.ts";
import { statOf } from "../system/paths.ts";
import { openScratchFile } from "../system/scratch_file.ts";
import type { Arguments } from "./command_line/arguments.ts";
import { sayConsensus, saySummary, warn } from "./messages.ts";
import { loadPlugins } from "./plugins.ts";
import { progressLine } from "./progress_line.ts";
import { checkForStrayOutput } from "./command_line/common_mistakes.ts";
import { Workspace } from "./workspace.ts";

/** The parts of a run that differ between `convert`, `map` and `consensus`. */
export interface Job {
  readonly options: ConvertOptions;
  /** The path of the SAM or BAM output, if there is one. */
  readonly output: string | undefined;
  /** The paths of the input files other than the reads. */
  readonly paths: readonly string[];
  readonly readPaths: readonly string[];
  /** Describes the expected order of the inputs, for the error about a file of the wrong kind. */
  readonly order?: string;
  /** Does the subcommand's own work, once the shared inputs and outputs are open. */
  perform(context: JobContext): Promise<RunResult>;
}

export interface JobContext {
  readonly workspace: Workspace;
  readonly reads: readonly Source[];
  /** The genome of `--lift`, if given. */
  readonly genome: Source | undefined;
  readonly sink: Sink;
  readonly run: Run;
}

/**
 * Runs the steps that `convert`, `map` and `consensus` share: checks the options, opens the files,
 * performs the job, writes the index, statistics and report, and prints the summary.
 * `withLengthRule` turns off the default minimum alignment length if there are no read files. The
 * output files take their names only at `commit`, after all of them are written.
 */
export async function runJob(args: Arguments, job: Job): Promise<void> {
  const { options, output } = job;
  const isFile = output !== undefined && isPlainFile(output);
  const [genomePath, statsPath, reportPath, tempDir] = [
    "lift",
    "stats",
    "report",
    "temp-dir",
  ].map((name) => args.text(name));
  checkForStrayOutput(job.readPaths);
  checkOptions(options, { readFiles: job.readPaths.length, hasGenome: genomePath !== undefined });
  if (tempDir !== undefined && !statOf(tempDir)?.isDirectory) {
    throw new InputError("--temp-dir must be an existing directory", tempDir);
  }
  using workspace = new Workspace(args, [...job.paths, ...job.readPaths, ...args.all("lift")]);
  const { outputs, open } = workspace;
  const openScratch = (): ScratchFile => openScratchFile(tempDir);
  const statistics = statsPath || reportPath
    ? new Statistics(new Coverage(openScratch))
    : undefined;
  const report = reportPath
    ? new (await import("../output/report/report.ts")).Report(openScratch, job.readPaths.length > 0)
    : undefined;
  using run = new Run({
    ...withLengthRule(options, job.readPaths.length),
    plugins: await loadPlugins(args.all("plugin")),
    openScratch,
    order: job.order,
    makesIndex: options.sort && isFile,
    isReported: report !== undefined,
    deflateElsewhere: workspace.pool.deflate,
    onRecord: statistics && ((record) => {
      statistics.add(record);
      report?.add(record);
    }),
    onWarning: warn,
    progress: progressLine(args),
    onIdle: pauseIfDue,
  });

  if (statistics) run.closeAtEnd(statistics.coverage);

  const reads = job.readPaths.map(open);
  const genome = genomePath === undefined ? undefined : open(genomePath);
  const sink = output === undefined ? async () => {} : outputs.open(output, "SAM or BAM");
  const [statsSink, reportSink] = [statsPath, reportPath].map((path) =>
    path && outputs.openAside(path)
  );
  const { summary, sequences, index, consensus } = await job.perform({
    workspace,
    reads,
    genome,
    sink,
    run,
  });

  if (isFile) await replaceIndex(output, index, outputs);
  if (statsSink) {
    const stats = {
      version: VERSION,
      ...summary,
      consensus: consensus && { ...consensus, genomes: consensus.genomes.map(statsOfGenome) },
      ...statistics!.toStats(sequences),
    };
    await writeJson(stats, statsSink);
  }
  if (reportSink) {
    const { commandLine } = args;
    run.options.progress?.stage("writing the report");
    const page = await report!.render({
      summary,
      statistics: statistics!,
      sequences,
      commandLine,
      consensus,
    });
    await reportSink(encodeText(page));
  }
  await outputs.commit();
  if (args.flag("quiet")) return;
  if (consensus) sayConsensus(summary, consensus.genomes);
  else saySummary(summary);
}

/** Writes the new BAM index, if any, and removes old ones, which no longer match the file. */
async function replaceIndex(
  output: string,
  index: BamIndex | undefined,
  outputs: Outputs,
): Promise<void> {
  for (const kind of ["bai", "csi"]) {
    outputs.outdate(`${output}.${kind}`);
    if (output.endsWith(".bam")) outputs.outdate(output.replace(/bam$/, kind));
  }
  if (index) await outputs.open(`${output}.${index.kind}`)(index.bytes);
}
