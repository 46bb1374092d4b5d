/**
 * The benchmark data sets. Each is a folder with ref.fa, one or two read files (reads_1, reads_2)
 * and, for most simulated sets, the true origin of each read in truth.json.
 */

import { existsSync } from "node:fs";
import { Random } from "../tests/support/random.ts";
import { FOLDER, shell } from "./measure.ts";
import { catCommand, chromosome, packaged } from "./packages.ts";
import { type Origin, originsAcrossSpecies, READ_LENGTH, simulatedOrigins } from "./truth.ts";

const LIBRARY = `-1 ${READ_LENGTH} -2 ${READ_LENGTH} -d 400 -s 50`;
const ecoli = (): Promise<string> => chromosome("ragout-examples", "MG1655-K12.fasta.gz");

export function writeSequence(folder: string, name: string, bases: string): void {
  Deno.writeTextFileSync(`${folder}/${name}.fa`, `>${name}\n${bases}\n`);
}

function writeTruth(folder: string, origins: Iterable<Origin>): void {
  Deno.writeTextFileSync(`${folder}/truth.json`, JSON.stringify([...origins]));
}

/** Simulates pairs with dwgsim. The error rate rises along each read, as in Illumina data. */
async function simulate(folder: string, genome: string, options: string): Promise<void> {
  await shell(
    `dwgsim -e 0.002-0.01 -E 0.002-0.02 -y 0 ${options} ${genome} s
    for mate in 1 2; do zcat s.bwa.read$mate.fastq.gz >reads_$mate.fq; done; rm s.b*.gz`,
    folder,
  );
}

/** Simulates the given number of pairs from each NAME.fa, and concatenates them. */
export async function simulateMixture(
  folder: string,
  pairs: Record<string, number>,
): Promise<void> {
  await shell("rm -f all_?.fq", folder);
  for (const [name, count] of Object.entries(pairs)) {
    await simulate(folder, `${name}.fa`, `-z 5 -N ${count} ${LIBRARY} -r 0`);
    await shell("for mate in 1 2; do cat reads_$mate.fq >>all_$mate.fq; done", folder);
  }
  await shell("for mate in 1 2; do mv all_$mate.fq reads_$mate.fq; done", folder);
}

/** Simulates pairs from a strain with 0.5% variants, and records their true origins. */
async function simulateStrain(folder: string, genome: string, options: string): Promise<void> {
  await simulate(folder, genome, `${options} ${LIBRARY} -r 0.005 -R 0.15`);
  writeTruth(folder, simulatedOrigins(folder));
}

/** Simulates pairs from a relative of E. coli, and keeps those with a homologous locus in it. */
async function otherSpecies(folder: string, relative: Promise<string>): Promise<void> {
  writeSequence(folder, "source", (await relative).slice(0, 1_200_000));
  writeSequence(folder, "ref", await ecoli());
  await simulate(folder, "source.fa", `-z 5 -N 15000 ${LIBRARY} -r 0`);
  const origins = (await originsAcrossSpecies(folder)).slice(0, 5000);
  writeTruth(folder, origins);
  Deno.writeTextFileSync(`${folder}/names`, origins.map(({ read }) => `${read}\n`).join(""));
  await shell(
    "for file in reads_?.fq; do seqtk subseq $file names >kept; mv kept $file; done",
    folder,
  );
}

const human = async (start: number, length: number): Promise<string> =>
  (await chromosome("smalt-examples", "hs37chrXtrunc.fa.gz")).substr(start, length);

/** Simulates single reads, which test repeats harder, because no mate can resolve them. */
async function singleReads(folder: string, bases: string): Promise<void> {
  writeSequence(folder, "ref", bases);
  await simulate(folder, "ref.fa", `-z 5 -N 10000 ${LIBRARY} -r 0.005 -R 0.15`);
  writeTruth(folder, [...simulatedOrigins(folder)].filter(({ read }) => read.endsWith("/1")));
  await shell("rm reads_2.fq", folder);
}

/** Copies a real reference and reads from a Debian package. `pick` is a filter for the reads. */
async function fromPackage(
  folder: string,
  name: string,
  reference: string,
  reads: string,
  pick = "cat",
): Promise<void> {
  const target = `reads_1.${/q\.gz/.test(reads) ? "fq" : "fa"}`;
  await shell(
    `${await catCommand(name, reference)} >ref.fa
    ${await catCommand(name, reads)} | seqtk seq -C | ${pick} >${target}`,
    folder,
  );
}

