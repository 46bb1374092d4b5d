/**
 * The subcommands and their options. Both the parser and `--help` are generated from this table.
 */

import type { Command, Positional } from "./command_line/command.ts";
import type { Option, OptionGroup } from "./command_line/option.ts";

/** Builds an option from its spelling in the help, such as `-o, --output FILE`. */
const option = (spelling: string, help: string, alias?: string): Option => {
  const [, short, name, value] = /^(?:-(\w), )?--(\S+)(?: (.+))?$/.exec(spelling)!;
  return { name, short, alias, value, help };
};

const INTERLEAVED = option(
  "-p, --interleaved",
  "READS_1 is paired and interleaved: each read is followed by its mate",
);
const PLUGIN = option(
  "--plugin MODULE",
  "Load a reader for another input format from a TypeScript or JavaScript file (may be repeated)",
);
const THREADS = option(
  "-t, --threads INT",
  "Number of threads; does not change the output (default: all cores available to the job, at " +
    "most SLURM_CPUS_PER_TASK)",
);
const QUIET = option("--quiet", "Print only warnings and errors, without progress or the summary");
const HELP = option("-h, --help", "Show this help");

const READ_GROUP = option(
  "-R, --read-group LINE",
  "Read group header line, such as '@RG\\tID:run1\\tSM:sample1'; its ID is added to every record",
  "readGroup",
);
const STATS = option("--stats FILE.json", "Write run statistics as JSON");
const REPORT = option("--report FILE.html", "Write an HTML report with plots and a genome browser");

const READS: Positional = ["READS_1", "Reads as FASTQ, FASTA, SAM or BAM"];
const MATES: Positional = ["READS_2", "Second mates of paired reads, in the same order as READS_1"];
const REFERENCE_FORMATS = "FASTA, GenBank, EMBL, GFF3 with sequence, or an NCBI Datasets ZIP";

const PLACEMENT: OptionGroup = ["Alignment selection", [
  option(
    "--policy classic|mapper",
    "How BLAST hits (HSPs) become records. classic (default of convert): one record for each " +
      "HSP, with MAPQ 60, as in the original C program Blast2Bam. mapper (default of map): HSPs " +
      "are joined into whole-read alignments, with MAPQ and proper pairs estimated as in bwa",
  ),
  option(
    "-W, --min-length INT",
    "Minimum alignment length (default: for classic, 20 or a fifth of the read, whichever is " +
      "greater; for mapper, or without reads, no minimum)",
    "minAlignLength",
  ),
  option(
    "--max-tlen INT",
    "classic only: write pairs with a longer template as unmapped; 0 is no limit (default: " +
      "three times the longer of the two alignments)",
  ),
  option(
    "--insert-size MEAN,SD[,fr|rf|ff|rr]",
    "mapper only: insert size and mate orientation of the library, such as 400,50,fr (default: " +
      "estimated from the reads)",
  ),
  option("--spliced", "mapper only: spliced alignment; write introns as N in the CIGAR"),
  option(
    "--circular",
    "Treat all reference sequences as circular (default: only those marked as circular in a " +
      "GenBank, EMBL or GFF3 file)",
  ),
  option(
    "--keep-hsps",
    "mapper only: write BLAST's alignments unchanged, without joining, extending or realigning " +
      "them",
  ),
  option(
    "--max-secondary INT",
    "Maximum number of secondary alignments per read (default: all for classic, 5 for mapper)",
  ),
  option(
    "-z, --pos-on-chr",
    "For reference sequences named like chr2:100-200, add 100 to each position (1 becomes 101) " +
      "and keep the name, as the original Blast2Bam does. For new work, prefer --lift",
    "posOnChr",
  ),
  option(
    "--lift GENOME",
    "For reference sequences named like chr2:100-200, write the chromosome names and " +
      "coordinates of GENOME (FASTA, .fai or .dict)",
  ),
]];

