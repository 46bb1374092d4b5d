import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { it } from "node:test";
import { databaseFiles } from "../../src/map/finders/blast/database_files.ts";
import { Folder, needs } from "../support/programs.ts";
import { fasta, Random } from "../support/random.ts";

function folderWith(sequences, files) {
  const folder = new Folder(files);
  const database = databaseFiles(sequences.map((bases) => new TextEncoder().encode(bases)));
  for (const [extension, bytes] of Object.entries(database)) {
    folder.write(`ours.${extension}`, bytes);
  }
  return folder;
}

it("BLAST reads back any sequences from our database", needs("blastn", "blastdbcmd"), async () => {
  const random = new Random(1);
  const stretch = () =>
    random.bases(random.integer(1, random.pick([5, 300])), random.pick(["ACGT", "N", "ACGTNRY"]));
  const sequences = Array.from(
    { length: 500 },
    () => Array.from({ length: random.integer(1, 6) }, stretch).join(""),
  );
  // The format holds a run of at most 4,096.
  sequences.push(...[4095, 4096, 4097, 10_000].map((length) => `AC${"N".repeat(length)}G`));
  using folder = folderWith(sequences);
  const listing = await folder.shell("blastdbcmd -db ours -entry all -outfmt '%t %s'");
  deepStrictEqual(
    listing.trimEnd().split("\n"),
    sequences.map((bases, index) => `${index} ${bases.replace(/[RY]/g, "N")}`),
  );
});

it("blastn finds in our database what it finds in makeblastdb's", needs("blastn"), async () => {
  const random = new Random(2);
  const genome = random.bases(5000);
  const reads = Array.from(
    { length: 300 },
    () => random.mutate(genome.substr(random.integer(0, 4800), random.integer(60, 200)), 0.05),
  );
  using folder = folderWith(reads, { "genome.fa": fasta({ genome }), "reads.fa": fasta(reads) });
  await folder.shell("makeblastdb -in reads.fa -dbtype nucl -out theirs");
  const search = (name) =>
    folder.shell(`blastn -task blastn -query genome.fa -db ${name} -outfmt 6 -evalue 1e-5`);
  const expected = await search("theirs");
  ok(expected.split("\n").length > reads.length);
  strictEqual(await search("ours"), expected);
});
