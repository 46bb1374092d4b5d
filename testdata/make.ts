/** Remakes this folder with the real BLAST+: `deno run -A testdata/make.ts`. */

import { Folder } from "../tests/support/programs.ts";
import { fasta, fastqOfMate, Random } from "../tests/support/random.ts";
import { tutorialFiles } from "../tests/support/tutorial.ts";

const FORMATS: Record<string, string> = {
  "blast.xml": "5",
  "blast.xml2": "16",
  "blast.json": "15",
  "blast.txt": "0",
  "blast.tsv": "6 std qseq sseq",
  "btop.tsv": "7 std qlen slen score btop",
  "default.csv": "10",
};

const random = new Random(1);
const repeat = random.bases(300);
const reference = {
  "chr1 first": random.bases(600) + repeat + random.bases(600),
  "gi|12|ref|NC_9.1|": random.bases(500) + random.mutate(repeat, 0.03) + random.bases(300),
  "unhit": random.bases(200),
};
const { unhit: _, ...sampled } = reference;
const pairs = random.pairs(sampled, { count: 16 });
pairs[2].mates[0] = random.bases(100);
pairs[5].mates = [random.bases(100), random.bases(100)];
pairs[7].mates[1] = `${random.bases(12)}${pairs[7].mates[1].slice(0, 40)}N${
  pairs[7].mates[1].slice(41, 88)
}`;

// A virus with an insertion of 200 bases, and a relative of it that is a fifth different.
const ancestor = random.bases(1300);
const virus = ancestor.slice(0, 600) + random.bases(200) + ancestor.slice(600);
const virusPairs = random.pairs({ virus }, { count: 200, substitutions: 0.005, indels: 0 });

const files = {
  "relative.fa": fasta({ relative: random.mutate(ancestor, 0.2, 0.005) }),
  "virus.fa": fasta({ virus }),
  "virus_1.fq": fastqOfMate(virusPairs, 0),
  "virus_2.fq": fastqOfMate(virusPairs, 1),
  "ref.fa": fasta(reference),
  "reads_1.fq": fastqOfMate(pairs, 0),
  "reads_2.fq": fastqOfMate(pairs, 1),
};
using folder = new Folder(files);
await folder.shell("makeblastdb -in ref.fa -dbtype nucl -out ref");
await folder.shell("blast2bam fastq2fasta -o reads.fa reads_1.fq reads_2.fq");
for (const [name, format] of Object.entries(FORMATS)) {
  await folder.shell(`blastn -db ref -query reads.fa -outfmt "${format}" -out ${name}`);
}
for (const name of Object.keys({ ...files, ...FORMATS })) {
  await Deno.copyFile(folder.at(name), new URL(name, import.meta.url));
}

await Deno.mkdir(new URL("tutorial", import.meta.url), { recursive: true });
for (const [name, text] of Object.entries(tutorialFiles())) {
  await Deno.writeTextFile(new URL(`tutorial/${name}`, import.meta.url), text);
}
