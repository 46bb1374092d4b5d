/**
 * The options that `convert`, `map` and `consensus` share. A policy is the set of rules that
 * chooses which alignments are written: `classic` writes each HSP (a local alignment from the
 * search) as it is, and `mapper` joins HSPs into whole-read alignments, as a read mapper does.
 */

import { UsageError } from "../../model/errors.ts";
import type { InsertSize, Orientation } from "../../model/insert_size.ts";
import { type ConvertOptions, PROGRAMS } from "../../pipeline/options.ts";
import type { Arguments } from "./arguments.ts";

const ALL_FLAGS = 0xffff;
/** A smaller size is surely a forgotten unit, and would write a temporary run for each record. */
const MIN_SORT_MEMORY = 1024;

/**
 * Translates the command-line options into those of the library. `policy` is the subcommand's
 * default, and `output` is the path whose extension selects SAM or BAM.
 */
export function conversionOptions(
  args: Arguments,
  policy: "classic" | "mapper",
  output = args.text("output") ?? "-",
): ConvertOptions {
  const outputFormat = args.choice("output-format", ["sam", "bam"]);
  if (!outputFormat && /\.(cram|gz)$/i.test(output)) {
    throw new UsageError(
      "CRAM and gzip output are not supported; use a name that ends in .sam or .bam",
    );
  }
  const sortMemory = args.size("sort-memory");
  if (sortMemory! < MIN_SORT_MEMORY) throw args.refusal("sort-memory", "a size of 1K or more");
  return {
    format: args.text("format"),
    columns: args.text("columns"),
    program: args.choice("program", PROGRAMS),
    interleaved: args.flag("interleaved"),
    unordered: args.flag("unordered"),
    queryAsReference: args.flag("query-as-reference"),
    policy: args.choice("policy", ["classic", "mapper"]) ?? policy,
    minLength: args.integer("min-length"),
    maxTlen: args.integer("max-tlen"),
    insertSize: insertSizeOf(args),
    spliced: args.flag("spliced"),
    circular: args.flag("circular"),
    keepHsps: args.flag("keep-hsps"),
    maxSecondary: args.integer("max-secondary"),
    secondarySeq: args.flag("secondary-seq"),
    softClip: args.flag("soft-clip"),
    copyComment: args.flag("copy-comment"),
    noTags: args.flag("no-tags"),
    shortCigar: args.flag("short-cigar"),
    posOnChr: args.flag("pos-on-chr"),
    readGroup: args.text("read-group"),
    commandLine: args.commandLine,
    outputFormat: outputFormat ?? (/\.bam$/i.test(output) ? "bam" : "sam"),
    compressionLevel: args.integer("compression-level", 0, 9),
    sort: args.flag("sort"),
    sortMemory,
    requireFlags: flagsOf(args, "require-flags"),
    excludeFlags: flagsOf(args, "exclude-flags"),
    minMapq: args.integer("min-mapq", 0, 255),
  };
}

/**
 * Parses `--insert-size MEAN,SD[,ORIENTATION]`. The default, `fr`, is that of paired-end libraries.
 */
function insertSizeOf(args: Arguments): InsertSize | undefined {
  const pattern = /^(\d+(?:\.\d+)?),(\d+(?:\.\d+)?)(?:,(fr|rf|ff|rr))?$/;
  const match = args.match("insert-size", pattern, "MEAN,SD, as in 400,50 or 3000,500,rf");
  if (match === undefined) return;
  const [, mean, sd, orientation = "fr"] = match;
  return { mean: Number(mean), sd: Number(sd), orientation: orientation as Orientation };
}

/** Parses a SAM FLAG mask. As in samtools, a leading 0 means octal. */
function flagsOf(args: Arguments, name: string): number | undefined {
  const flags = args.integer(name, 0, ALL_FLAGS);
  return /^0[0-7]+$/.test(args.text(name) ?? "") ? parseInt(args.text(name)!, 8) : flags;
}
