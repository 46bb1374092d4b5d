/**
 * A policy is the set of rules that chooses which alignments are written: `classic` writes each HSP
 * (a local alignment from the search) as it is, and `mapper` joins HSPs into whole-read alignments,
 * as a read mapper does.
 */

import { UsageError } from "../model/errors.ts";
import type { InsertSize } from "../model/insert_size.ts";
import type { Reader } from "../model/reader.ts";
import type { ScratchFile } from "../model/scratch.ts";

/** The options of a conversion. Each corresponds to the command-line option of the same name. */
export interface ConvertOptions {
  /** The name of the reader for the search results. By default the format is detected. */
  readonly format?: string;
  /** The columns of tabular results, as given to `-outfmt`. */
  readonly columns?: string;
  /** The program that made tabular results, if they do not say. */
  readonly program?: "blastn" | "blastp" | "blastx" | "tblastn" | "tblastx";
  /** Readers to try before the built-in ones. */
  readonly plugins?: readonly Reader[];
  /** The single read input is paired and interleaved. */
  readonly interleaved?: boolean;
  /** Accept results that are not in the order of the reads. */
  readonly unordered?: boolean;
  /** Swap query and subject, so that the database hits are aligned to the queries. */
  readonly queryAsReference?: boolean;
  /**
   * The rules for choosing alignments.
   *
   * @default {"classic"}
   */
  readonly policy?: "classic" | "mapper";
  /** The minimum alignment length. It overrides the policy's own rule. */
  readonly minLength?: number;
  /**
   * Classic policy: the maximum template length, or 0 for none. The default is 3 alignment lengths.
   */
  readonly maxTlen?: number;
  /** Mapper policy: the library's insert size. By default it is estimated from the reads. */
  readonly insertSize?: InsertSize;
  /** Mapper policy: spliced alignment, with introns written as `N`. */
  readonly spliced?: boolean;
  /** Treat all reference sequences as circular. */
  readonly circular?: boolean;
  /** Mapper policy: write BLAST's alignments without joining, extending or realigning them. */
  readonly keepHsps?: boolean;
  /** The maximum number of secondary alignments. The default is all (classic) or 5 (mapper). */
  readonly maxSecondary?: number;
  /** Write SEQ and QUAL for secondary alignments. */
  readonly secondarySeq?: boolean;
  /** Use soft clips instead of hard clips in supplementary alignments. */
  readonly softClip?: boolean;
  /** Write the comments of FASTQ and FASTA as tags. */
  readonly copyComment?: boolean;
  /** Drop the tags, flag 0x200 and the header lines of SAM or BAM reads. */
  readonly noTags?: boolean;
  /** Write `M` instead of `=` and `X` in the CIGAR. */
  readonly shortCigar?: boolean;
  /** Shift positions on references named like `chr2:100-200`. */
  readonly posOnChr?: boolean;
  /** An `@RG` line with an ID. */
  readonly readGroup?: string;
  /** The `CL` of the `@PG` line. */
  readonly commandLine?: string;
  /**
   * The output format.
   *
   * @default {"sam"}
   */
  readonly outputFormat?: "sam" | "bam";
  /**
   * BAM's deflate level, from 0 to 9.
   *
   * @default {6}
   */
  readonly compressionLevel?: number;
  /** Write in coordinate order. */
  readonly sort?: boolean;
  /**
   * The memory for sorting, in bytes.
   *
   * @default {536870912}
   */
  readonly sortMemory?: number;
  /** Write only records with all of these FLAG bits set. */
  readonly requireFlags?: number;
  /** Write only records with none of these FLAG bits set. */
  readonly excludeFlags?: number;
  /** Write only records with at least this MAPQ. */
  readonly minMapq?: number;
  /**
   * Creates a temporary file for data that outgrows memory. Without it, all data stays in memory.
   */
  readonly openScratch?: () => ScratchFile;
  /** Called once with each distinct warning. */
  readonly onWarning?: (message: string) => void;
}

export const DEFAULT_SORT_MEMORY = 512 * 1024 * 1024;

/** Which inputs a run has, beside the search results. */
export interface InputCounts {
  readonly readFiles: number;
  readonly hasGenome: boolean;
}

export const PROGRAMS = ["blastn", "blastp", "blastx", "tblastn", "tblastx"] as const;

const COUNTS = [
  "minLength",
  "maxTlen",
  "maxSecondary",
  "compressionLevel",
  "sortMemory",
  "requireFlags",
  "excludeFlags",
  "minMapq",
] as const;

/**
 * Refuses options that would be ignored or that contradict each other. It throws a `UsageError` for
 * the first fault, including a value that is out of range.
 */
export function checkOptions(options: ConvertOptions, { readFiles, hasGenome }: InputCounts): void {
  const { policy = "classic", outputFormat = "sam", insertSize } = options;
  const notCount = COUNTS.find((key) => !Number.isInteger(options[key] ?? 0) || options[key]! < 0);
  const faults: [isFault: unknown, message: string][] = [
    [notCount, `${notCount} must be a whole number, 0 or more`],
    [policy !== "classic" && policy !== "mapper", "the policy must be classic or mapper"],
    [outputFormat !== "sam" && outputFormat !== "bam", "the output format must be sam or bam"],
    [
      !PROGRAMS.includes(options.program ?? "blastn"),
      `the program must be ${PROGRAMS.join(" or ")}`,
    ],
    [options.compressionLevel! > 9, "the compression level must be from 0 to 9"],
    [
      insertSize && !(insertSize.mean > 0 && insertSize.sd > 0),
      "the mean and SD of --insert-size must be greater than 0",
    ],
    [
      readFiles > 2,
      "expected one or two files of reads; concatenate more with cat, as in <(cat lane*_R1.fq.gz)",
    ],
    [options.interleaved && readFiles === 0, "-p needs a file of reads"],
    [
      options.queryAsReference && readFiles > 0,
      "--query-as-reference cannot be used with read files",
    ],
    [options.posOnChr && hasGenome, "-z and --lift cannot be combined; use one of them"],
    [policy === "mapper" && options.maxTlen !== undefined, "--max-tlen requires --policy classic"],
    [policy === "classic" && options.spliced, "--spliced requires --policy mapper"],
    [
      options.circular && (options.posOnChr || hasGenome),
      "--circular cannot be combined with -z or --lift, because a region is not circular",
    ],
    [options.copyComment && options.noTags, "-y and --no-tags cannot be combined"],
    [
      options.spliced && options.keepHsps,
      "--spliced joins HSPs, so it cannot be combined with --keep-hsps",
    ],
    [policy === "classic" && insertSize, "--insert-size requires --policy mapper"],
  ];
  const fault = faults.find(([isFault]) => isFault);
  if (fault) throw new UsageError(fault[1]);
}

/**
 * The options with the default minimum alignment length turned off if there are no read files. That
 * default is meant for reads; other searches, as for primers or genes, keep every HSP.
 */
export function withLengthRule<Options extends ConvertOptions>(
  options: Options,
  readFiles: number,
): Options {
  return readFiles > 0 ? options : { ...options, minLength: options.minLength ?? 1 };
}

/** The options that can be posted to another thread: all but functions, plugins and progress. */
export function plainOptions(options: ConvertOptions): ConvertOptions {
  return Object.fromEntries(
    Object.entries(options).filter(([name, value]) =>
      name !== "plugins" && name !== "progress" && typeof value !== "function"
    ),
  );
}
