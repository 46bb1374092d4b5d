/** The Snakemake workflow of examples/plate. */

import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { ampliconPairs, schemeFiles, virusWith } from "../support/amplicons.ts";
import { mapFiles } from "../support/mapping.ts";
import { CLI, errorOf, Folder, needs, ROOT } from "../support/programs.ts";

const SNAKEMAKE = `snakemake -q -s ${ROOT}/examples/plate/Snakefile --cores 2 --config ` +
  "reference=ref.gb reads=plate blast2bam=./ours";

describe("the plate workflow", needs("snakemake", "blastn"), () => {
  it("gives one FASTA and a row for each sample, also for an empty control", async () => {
    const [a, b] = [virusWith({ 148: "C" }), virusWith({ 988: "T" })];
    const [readsA, readsB] = [[a, [9, 9, 9, 9, 9]], [b, [9, 9, 0, 9, 9]]]
      .map(([genome, counts]) => mapFiles({}, ampliconPairs(genome, counts)));
    using folder = new Folder({
      ...schemeFiles(),
      ours: `#!/bin/sh\nexec ${CLI.join(" ")} "$@"`,
      a1: readsA["r1.fq"],
      a2: readsA["r2.fq"],
      b1: readsB["r1.fq"],
      b2: readsB["r2.fq"],
    });
    await folder.shell(`chmod +x ours; mkdir plate; touch plate/notes.txt
      for mate in 1 2; do
        head -80 a$mate | gzip >plate/A01_S1_L001_R$mate''_001.fastq.gz
        tail -n +81 a$mate | gzip >plate/A01_S1_L002_R$mate''_001.fastq.gz
        cp b$mate "plate/B01 (Ann's)_$mate.fq"
        gzip </dev/null >plate/control_R$mate.fq.gz
      done
      ${SNAKEMAKE} primers=primers.bed >&2`);
    const [header, ...rows] = folder.read("results/summary.tsv").trimEnd().split("\n")
      .map((line) => line.split("\t"));
    const column = (name) => rows.map((row) => row[header.indexOf(name)]);
    deepStrictEqual(["sample", "premature_stops", "failed_amplicons"].map(column), [
      ["A01", "B01 (Ann's)", "control"],
      ["0", "1", "NA"],
      ["0", "1", "NA"],
    ]);
    match(column("warnings")[2], /no reads/);
    const records = folder.read("results/genomes.fa").split(">").slice(1);
    deepStrictEqual(records.map((record) => record.split(" ")[0]), ["A01", "B01__Ann_s_"]);
    strictEqual(records[0].replace(/^.*|\n/g, ""), a.slice(42, 1098));
  });

  it("refuses two files for the same reads of a sample", async () => {
    using folder = new Folder(schemeFiles());
    match(
      await errorOf(folder, `mkdir plate; touch plate/a_1.fq plate/a_R1.fq.gz; ${SNAKEMAKE}`),
      /a_1.fq and .*a_R1.fq.gz are both read 1 of sample a/,
    );
  });
});
