import { UsageError } from "../model/errors.ts";
import type { InsertSize } from "../model/insert_size.ts";
import type { Reader } from "../model/reader.ts";
import type { ScratchFile } from "../model/scratch.ts";

/** How to convert. Each option is the command-line flag of like name. */
export interface ConvertOptions {
  /** The name of the reader for the search results, in place of detection. */
  readonly format?: string;
  /** A table's columns, as typed after `-outfmt`. */
  readonly columns?: string;
  /** The search that made a table which does not say. */
  readonly program?: "blastn" | "blastp" | "blastx" | "tblastn" | "tblastx";
  /** Readers to try before the built-in ones. */
  readonly plugins?: readonly Reader[];
  /** The one input of reads holds both mates in turn. */
  readonly interleaved?: boolean;
  /** The results are in another order than the reads. */
  readonly unordered?: boolean;
  /** Stack the subjects on the queries. */
  readonly queryAsReference?: boolean;
  /**
   * The rules that place reads.
   *
   * @default {"classic"}
   */
  readonly policy?: "classic" | "mapper";
  /** Replaces the policy's minimum alignment length. */
  readonly minLength?: number;
  /** Classic policy: the longest template, in place of three times the span. 0 is no limit. */
  readonly maxTlen?: number;
  /** Mapper policy: the library's insert size, in place of an estimate. */
  readonly insertSize?: InsertSize;
  /** Mapper policy: write long skips of the reference as introns. */
  readonly spliced?: boolean;
  /** Every reference sequence is a circle. */
  readonly circular?: boolean;
  /** Mapper policy: leave alignments as BLAST had them. */
  readonly keepHsps?: boolean;
  /** The most secondary candidates of a template (classic: all) or lines of a read (mapper: 5). */
  readonly maxSecondary?: number;
  /** Write SEQ and QUAL on secondary lines too. */
  readonly secondarySeq?: boolean;
  /** Soft-clip supplementary lines, so that they hold the whole read. */
  readonly softClip?: boolean;
  /** Write the comments of FASTQ and FASTA as tags. */
  readonly copyComment?: boolean;
  /** Drop the tags, flag 0x200 and the header lines of SAM or BAM reads. */
  readonly noTags?: boolean;
  /** Write `M` in place of `=` and `X`. */
  readonly shortCigar?: boolean;
  /** Shift positions on references named like `chr2:100-200`. */
  readonly posOnChr?: boolean;
  /** An `@RG` line with an ID. */
  readonly readGroup?: string;
  /** The `CL` of the `@PG` line. */
  readonly commandLine?: string;
  /**
   * What to write.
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
   * The bytes that sorting may hold.
   *
   * @default {536870912}
   */
  readonly sortMemory?: number;
  /** Write only lines with all of these flags. */
  readonly requireFlags?: number;
  /** Write only lines with none of these flags. */
  readonly excludeFlags?: number;
  /** Write only lines with at least this MAPQ. */
  readonly minMapq?: number;
  /** Makes temporary storage for what outgrows memory. Without it, all stays in memory. */
  readonly openScratch?: () => ScratchFile;
  /** Gets each distinct warning once. */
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

/** Refuses options that would be ignored or that contradict each other. */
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
    [insertSize && !(insertSize.mean > 0 && insertSize.sd > 0), "--insert-size must be above 0"],
    [
      readFiles > 2,
      "give one or two files of reads; join more with cat, as in <(cat lane*_R1.fq.gz)",
    ],
    [options.interleaved && readFiles === 0, "-p needs a file of reads"],
    [options.queryAsReference && readFiles > 0, "--query-as-reference takes no reads"],
    [options.posOnChr && hasGenome, "-z and --lift do the same job; give one of them"],
    [policy === "mapper" && options.maxTlen !== undefined, "--max-tlen is for --policy classic"],
    [policy === "classic" && options.spliced, "--spliced is for --policy mapper"],
    [
      options.circular && (options.posOnChr || hasGenome),
      "a piece of a chromosome is not --circular",
    ],
    [options.copyComment && options.noTags, "-y makes tags, which --no-tags forbids"],
    [options.spliced && options.keepHsps, "--spliced joins HSPs, which --keep-hsps forbids"],
    [policy === "classic" && insertSize, "--insert-size is for --policy mapper"],
  ];
  const fault = faults.find(([isFault]) => isFault);
  if (fault) throw new UsageError(fault[1]);
}

/** The length rules are made for reads. Without reads, every HSP is kept unless `-W` says otherwise. */
export function withLengthRule<Options extends ConvertOptions>(
  options: Options,
  readFiles: number,
): Options {
  return readFiles > 0 ? options : { ...options, minLength: options.minLength ?? 1 };
}

/** The options without what cannot go to another thread. */
export function plainOptions(options: ConvertOptions): ConvertOptions {
  return Object.fromEntries(
    Object.entries(options).filter(([name, value]) =>
      name !== "plugins" && name !== "progress" && typeof value !== "function"
    ),
  );
}
