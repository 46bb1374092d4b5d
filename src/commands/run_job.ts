import type { Sink, Source } from "../io/source.ts";
import { encodeText } from "../model/ascii.ts";
import { InputError } from "../model/errors.ts";
import type { ScratchFile } from "../model/scratch.ts";
import { VERSION } from "../model/version.ts";
import type { BamIndex } from "../output/container.ts";
import { Coverage } from "../output/coverage.ts";
import { Statistics } from "../output/statistics.ts";
import { writeJson } from "../output/write_json.ts";
import { checkOptions, type ConvertOptions, withLengthRule } from "../pipeline/options.ts";
import type { RunResult } from "../pipeline/output.ts";
import { Run } from "../pipeline/run.ts";
import { ClosedPipe } from "../system/file_errors.ts";
import { pauseIfDue } from "../system/interruption.ts";
import { isPlainFile, type Outputs } from "../system/outputs.ts";
import { statOf } from "../system/paths.ts";
import { openScratchFile } from "../system/scratch_file.ts";
import type { Arguments } from "./arguments.ts";
import { sayGenome, saySummary, warn } from "./messages.ts";
import { loadPlugins } from "./plugins.ts";
import { progressLine } from "./progress_line.ts";
import { checkForStrayOutput } from "./slips.ts";
import { Workspace } from "./workspace.ts";

/** What `convert`, `map` and `consensus` differ in. */
export interface Job {
  readonly options: ConvertOptions;
  /** Where SAM or BAM goes, if anywhere. */
  readonly output: string | undefined;
  /** The inputs that are not reads. */
  readonly paths: readonly string[];
  readonly readPaths: readonly string[];
  /** The right order of the inputs, for the error when one is of the wrong kind. */
  readonly order?: string;
  perform(context: JobContext): Promise<RunResult>;
}

export interface JobContext {
  readonly workspace: Workspace;
  readonly reads: readonly Source[];
  readonly genome: Source | undefined;
  readonly sink: Sink;
  readonly run: Run;
}

/** What `convert`, `map` and `consensus` share: the options, the output files, and the closing summary. */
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
    throw new InputError("--temp-dir is not a folder", tempDir);
  }
  using workspace = new Workspace(args, [...job.paths, ...job.readPaths, ...args.all("lift")]);
  const { outputs, open } = workspace;
  const openScratch = (): ScratchFile => openScratchFile(tempDir);
  const statistics = statsPath || reportPath
    ? new Statistics(statsPath ? new Coverage(openScratch) : undefined)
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
  }).catch((error) => {
    if (error instanceof ClosedPipe && outputs.pendingPaths.length > 0) {
      warn(`the output was closed early, so there is no ${outputs.pendingPaths.join(" and no ")}`);
    }
    throw error;
  });

  if (isFile) await replaceIndex(output, index, outputs);
  if (statsSink) {
    const stats = { version: VERSION, ...summary, consensus, ...statistics!.toStats(sequences) };
    await writeJson(stats, statsSink);
  }
  if (reportSink) {
    const { commandLine } = args;
    run.options.progress?.stage("making the report");
    const page = await report!.render({
      summary,
      statistics: statistics!,
      sequences,
      commandLine,
      genomes: consensus?.genomes,
    });
    await reportSink(encodeText(page));
  }
  await outputs.commit();
  if (args.flag("quiet")) return;
  saySummary(summary);
  consensus?.genomes.forEach(sayGenome);
}

/** An index of an earlier file would give wrong answers about this one, so it goes. */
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
