/** Compares `consensus` with other methods, on reads simulated from known genomes. */

import { fasta, Random, reverseComplement } from "../tests/support/random.ts";
import { BWA_FOR_VIRUS } from "./mappers.ts";
import { FOLDER, OURS, printTable, shell } from "./measure.ts";
import { chromosome } from "./packages.ts";
import { simulateMixture, writeSequence } from "./sets.ts";

type Sequences = Record<string, string>;

interface Sample {
  readonly references: Sequences;
  readonly genomes: Sequences;
  readonly depths: readonly number[];
}

const K = 21;
/** Simulated fragments rarely cover the ends of a genome, so the ends do not count as missing. */
const END_BASES = 150;

const UPDATE_REFERENCE =
  `bcftools mpileup -B -d 9999 -f now.fa now.bam | bcftools call --ploidy 1 -mv |
  bcftools norm -f now.fa -Oz -o now.vcf.gz; bcftools index -f now.vcf.gz
  bcftools consensus -f now.fa now.vcf.gz >next.fa; mv next.fa now.fa; rm now.fa.fai`;
const MAP_WITH_BWA = `(${BWA_FOR_VIRUS.replaceAll("ref.fa", "now.fa")}) | samtools sort -o now.bam`;

const PROGRAMS = {
  "consensus": `${OURS} consensus -t 2 ref.fa reads_?.fq`,
  "Tuned bwa, four rounds":
    `cp ref.fa now.fa; for _ in 1 2 3; do ${MAP_WITH_BWA}; ${UPDATE_REFERENCE}; done
    ${MAP_WITH_BWA}; samtools consensus -m simple -c 0.5 -d 3 now.bam`,
  "SPAdes":
    "rm -rf spades; spades.py --rnaviral -t 2 -1 reads_1.fq -2 reads_2.fq -o spades >&2; cat spades/contigs.fasta",
};

/** The test cases: true genomes derived from two bee viruses, with their references and depths. */
async function samples(): Promise<Record<string, Sample>> {
  const random = new Random(1);
  const genomeOf = async (name: string): Promise<string> =>
    (await chromosome("gasic-examples", `${name}.fasta.gz`)).replace(/[^ACGT]/g, "");
  const [dwv, vdv] = [await genomeOf("dwv"), await genomeOf("vdv1")];
  const far = random.mutate(dwv, 0.18, 0.005);
  const rearranged = vdv.slice(0, 3000) + random.bases(500) + vdv.slice(3000, 7000) +
    vdv.slice(7500);
  const [one, two] = [dwv, vdv].map((bases) => random.mutate(bases, 0.06, 0.001));
  return {
    "16% apart": { references: { dwv }, genomes: { vdv }, depths: [100] },
    "30% apart": { references: { far }, genomes: { vdv }, depths: [100] },
    "500 inserted, 500 deleted": { references: { dwv }, genomes: { rearranged }, depths: [100] },
    "Depth 8": { references: { dwv }, genomes: { vdv }, depths: [8] },
    "Two viruses, three references": {
      references: { dwv, vdv, far },
      genomes: { one, two },
      depths: [150, 50],
    },
  };
}

function kmersOf(bases: string): string[] {
  return Array.from({ length: bases.length - K + 1 }, (_, at) => bases.substr(at, K));
}

/**
 * Compares a FASTA result with the true genomes by k-mers, as "missing / wrong / sequences": the
 * true bases that no k-mer of the result covers, the runs of false k-mers, and the record count.
 */
function score(text: string, genomes: string[]): string {
  const results = text.split(">").slice(1).map((record) =>
    record.replace(/^.*|\n/g, "").toUpperCase()
  );
  const [called, truth] = [results, genomes].map((some) =>
    new Set(some.flatMap((bases) => [bases, reverseComplement(bases)].flatMap(kmersOf)))
  );
  let [missing, wrong] = [0, 0];
  for (const genome of genomes) {
    const isCovered = new Uint8Array(genome.length);
    kmersOf(genome).forEach((kmer, at) => called.has(kmer) && isCovered.fill(1, at, at + K));
    missing += isCovered.slice(END_BASES, -END_BASES).filter((covered) => !covered).length;
  }
  for (const result of results) {
    const isFalse = kmersOf(result).map((kmer) => /^[ACGT]*$/.test(kmer) && !truth.has(kmer));
    wrong += isFalse.filter((now, at) => now && !isFalse[at - 1]).length;
  }
  return `${missing} / ${wrong} / ${results.length}`;
}

/** Simulates each sample, and prints the score and run time of each method. */
export async function benchConsensus(): Promise<void> {
  const folder = `${FOLDER}/consensus`;
  Deno.mkdirSync(folder, { recursive: true });
  const rows: string[][] = [];
  for (const [label, { references, genomes, depths }] of Object.entries(await samples())) {
    Deno.writeTextFileSync(`${folder}/ref.fa`, fasta(references));
    const pairs = Object.entries(genomes).map(([name, bases], i) => {
      writeSequence(folder, name, bases);
      return [name, Math.round(bases.length * depths[i] / 300)];
    });
    await simulateMixture(folder, Object.fromEntries(pairs));
    const row = [label];
    for (const command of Object.values(PROGRAMS)) {
      const start = performance.now();
      const result = await shell(command, folder);
      const seconds = Math.round((performance.now() - start) / 1000);
      row.push(`${score(result, Object.values(genomes))}, ${seconds} s`);
    }
    rows.push(row);
  }
  printTable(["Sample", ...Object.keys(PROGRAMS)], rows);
}
