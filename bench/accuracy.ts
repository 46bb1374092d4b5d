/** Compares the accuracy of `map` with that of other mappers. A line is a SAM record. */

import { operationsOf, parseSam } from "../tests/support/sam.ts";
import { OURS, printTable, shell } from "./measure.ts";
import {
  BWA,
  BWA_FOR_SPECIES,
  BWA_FOR_VIRUS,
  LAST_FIXED,
  LAST_TRAINED,
  map,
  minimap2,
} from "./mappers.ts";
import { setFolder, type SetName } from "./sets.ts";
import type { Origin } from "./truth.ts";

type Lines = ReturnType<typeof parseSam>["lines"];
/** Computes one table cell from the mapped records of a data set. */
type Metric = (lines: Lines, folder: string) => string | Promise<string>;

const CONFIDENT_MAPQ = 30;

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
const primaries = (lines: Lines): Lines => lines.filter(({ flag }) => !(flag & 0x800));

/** The total length of the CIGAR operations whose letters are in `codes`. */
function basesIn(cigar: string, codes: string): number {
  return operationsOf(cigar).reduce(
    (sum, [length, code]) => sum + (codes.includes(code) ? length : 0),
    0,
  );
}

function originsIn(folder: string): Map<string, Origin> {
  const origins: Origin[] = JSON.parse(Deno.readTextFileSync(`${folder}/truth.json`));
  return new Map(origins.map((origin) => [origin.read, origin]));
}

/** The simulated origin of a record's read, if the record overlaps it on the correct strand. */
function trueOriginOf(
  { name, flag, rname, pos, cigar }: Lines[number],
  origins: Map<string, Origin>,
): Origin | undefined {
  const origin = origins.get(/\/[12]$/.test(name) ? name : `${name}/${flag & 0x80 ? 2 : 1}`);
  const isCorrect = origin !== undefined && rname === origin.sequence &&
    !!(flag & 16) === origin.reverse &&
    pos <= origin.end && pos + basesIn(cigar, "MDN=X") > origin.start;
  return isCorrect ? origin : undefined;
}

/** Runs a mapper, and returns its records without the unmapped and secondary ones. */
async function mappedLines(command: string, folder: string): Promise<Lines> {
  return parseSam(await shell(`{ ${command}; } >out.sam; samtools view -F 0x104 out.sam`, folder))
    .lines;
}

/**
 * The percentage of reads mapped correctly and, in brackets, of confident records that are wrong.
 */
const placed: Metric = (lines, folder) => {
  const origins = originsIn(folder);
  const correct = new Set<Origin>();
  let [confident, wrong] = [0, 0];
  for (const line of lines) {
    const origin = trueOriginOf(line, origins);
    if (origin) correct.add(origin);
    if (line.mapq >= CONFIDENT_MAPQ) [confident, wrong] = [confident + 1, wrong + Number(!origin)];
  }
  return `${percent(correct.size / origins.size)} (${percent(wrong / (confident || 1))})`;
};

const mapped = (lines: Lines): string => primaries(lines).length.toLocaleString("en-US");

const confidentlyMapped = (lines: Lines): string =>
  mapped(lines.filter(({ mapq }) => mapq >= CONFIDENT_MAPQ));

/** The number of viral reads mapped and, in brackets, of host reads mapped with confidence. */
function viral(lines: Lines): string {
  const { virus = [], host = [] } = Object.groupBy(lines, ({ name }) => name.split("_")[0]);
  return `${mapped(virus)} (${confidentlyMapped(host)})`;
}

/** The number of variants that bcftools calls falsely or misses, given the mapper's output. */
const wrongCalls: Metric = (_, folder) =>
  shell(
    `places() { bcftools norm -f ref.fa | grep -v '^#' | cut -f 2,4,5 | sort -u; }
    samtools faidx ref.fa
    samtools sort out.sam | bcftools mpileup -f ref.fa - | bcftools call --ploidy 1 -mv |
      bcftools view -i 'QUAL>=20' | places | comm -3 - <(places <s.mutations.vcf) | wc -l`,
    folder,
  ).then((count) => count.trim());

/** Millions of matching bases and, in brackets, the number of supplementary records. */
const completeness: Metric = (lines) => {
  const matches = lines.reduce(
    (sum, { cigar, tags }) => sum + basesIn(cigar, "M=XID") - tags.NM,
    0,
  );
  return `${(matches / 1e6).toFixed(3)} (${lines.length - primaries(lines).length})`;
};

