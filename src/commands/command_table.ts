/** The subcommands and their options: the one table behind both parsing and help. */

import type { Command } from "./command.ts";
import type { Option, OptionGroup } from "./option.ts";

const option = (spelling: string, help: string, alias?: string): Option => {
  const [, short, name, value] = /^(?:-(\w), )?--(\S+)(?: (.+))?$/.exec(spelling)!;
  return { name, short, alias, value, help };
};

const INTERLEAVED = option("-p, --interleaved", "READS_1 holds both mates in turn");
const PLUGIN = option("--plugin MODULE", "Load a reader of your own (may be repeated)");
const THREADS = option("-t, --threads INT", "Cores to use (default: all); the output is the same");
const QUIET = option("--quiet", "Print only warnings and errors");
const HELP = option("-h, --help", "Show this help");

const READ_GROUP = option("-R, --read-group LINE", "An @RG line with an ID", "readGroup");
const STATS = option("--stats FILE.json", "Write the run's counts, for programs");
const REPORT = option(
  "--report FILE.html",
  "Write a page with plots and a genome browser, for people",
);

const PLACEMENT: OptionGroup = ["Placement", [
  option("--policy classic|mapper", "Blast2Bam's rules (convert), or a read mapper's (map)"),
  option(
    "-W, --min-length INT",
    "Drop shorter alignments (default: the policy's rule)",
    "minAlignLength",
  ),
  option("--max-tlen INT", "classic: the longest template; 0 is no limit"),
  option("--insert-size MEAN,SD[,fr|rf|ff|rr]", "mapper: use this in place of an estimate"),
  option("--spliced", "mapper: write long skips of the reference as introns (N)"),
  option("--circular", "Every sequence of REF is a circle (GenBank and EMBL say so themselves)"),
  option("--keep-hsps", "mapper: leave alignments as BLAST had them"),
  option("--max-secondary INT", "Keep this many secondaries (classic: all, mapper: 5)"),
  option("-z, --pos-on-chr", "Add the start in names like chr2:100-200 to positions", "posOnChr"),
  option("--lift GENOME", "Move such pieces to GENOME (FASTA, .fai or .dict)"),
]];

const OUTPUT: OptionGroup = ["Output", [
  option("-o, --output FILE", "Replace FILE; .bam selects BAM (default: standard output)"),
  option("-O, --output-format sam|bam", "The format, whatever the name"),
  option("-l, --compression-level INT", "BAM's level, from 0 to 9 (default: 6)"),
  option("--sort", "Sort by coordinate, and index a BAM file"),
  option("--sort-memory SIZE", "Memory for sorting, as in 64M or 2G (default: 512M)"),
  READ_GROUP,
  option("-c, --short-cigar", "Write M in place of = and X", "shortCigar"),
  option("--secondary-seq", "Write SEQ and QUAL on secondary lines too"),
  option("-Y, --soft-clip", "Soft-clip supplementary lines, so that they hold the whole read"),
  option("-y, --copy-comment", "Write the comments of FASTQ or FASTA as tags"),
  option("--no-tags", "Drop the tags and header lines of SAM or BAM reads"),
  option("-f, --require-flags FLAGS", "Only lines with all of these flags (decimal or 0x hex)"),
  option("-F, --exclude-flags FLAGS", "Only lines with none of these flags"),
  option("-q, --min-mapq INT", "Only lines with at least this MAPQ"),
  STATS,
  REPORT,
]];

const GENERAL: OptionGroup = ["General", [
  THREADS,
  option("--temp-dir DIR", "Where temporary files go (default: the system's)"),
  PLUGIN,
  QUIET,
  HELP,
  option("--version", "Show the version"),
]];

export const CONVERT: Command = {
  name: "convert",
  summary: "Join BLAST results to their reads and reference, and write SAM or BAM",
  usage: [
    "convert [options] BLAST [REF [READS_1 [READS_2]]]",
    "[options] BLAST REF READS_1 [READS_2]",
  ],
  groups: [
    ["Input", [
      INTERLEAVED,
      option("--format NAME", "The format of BLAST, in place of detection"),
      option('--columns "LIST"', "A table's columns, as typed after -outfmt"),
      option("--program NAME", "The search behind a table that does not say, as in blastp"),
      option("--unordered", "BLAST is in another order than the reads"),
      option("--no-ref", "There is no REF: the reads follow BLAST"),
      option("--query-as-reference", "Stack the hits on the query; REF, if given, is the query"),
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
  summary: "Align reads to a reference, with BLAST for the diverged ones, and write SAM or BAM",
  usage: [
    "map [options] REF READS_1 [READS_2] [-- BLASTN_ARGS]",
    "map [options] --no-ref --db DATABASE READS_1 [READS_2]",
  ],
  groups: [
    ["Search", [
      INTERLEAVED,
      option("--preset NAME", "auto (default), similar, diverged, long, short or translated"),
      option("--all-tiers", "Let auto skip no tier, however large the reference"),
      option("--db DATABASE", "An existing BLAST database of REF"),
      option("--no-ref", "There is no REF: its sequences come from --db"),
      option("--shard I/N", "Map only part I of N of the reads"),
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
  summary: "Make the sample's own genome of its reads, given a relative",
  usage: ["consensus [options] REF READS_1 [READS_2]"],
  groups: [
    ["Calling", [
      INTERLEAVED,
      option("--min-depth INT", "Write N where fewer fragments tell (default: 3)"),
      option("--ambiguous SHARE", "Write an IUPAC code for further alleles from this share on"),
      option("--primers FASTA", "Take these primers, at the ends of reads, for no evidence"),
    ]],
    ["Output", [
      option("-o, --output FILE", "The consensus, as FASTA (default: standard output)"),
      option("--bam FILE", "Write the reads on the consensus, sorted and indexed"),
      READ_GROUP,
      STATS,
      REPORT,
    ]],
    GENERAL,
  ],
  examples: [
    "blast2bam consensus -o sample.fa relative.fa r1.fq.gz r2.fq.gz",
    "blast2bam consensus -o sample.fa --bam sample.bam --report sample.html panel.gb reads.fq",
  ],
  load: () => import("./consensus.ts"),
}, {
  name: "fastq2fasta",
  summary: "Write reads as the FASTA that blastn takes, with mates in turn",
  usage: ["fastq2fasta [-p] [-o FILE] READS_1 [READS_2]"],
  groups: [["Options", [
    INTERLEAVED,
    option("-o, --output FILE", "Replace FILE (default: standard output)"),
    THREADS,
    PLUGIN,
    QUIET,
    HELP,
  ]]],
  examples: ["blast2bam fastq2fasta r1.fq.gz r2.fq.gz | blastn -db ref -outfmt 5 > results.xml"],
  load: () => import("./fastq2fasta.ts"),
}, {
  name: "formats",
  summary: "List the readers of input formats",
  usage: ["formats [--plugin MODULE]"],
  groups: [["Options", [PLUGIN, HELP]]],
  examples: ["blast2bam formats --plugin ./my_reader.ts"],
  load: () => import("./formats.ts"),
}];
