/** How well `map` and its peers place and align reads. */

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
type Judge = (lines: Lines, folder: string) => string | Promise<string>;

const CONFIDENT_MAPQ = 30;

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
const primaries = (lines: Lines): Lines => lines.filter(({ flag }) => !(flag & 0x800));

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

/** The origin of a line's read, if the line overlaps it on the right strand. */
function homeOf(
  { name, flag, rname, pos, cigar }: Lines[number],
  origins: Map<string, Origin>,
): Origin | undefined {
  const origin = origins.get(/\/[12]$/.test(name) ? name : `${name}/${flag & 0x80 ? 2 : 1}`);
  const isHome = origin !== undefined && rname === origin.sequence &&
    !!(flag & 16) === origin.reverse &&
    pos <= origin.end && pos + basesIn(cigar, "MDN=X") > origin.start;
  return isHome ? origin : undefined;
}

async function mappedLines(command: string, folder: string): Promise<Lines> {
  return parseSam(await shell(`{ ${command}; } >out.sam; samtools view -F 0x104 out.sam`, folder))
    .lines;
}

const placed: Judge = (lines, folder) => {
  const origins = originsIn(folder);
  const home = new Set<Origin>();
  let [confident, wrong] = [0, 0];
  for (const line of lines) {
    const origin = homeOf(line, origins);
    if (origin) home.add(origin);
    if (line.mapq >= CONFIDENT_MAPQ) [confident, wrong] = [confident + 1, wrong + Number(!origin)];
  }
  return `${percent(home.size / origins.size)} (${percent(wrong / (confident || 1))})`;
};

const mapped = (lines: Lines): string => primaries(lines).length.toLocaleString("en-US");

const sure = (lines: Lines): string => mapped(lines.filter(({ mapq }) => mapq >= CONFIDENT_MAPQ));

function viral(lines: Lines): string {
  const { virus = [], host = [] } = Object.groupBy(lines, ({ name }) => name.split("_")[0]);
  return `${mapped(virus)} (${sure(host)})`;
}

const wrongCalls: Judge = (_, folder) =>
  shell(
    `places() { bcftools norm -f ref.fa | grep -v '^#' | cut -f 2,4,5 | sort -u; }
    samtools faidx ref.fa
    samtools sort out.sam | bcftools mpileup -f ref.fa - | bcftools call --ploidy 1 -mv |
      bcftools view -i 'QUAL>=20' | places | comm -3 - <(places <s.mutations.vcf) | wc -l`,
    folder,
  ).then((count) => count.trim());

const wholeness: Judge = (lines) => {
  const matches = lines.reduce(
    (sum, { cigar, tags }) => sum + basesIn(cigar, "M=XID") - tags.NM,
    0,
  );
  return `${(matches / 1e6).toFixed(3)} (${lines.length - primaries(lines).length})`;
};

const PLACED = "Placed (wrong at MAPQ 30)";
const WHOLENESS = "Mb matching (supplementary lines)";
const ROWS: [set: SetName, figure: string, judge: Judge, ours: string, peers: string[]][] = [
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
  ["offtarget", "Foreign reads at MAPQ 30", sure, "", [BWA]],
  ["mirna", "Reads mapped", mapped, "", [BWA]],
  ["decoy", "Reads mapped", mapped, "", [BWA_FOR_SPECIES]],
  ["decoy", "Reads mapped", mapped, "--preset translated", []],
  ["variants", "Calls false or missed", wrongCalls, "", [BWA]],
  ["nanopore", WHOLENESS, wholeness, "", [minimap2("map-ont")]],
  ["contigs", WHOLENESS, wholeness, "", [minimap2("asm20")]],
  ["aureus", WHOLENESS, wholeness, "", [minimap2("asm20")]],
  ["cdna", WHOLENESS, wholeness, "--spliced", [minimap2("splice")]],
];

export async function benchAccuracy(): Promise<void> {
  const rows: string[][] = [];
  for (const [set, figure, judge, options, peers] of ROWS) {
    const folder = await setFolder(set);
    const verdict = async (command: string): Promise<string> =>
      judge(await mappedLines(command, folder), folder);
    const others: string[] = [];
    for (const peer of peers) others.push(`${nameOf(peer)} ${await verdict(peer)}`);
    rows.push([`${set} ${options}`.trim(), figure, await verdict(map(options)), others.join("; ")]);
  }
  printTable(["Set", "Figure", "map", "Peers"], rows);
}

const MAPQ_BANDS = [[1, 9], [10, 29], [30, 60]];

/** For each band of MAPQ: the lines in it, the share that is wrong, and the share that MAPQ states. */
export async function benchCalibration(): Promise<void> {
  const rows: string[][] = [];
  for (const set of ["species", "distant", "primate", "offtarget"] as const) {
    const folder = await setFolder(set);
    const origins = set === "offtarget" ? new Map<string, Origin>() : originsIn(folder);
    const lines = primaries(await mappedLines(map(""), folder));
    for (const [low, high] of MAPQ_BANDS) {
      const band = lines.filter(({ mapq }) => mapq >= low && mapq <= high);
      const wrong = band.filter((line) => !homeOf(line, origins)).length;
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

/** How often an alignment that is rebuilt from 12 columns is the one that BLAST had. */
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