const PLACED = "Placed (wrong at MAPQ 30)";
const COMPLETENESS = "Mb matching (supplementary lines)";
const ROWS: [set: SetName, figure: string, metric: Metric, ours: string, peers: string[]][] = [
  ["near", PLACED, placed, "", [BWA, minimap2("sr")]],
  ["human", PLACED, placed, "", [BWA, minimap2("sr")]],
  ["malaria", PLACED, placed, "", [BWA, minimap2("sr")]],
  ["primate", PLACED, placed, "", [BWA, minimap2("sr")]],
  ["species", PLACED, placed, "", [BWA, BWA_FOR_SPECIES, LAST_FIXED, LAST_TRAINED]],
  ["distant", PLACED, placed, "", [BWA, BWA_FOR_SPECIES, LAST_FIXED, LAST_TRAINED]],
  ["distant", PLACED, placed, "--preset translated", []],
  ["rrna", PLACED, placed, "", [minimap2("sr")]],
  ["virus", "Reads mapped", mapped, "", [BWA, BWA_FOR_VIRUS]],
  ["host", "Viral reads mapped (human at MAPQ 30)", viral, "", [BWA]],
  ["offtarget", "Foreign reads at MAPQ 30", confidentlyMapped, "", [BWA]],
  ["mirna", "Reads mapped", mapped, "", [BWA]],
  ["decoy", "Reads mapped", mapped, "", [BWA_FOR_SPECIES]],
  ["decoy", "Reads mapped", mapped, "--preset translated", []],
  ["variants", "Calls false or missed", wrongCalls, "", [BWA]],
  ["nanopore", COMPLETENESS, completeness, "", [minimap2("map-ont")]],
  ["contigs", COMPLETENESS, completeness, "", [minimap2("asm20")]],
  ["aureus", COMPLETENESS, completeness, "", [minimap2("asm20")]],
  ["cdna", COMPLETENESS, completeness, "--spliced", [minimap2("splice")]],
];

/** Prints one row for each entry of `ROWS`: the result of `map`, and those of the other mappers. */
export async function benchAccuracy(): Promise<void> {
  const rows: string[][] = [];
  for (const [set, figure, metric, options, peers] of ROWS) {
    const folder = await setFolder(set);
    const evaluate = async (command: string): Promise<string> =>
      metric(await mappedLines(command, folder), folder);
    const others: string[] = [];
    for (const peer of peers) others.push(`${nameOf(peer)} ${await evaluate(peer)}`);
    rows.push([
      `${set} ${options}`.trim(),
      figure,
      await evaluate(map(options)),
      others.join("; "),
    ]);
  }
  printTable(["Set", "Figure", "map", "Peers"], rows);
}

const MAPQ_BANDS = [[1, 9], [10, 29], [30, 60]];

/** For each range of MAPQ, compares the observed error rate with the rate that MAPQ predicts. */
export async function benchCalibration(): Promise<void> {
  const rows: string[][] = [];
  for (const set of ["species", "distant", "primate", "offtarget"] as const) {
    const folder = await setFolder(set);
    const origins = set === "offtarget" ? new Map<string, Origin>() : originsIn(folder);
    const lines = primaries(await mappedLines(map(""), folder));
    for (const [low, high] of MAPQ_BANDS) {
      const band = lines.filter(({ mapq }) => mapq >= low && mapq <= high);
      const wrong = band.filter((line) => !trueOriginOf(line, origins)).length;
      const stated = band.reduce((sum, { mapq }) => sum + 10 ** (-mapq / 10), 0);
      const shares = [wrong, stated].map((count) =>
        `${Number((100 * count / band.length).toPrecision(2))}%`
      );
      rows.push([set, `${low}-${high}`, mapped(band), wrong.toLocaleString("en-US"), ...shares]);
    }
  }
  printTable(["Set", "MAPQ", "Reads", "Wrong", "Observed error", "Stated error"], rows);
}

function nameOf(peer: string): string {
  if (peer === LAST_FIXED) return "LAST";
  if (peer === LAST_TRAINED) return "trained LAST";
  return peer.startsWith("minimap2") ? "minimap2" : peer === BWA ? "bwa" : "tuned bwa";
}

/** How often the alignment reconstructed from a 12-column BLAST table equals BLAST's own. */
export async function benchRebuilding(): Promise<void> {
  const rows: string[][] = [];
  for (
    const [set, task] of [["variants", "megablast"], ["species", "blastn"], [
      "nanopore",
      "megablast",
    ]] as const
  ) {
    const folder = await setFolder(set);
    await shell(
      `makeblastdb -in ref.fa -dbtype nucl -out db; seqtk seq -A reads_1.fq >one.fa
      blastn -db db -query one.fa -task ${task} -evalue 1e-3 -outfmt '6 std qseq sseq' >hits.tsv`,
      folder,
    );
    const [ours, theirs] = await Promise.all([12, 14].map(async (count) => {
      const sam = await shell(
        `cut -f 1-${count} hits.tsv | ${OURS} -F 0x904 - ref.fa one.fa`,
        folder,
      );
      return parseSam(sam).lines.map(({ cigar }) => cigar);
    }));
    rows.push([
      set,
      task,
      percent(ours.filter((cigar, i) => cigar === theirs[i]).length / ours.length),
    ]);
  }
  printTable(["Set", "Task", "Same CIGAR as BLAST's"], rows);
}