const BUILDERS = {
  async near(folder) {
    writeSequence(folder, "ref", await ecoli());
    await simulateStrain(folder, "ref.fa", "-z 5 -N 50000");
  },
  async deep(folder) {
    writeSequence(folder, "ref", await ecoli());
    await simulateStrain(folder, "ref.fa", "-z 6 -N 250000");
  },
  human: async (folder) => singleReads(folder, await human(20_000_000, 12_000_000)),
  malaria: async (folder) =>
    singleReads(folder, await chromosome("smalt-examples", "genome_1.fa.gz")),
  async primate(folder) {
    writeSequence(folder, "ref", await human(10_000_000, 6_000_000));
    await simulate(folder, "ref.fa", `-z 5 -N 2000 ${LIBRARY} -H -r 0.1 -R 0.15`);
    writeTruth(folder, simulatedOrigins(folder));
  },
  async offtarget(folder) {
    writeSequence(folder, "ref", await human(10_000_000, 6_000_000));
    writeSequence(folder, "source", await human(44_000_000, 6_000_000));
    await simulate(folder, "source.fa", `-z 5 -N 5000 ${LIBRARY} -r 0`);
  },
  async host(folder) {
    writeSequence(folder, "ref", await chromosome("gasic-examples", "dwv.fasta.gz"));
    writeSequence(folder, "host", await human(12_000_000, 20_000_000));
    writeSequence(folder, "virus", await chromosome("gasic-examples", "vdv1.fasta.gz"));
    await simulateMixture(folder, { host: 250_000, virus: 2500 });
  },
  species: (folder) => otherSpecies(folder, chromosome("kleborate-examples", "NTUH-K2044.fna.xz")),
  distant: (folder) => otherSpecies(folder, chromosome("ragout-examples", "O395.fasta.gz")),
  async decoy(folder) {
    const bases = await ecoli();
    writeSequence(folder, "ref", bases);
    writeSequence(folder, "source", [...bases].reverse().join(""));
    await simulate(folder, "source.fa", `-z 5 -N 5000 ${LIBRARY} -r 0`);
  },
  async variants(folder) {
    writeSequence(folder, "ref", (await ecoli()).slice(1_000_000, 1_200_000));
    await simulate(
      folder,
      "ref.fa",
      "-z 7 -H -C 20 -1 100 -2 100 -d 300 -s 30 -r 0.02 -R 0.15 -X 0.6",
    );
  },
  async virus(folder) {
    await shell(
      `${await catCommand("gasic-examples", "dwv.fasta.gz")} >ref.fa
      for mate in 1 2; do
        ${await catCommand("gasic-examples", "SRR059298_subset.fastq.gz")} | seqtk seq -C -$mate |
          sed -E "1~4s|\\.[12]$|/$mate|" >reads_$mate.fq
      done`,
      folder,
    );
  },
  async rrna(folder) {
    const database = (await packaged("ncbi-rrna-data", "LSURef_93.fasta.nsq")).replace(
      /\.nsq$/,
      "",
    );
    await shell(
      `blastdbcmd -db ${database} -entry all | awk '/^>/ { $0 = ">s" ++n } 1' >ref.fa
      seqtk sample -s1 ref.fa 50 >source.fa`,
      folder,
    );
    await simulateStrain(folder, "source.fa", "-z 1 -N 500");
  },
  async mirna(folder) {
    const ofHuman = "grep -A1 --no-group-separator '^>hsa-'";
    await fromPackage(folder, "seqkit-examples", "hairpin.fa.gz", "mature.fa.gz", ofHuman);
    await shell(`seqtk seq -C ref.fa | ${ofHuman} >kept; mv kept ref.fa`, folder);
  },
  nanopore: (folder) =>
    fromPackage(folder, "racon", "sample_reference.fasta.gz", "sample_reads.fastq.gz"),
  contigs: (folder) =>
    fromPackage(folder, "ragout-examples", "G27.fasta.gz", "SJM180_contigs.fasta.gz"),
  aureus: (folder) =>
    fromPackage(folder, "ragout-examples", "JKD6008.fasta.gz", "usa300_contigs.fasta.gz"),
  cdna: (folder) =>
    fromPackage(
      folder,
      "seqkit-examples",
      "SIRV_150601a.fasta.gz",
      "pcs109_5k.fq.gz",
      "sed -n 1,4000p",
    ),
  async large(folder) {
    const random = new Random(1);
    const letters = new TextEncoder().encode("ACGT");
    using file = Deno.createSync(`${folder}/ref.fa`);
    for (let number = 1; number <= 10; number++) {
      const bases = new Uint8Array(30_000_000).map(() => letters[random.integer(0, 3)]);
      await new Blob([`>chr${number}\n`, bases, "\n"]).stream().pipeTo(file.writable, {
        preventClose: true,
      });
    }
    await simulate(folder, "ref.fa", `-z 1 -N 25000 ${LIBRARY} -r 0.005 -R 0.15 -y 0.1`);
  },
} satisfies Record<string, (folder: string) => Promise<void>>;

export type SetName = keyof typeof BUILDERS;

/** The folder of a data set, which is built on first use. */
export async function setFolder(name: SetName): Promise<string> {
  const folder = `${FOLDER}/${name}`;
  if (existsSync(`${folder}/complete`)) return folder;
  Deno.mkdirSync(folder, { recursive: true });
  await BUILDERS[name](folder);
  Deno.writeTextFileSync(`${folder}/complete`, "");
  return folder;
}
