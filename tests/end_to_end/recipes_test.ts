/** Runs each recipe of the manual, on sequences whose answers are planted. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Folder, needs, ROOT } from "../support/programs.ts";
import { codingSequence, translate } from "../support/proteins.ts";
import { fasta, fastqOfMate, Random, reverseComplement } from "../support/random.ts";
import { columns, parseSam } from "../support/sam.ts";

const RECIPES = Object.fromEntries(
  [...Deno.readTextFileSync(`${ROOT}/docs/recipes.md`).matchAll(/^## (.*)[^]*?```sh\n([^]*?)```/gm)]
    .map(([, title, script]) => [title, script]),
);

const random = new Random(12);
const changedAt = (bases, at) =>
  bases.slice(0, at) + random.mutate(bases[at], 1) + bases.slice(at + 1);
const CDS = codingSequence(random, 160);
const GENOME = random.bases(3000) + CDS.slice(0, 240) + `GT${random.bases(296)}AG` +
  CDS.slice(240) + random.bases(2000);
const SAMPLE = changedAt(GENOME, 1500);
const VIRUS = random.bases(3000);
const PLASMID = random.bases(2400);
const [virusPairs, samplePairs] = [VIRUS, SAMPLE].map((chr) =>
  random.pairs({ chr }, { count: 600, substitutions: 0.005, indels: 0 })
);

const FILES = {
  "relative.fa": fasta({ relative: random.mutate(VIRUS, 0.2) }),
  "virus_1.fq": fastqOfMate(virusPairs, 0),
  "virus_2.fq": fastqOfMate(virusPairs, 1),
  "genome.fa": fasta({ chr: GENOME }),
  "sample_1.fq": fastqOfMate(samplePairs, 0),
  "sample_2.fq": fastqOfMate(samplePairs, 1),
  "plasmid.gb": `LOCUS       pTest 2400 bp DNA circular\nORIGIN\n        1 ${PLASMID}\n//\n`,
  "sanger.fa": fasta({ across: PLASMID.slice(-200) + changedAt(PLASMID, 300).slice(0, 500) }),
  "primers.fa": fasta({
    fore: GENOME.slice(100, 118),
    back: reverseComplement(GENOME.slice(700, 720)),
  }),
  "cdna.fa": fasta({ cdna: CDS }),
  "protein.faa": fasta({ protein: translate(CDS) }),
};

describe("the recipe for", needs("tblastn", "samtools", "bcftools", "snakemake"), () => {
  let folder;
  before(async () => {
    folder = new Folder(FILES);
    await folder.shell(
      `blast2bam map --preset similar -o host.bam genome.fa <(cat virus_1.fq sample_1.fq) <(cat virus_2.fq sample_2.fq)
      for mate in 1 2; do
        head -400 sample_$mate.fq | gzip >lane1_R$mate.fq.gz; tail -n +401 sample_$mate.fq | gzip >lane2_R$mate.fq.gz
      done
      mkdir plate; cp virus_?.fq plate; ln -s ${ROOT}/examples`,
    );
  });
  after(() => folder[Symbol.dispose]());
  const linesOf = async (file, fields) =>
    columns(parseSam(await folder.shell(`samtools view ${file}`)).lines, fields);
  const countOf = async (file) => Number(await folder.shell(`samtools view -c -F 0x904 ${file}`));

  const CHECKS = {
    "A diverged virus, to its consensus"() {
      ok(folder.read("consensus.fa").replaceAll("\n", "").includes(VIRUS.slice(100, -100)));
    },
    "A plate of samples"() {
      deepStrictEqual(folder.read("results/summary.tsv").match(/^\w+/gm), ["sample", "virus"]);
      ok(folder.read("results/genomes.fa").replaceAll("\n", "").includes(VIRUS.slice(100, -100)));
    },
    "Variants"() {
      const calls = folder.read("variants.vcf").match(/^chr\t.*/gm).map((line) =>
        line.split("\t", 5).join(" ")
      );
      deepStrictEqual(calls, [`chr 1501 . ${GENOME[1500]} ${SAMPLE[1500]}`]);
    },
    async "Duplicates"() {
      const distinct = new Set(samplePairs.map(({ start, size }) => `${start} ${size}`)).size;
      strictEqual(
        Number(await folder.shell("samtools view -c -f 0x440 marked.bam")),
        600 - distinct,
      );
    },
    async "Sanger reads on a plasmid"() {
      deepStrictEqual(await linesOf("plasmid.bam", "flag pos cigar"), [
        "0 1 200S300=1X199=",
        "2048 2201 200=500H",
      ]);
      match(folder.read("plasmid.html"), /data-locus="pTest:261-341">301</);
    },
    async "Primers"() {
      deepStrictEqual(await linesOf("primers.sam", "flag pos cigar"), ["0 101 18=", "16 701 20="]);
    },
    async "A cDNA"() {
      deepStrictEqual(await linesOf("cdna.sam", "pos cigar XS"), ["3001 240=300N240= +"]);
    },
    async "A protein on a genome"() {
      deepStrictEqual(await linesOf("protein.bam", "pos cigar XS"), ["3001 240M300N240M +"]);
    },
    async "Reads that a host left unmapped"() {
      await folder.shell("blast2bam map -o direct.bam relative.fa virus_1.fq virus_2.fq");
      strictEqual(await countOf("unmapped.bam"), await countOf("direct.bam"));
    },
    async "Several lanes"() {
      strictEqual(await countOf("lanes.bam"), 1200);
    },
  };
  for (const [title, script] of Object.entries(RECIPES)) {
    it(title, async () => {
      // Snakemake runs its jobs in a shell of their own.
      await folder.shell(`export -f blast2bam\n${script}`);
      await CHECKS[title]();
    });
  }
  it("each of these is there", () => deepStrictEqual(Object.keys(RECIPES), Object.keys(CHECKS)));
});
