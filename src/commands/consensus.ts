/** The `consensus` subcommand: builds a sample's genome from its reads and a related reference. */

import { consensusSources } from "../consensus/consensus_sources.ts";
import { UsageError } from "../model/errors.ts";
import type { Arguments } from "./command_line/arguments.ts";
import { conversionOptions } from "./command_line/conversion_options.ts";
import { runJob } from "./run_job.ts";

const DEFAULT_MIN_DEPTH = 3;
/** The limit of `--min-depth`, because deep regions are downsampled to about twice this depth. */
const MAX_MIN_DEPTH = 100;

/**
 * Validates the options of `consensus`, and hands the work to `runJob`, which opens the files and
 * writes the statistics and the report. The reads are aligned to the result only if `--bam`,
 * `--stats` or `--report` needs them. The "mapper" policy writes them as whole-read alignments, as
 * a read mapper does.
 */
export function run(args: Arguments): Promise<void> {
  const [referencePath, ...readPaths] = args.positionals;
  if (readPaths.length === 0) {
    throw new UsageError("give the reference, and one or two files of reads");
  }
  const [output = "-", bam, vcf, summary, primers, tempDir] = [
    "output",
    "bam",
    "vcf",
    "summary",
    "primers",
    "temp-dir",
  ]
    .map((name) => args.text(name));
  if (/\.([sb]am|cram|gz)$/i.test(output)) {
    throw new UsageError(
      "-o writes the consensus as uncompressed FASTA; for the aligned reads, use --bam",
    );
  }
  if (/\.(bcf|b?gz)$/i.test(vcf ?? "")) {
    throw new UsageError(
      "--vcf writes uncompressed VCF; name the file .vcf, and compress it with bgzip",
    );
  }
  const sample = args.match(
    "sample",
    /^[^\p{Cc}]*\S[^\p{Cc}]*$/u,
    "a name without tabs or line breaks",
  )?.[0].trim();
  const share = args.match(
    "ambiguous",
    /^0?\.([0-4]\d*|50*)$/,
    "a fraction of at most 0.5, such as 0.2",
  );
  const options = {
    minDepth: args.integer("min-depth", 1, MAX_MIN_DEPTH) ?? DEFAULT_MIN_DEPTH,
    ambiguous: share && Number(share[0]),
    maxExtension: args.integer("max-extension"),
    pads: args.flag("pad"),
    sample,
    label: sample ?? nameOfReads(readPaths[0]),
    tempDir,
  };
  const conversion = conversionOptions(args, "mapper", bam ?? "-");
  const needsAlignments = ["bam", "stats", "report"].some((name) => args.flag(name));
  return runJob(args, {
    options: {
      ...conversion,
      readGroup: conversion.readGroup ?? (sample && readGroupOf(sample)),
      outputFormat: bam ? "bam" : "sam",
      sort: bam !== undefined,
      // Given a reference, Picard ValidateSamFile crashes on a secondary record without SEQ.
      secondarySeq: true,
    },
    output: bam,
    paths: [referencePath, ...args.all("primers")],
    readPaths,
    order: "the reference comes first, then the reads",
    perform: ({ workspace: { open, outputs, threads }, reads, sink, run }) =>
      consensusSources(
        {
          reference: open(referencePath),
          reads,
          primers: primers === undefined ? undefined : open(primers),
        },
        {
          fasta: outputs.open(output, "FASTA"),
          vcf: vcf === undefined ? undefined : outputs.open(vcf),
          summary: summary === undefined ? undefined : outputs.open(summary),
          alignments: needsAlignments ? sink : undefined,
        },
        { ...options, threads },
        run,
      ),
  });
}

/**
 * The sample's label if `--sample` is not given: the name of the read file without its directory,
 * its extensions and a mate suffix such as `_R1`.
 */
function nameOfReads(path: string): string {
  const name = path.replace(/^.*[/\\]/, "").replace(/(\.(b?gz|f(ast)?[aq]|fna|[sb]am))+$/i, "")
    .replace(/[._]R?1(_001)?$/, "").replace(/\p{Cc}/gu, "_");
  return name === "-" || name === "" ? "sample" : name;
}

/**
 * The default `@RG` line for `--sample`. It is parsed like the value of `-R`, in which a backslash
 * followed by `t` means a tab, so that sequence is replaced in the name.
 */
function readGroupOf(sample: string): string {
  const name = sample.replaceAll("\\t", "_t");
  return `@RG\tID:${name}\tSM:${name}`;
}