const OUTPUT: OptionGroup = ["Output", [
  option(
    "-o, --output FILE",
    "Write to FILE, as BAM if its name ends in .bam (default: SAM on standard output)",
  ),
  option("-O, --output-format sam|bam", "Output format, regardless of the file name"),
  option("-l, --compression-level INT", "BAM compression level, from 0 to 9 (default: 6)"),
  option("--sort", "Sort by coordinate; a BAM file is also indexed"),
  option(
    "--sort-memory SIZE",
    "Memory to use for sorting before temporary files are written, such as 64M or 2G (default: " +
      "512M)",
  ),
  READ_GROUP,
  option("-c, --short-cigar", "In the CIGAR, write M instead of = and X", "shortCigar"),
  option("--secondary-seq", "Write SEQ and QUAL for secondary alignments, instead of *"),
  option("-Y, --soft-clip", "Use soft clips instead of hard clips in supplementary alignments"),
  option(
    "-y, --copy-comment",
    "Copy FASTQ or FASTA header comments to the output: SAM tags as they are, other text as a " +
      "CO tag",
  ),
  option(
    "--no-tags",
    "When the reads are SAM or BAM, do not copy their tags, QC-fail flag or @RG, @PG and @CO " +
      "header lines",
  ),
  option(
    "-f, --require-flags FLAGS",
    "Write only records with all of these FLAG bits set (decimal, or hexadecimal with 0x)",
  ),
  option("-F, --exclude-flags FLAGS", "Write only records with none of these FLAG bits set"),
  option("-q, --min-mapq INT", "Write only records with at least this mapping quality"),
  STATS,
  REPORT,
]];

const GENERAL: OptionGroup = ["General", [
  THREADS,
  option("--temp-dir DIR", "Directory for temporary files (default: TMPDIR, or the system's)"),
  PLUGIN,
  QUIET,
  HELP,
  option("--version", "Show the version"),
]];

export const CONVERT: Command = {
  name: "convert",
  summary: "Convert BLAST results to SAM or BAM, adding the reads' bases, qualities and mates",
  usage: [
    "convert [options] BLAST [REF [READS_1 [READS_2]]]",
    "[options] BLAST REF READS_1 [READS_2]",
  ],
  positionals: [
    [
      "BLAST",
      "Search results: BLAST XML, JSON, tabular or pairwise text, or a table from DIAMOND or " +
      "MMseqs2",
    ],
    [
      "REF",
      `The sequences that were searched, as ${REFERENCE_FORMATS}; a .fai or .dict gives only ` +
      "their names and lengths",
    ],
    READS,
    MATES,
  ],
  groups: [
    ["Input", [
      INTERLEAVED,
      option(
        "--format NAME",
        "Format of the BLAST file, as listed by blast2bam formats (default: detected from its " +
          "content)",
      ),
      option(
        '--columns "LIST"',
        "Columns of a tabular BLAST file, as they were given to -outfmt, such as '6 std qseq sseq'",
      ),
      option(
        "--program NAME",
        "Program that made a tabular BLAST file, if the file does not say: blastn, blastp, " +
          "blastx, tblastn or tblastx",
      ),
      option(
        "--unordered",
        "Accept results that are not in the order of the reads, such as a sorted table (slower)",
      ),
      option("--no-ref", "Run without a reference file: the arguments are BLAST READS_1 [READS_2]"),
      option(
        "--query-as-reference",
        "Swap query and subject, so that the database hits are aligned to the query. REF, if " +
          "given, holds the query sequences",
      ),
    ]],
    PLACEMENT,
    OUTPUT,
    GENERAL,
  ],
  examples: [
    "blast2bam convert --sort -o out.bam results.xml ref.fa r1.fq.gz r2.fq.gz",
    "blast2bam fastq2fasta r1.fq r2.fq | blastn -db ref -outfmt 5 | blast2bam - ref.fa r1.fq r2.fq",
    "blast2bam convert --query-as-reference --report hits.html download.xml > hits.sam",
  ],
  load: () => import("./convert.ts"),
};

export const COMMANDS: readonly Command[] = [CONVERT, {
  name: "map",
  summary: "Map reads to a reference, using BLAST for diverged reads, and write SAM or BAM",
  usage: [
    "map [options] REF READS_1 [READS_2] [-- BLASTN_ARGS]",
    "map [options] --no-ref --db DATABASE READS_1 [READS_2]",
  ],
  positionals: [["REF", `Reference sequences, as ${REFERENCE_FORMATS}`], READS, MATES, [
    "BLASTN_ARGS",
    "Extra options for blastn. Giving any changes the default of --preset from 'auto' to " +
    "'similar', which is a single BLAST search",
  ]],
  groups: [
    ["Search", [
      INTERLEAVED,
      option(
        "--preset NAME",
        "Search strategy. 'auto' (default) suits reads of any length and divergence: a fast " +
          "k-mer search, then more sensitive BLAST searches (tiers) for the remaining reads. " +
          "'translated' adds a slow protein-level search, for very distant coding sequence. " +
          "The others run a single BLAST search: 'similar' (a few percent divergence), " +
          "'diverged' (10-20%), 'long' (long, noisy reads) or 'short' (primers, microRNAs)",
      ),
      option(
        "--all-tiers",
        "Never skip a search of --preset auto: slower, but may map more reads (default: on " +
          "references over 20 Mb, a sensitive search is tried on a subset of the reads, and " +
          "skipped if it maps few of them)",
      ),
      option("--db DATABASE", "Use this existing BLAST database of REF instead of building one"),
      option("--no-ref", "Omit the REF argument, and read the reference sequences from --db"),
      option(
        "--shard I/N",
        "Split the reads into N parts and map only part I (1 to N), for cluster jobs",
      ),
    ]],
    PLACEMENT,
    OUTPUT,
    GENERAL,
  ],
  examples: [
    "blast2bam map --sort -o out.bam ref.fa r1.fq.gz r2.fq.gz",
    "blast2bam map --report out.html ref.fa reads.fq -- -word_size 8 > out.sam",
  ],
  load: () => import("./map.ts"),
}, {
  name: "consensus",
  summary: "Build a consensus genome from reads and a related reference",
  usage: ["consensus [options] REF READS_1 [READS_2]"],
  positionals: [
    [
      "REF",
      `A related genome, or a panel of them to choose from, as ${REFERENCE_FORMATS}. ` +
      "With annotation, the effects on genes are reported",
    ],
    READS,
    MATES,
  ],
  groups: [
    ["Calling", [
      INTERLEAVED,
      option(
        "--primers FILE",
        "Amplicon primers to trim before calling: BED in the coordinates of REF, FASTA, or a " +
          "TSV or CSV table with a column of primer sequences",
      ),
      option(
        "--min-depth INT",
        "Minimum depth to call a base; below it, write N. Overlapping mates count once " +
          "(default: 3)",
      ),
      option(
        "--ambiguous FRACTION",
        "Write an IUPAC code where a second base is in at least this fraction of the reads, " +
          "such as 0.2; at most 0.5 (default: write the majority base)",
      ),
      option(
        "--max-extension INT",
        "Maximum number of bases assembled beyond each end of the reference (default: 1000, or " +
          "a tenth of its length if that is more)",
      ),
    ]],
    ["Output", [
      option("-o, --output FILE", "Write the consensus FASTA to FILE (default: standard output)"),
      option(
        "--sample NAME",
        "Sample name for the FASTA header, VCF, summary and BAM. The header is NAME, or " +
          "NAME_REFNAME if REF has several sequences. Without --sample, each sequence is named " +
          "after its reference, and the VCF and summary after READS_1",
      ),
      option(
        "--pad",
        "Pad the consensus with N to the ends of the reference (default: trim N from the ends)",
      ),
      option(
        "--vcf FILE",
        "Write the differences from the reference, with their effects on genes, as VCF",
      ),
      option(
        "--summary FILE.tsv",
        "Write a table of quality metrics with one row for each consensus sequence",
      ),
      option(
        "--bam FILE",
        "Write the reads aligned to the consensus as sorted, indexed BAM, with primers soft-clipped",
      ),
      READ_GROUP,
      STATS,
      REPORT,
    ]],
    GENERAL,
  ],
  examples: [
    "blast2bam consensus -o sample.fa relative.fa r1.fq.gz r2.fq.gz",
    "blast2bam consensus --primers scheme.bed --sample s1 --vcf s1.vcf -o s1.fa ref.gb reads.fq.gz",
    "blast2bam consensus -o sample.fa --bam sample.bam --report sample.html panel.gb reads.fq",
  ],
  load: () => import("./consensus.ts"),
}, {
  name: "fastq2fasta",
  summary: "Convert reads to FASTA for blastn; mates are interleaved, and named /1 and /2",
  usage: ["fastq2fasta [-p] [-o FILE] READS_1 [READS_2]"],
  positionals: [READS, MATES],
  groups: [["Options", [
    INTERLEAVED,
    option("-o, --output FILE", "Write the FASTA to FILE (default: standard output)"),
    THREADS,
    PLUGIN,
    QUIET,
    HELP,
  ]]],
  examples: ["blast2bam fastq2fasta r1.fq.gz r2.fq.gz | blastn -db ref -outfmt 5 > results.xml"],
  load: () => import("./fastq2fasta.ts"),
}, {
  name: "formats",
  summary: "List the supported input formats, including those added by plugins",
  usage: ["formats [--plugin MODULE]"],
  groups: [["Options", [PLUGIN, HELP]]],
  examples: ["blast2bam formats --plugin ./my_reader.ts"],
  load: () => import("./formats.ts"),
}];
