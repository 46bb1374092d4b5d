/** Checks on real data with independent tools. They run in CI, where a `shared` folder is beside us. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { existsSync } from "node:fs";
import { after, before, describe, it } from "node:test";
import { Folder, READ_GROUP } from "../support/programs.ts";
import { columns, parseSam, PLACE } from "../support/sam.ts";
import { assertPicardAccepts, assertSameAsSamtools } from "../support/samtools.ts";
import { assertSecondReaderAgrees } from "../support/second_reader.ts";
import { PROFILES, SHARED } from "./profiles.ts";

const OPTIONS = { skip: !existsSync(SHARED) || !Deno.env.get("CI") };
const INPUTS = "ref.fa reads_*";

async function checked(folder, command) {
  await folder.shell(`${command} >out.sam`);
  match(await folder.shell(`${SHARED}/tools/check-sam out.sam ${INPUTS}`), / 0 faults/);
  return parseSam(folder.read("out.sam"));
}

async function assertBamAgrees(folder, args) {
  await assertSameAsSamtools(folder, args);
  const sam = await folder.shell(`blast2bam --sort -o x.bam ${args}; blast2bam --sort ${args}`);
  await assertSecondReaderAgrees(folder.at("x.bam"), sam);
}

describe("the HIV data", OPTIONS, () => {
  let folder;
  before(async () => {
    folder = new Folder();
    await folder.shell(`cp ${SHARED}/data/hiv/* .; makeblastdb -in ref.fa -dbtype nucl -out db
      blast2bam fastq2fasta reads_* | blastn -db db -word_size 8 -outfmt 5 >hits.xml`);
  });
  after(() => folder[Symbol.dispose]());

  it("is placed as Blast2Bam places it, but for nine pairs", async () => {
    const { primary } = await checked(folder, `cat hits.xml | blast2bam - ${INPUTS}`);
    const theirs = (await folder.shell("zcat blast2bam-primary.tsv.gz")).replaceAll("\t", " ")
      .split("\n");
    const differing = columns(primary, PLACE).filter((line, i) => line !== theirs[i]);
    deepStrictEqual([primary.length, new Set(differing.map((line) => line.split(" ")[0])).size], [
      20000,
      9,
    ]);
    strictEqual(
      columns(primary, "flag pos tlen NM AS XB XE")[2],
      "83 715 -119 13 80 148.852 4.07e-39",
    );
  });

  it("passes Picard, and makes the BAM that samtools makes", async () => {
    await folder.shell(`blast2bam -R '${READ_GROUP}' -o x.sam hits.xml ${INPUTS}
      blast2bam -R '${READ_GROUP}' --secondary-seq --sort -o x.bam hits.xml ${INPUTS}`);
    await assertPicardAccepts(folder, "x.sam");
    await assertPicardAccepts(folder, "x.bam", "ref.fa");
    await assertBamAgrees(folder, `hits.xml ${INPUTS}`);
  });

  it("has no fewer reads placed by the mapper policy", async () => {
    const { primary } = await checked(
      folder,
      `blast2bam --policy mapper -R '${READ_GROUP}' hits.xml ${INPUTS}`,
    );
    ok(primary.filter(({ flag }) => !(flag & 4)).length >= 13200);
    await assertPicardAccepts(folder, "out.sam");
  });
});

for (const [profile, { blastn }] of Object.entries(PROFILES)) {
  describe(`simulated ${profile} reads`, OPTIONS, () => {
    let folder;
    const formatted = (format) => `blast_formatter -archive hits.asn -outfmt '${format}'`;
    before(async () => {
      folder = new Folder();
      await folder.shell(
        `${SHARED}/tools/simulate ${profile} .; makeblastdb -in ref.fa -dbtype nucl -out db
        blast2bam fastq2fasta reads_* | blastn -db db ${blastn} -outfmt 11 >hits.asn
        ${formatted(5)} >hits.xml; ${formatted("6 std qseq sseq")} >hits.tsv`,
      );
    });
    after(() => folder[Symbol.dispose]());

    it("have no fault from XML or a table, with or without -c, also under one name", async () => {
      for (const file of ["hits.xml", "hits.tsv"]) {
        for (const flag of ["", "-c"]) {
          const args = `--max-tlen 1000 ${flag} - ${INPUTS}`;
          const named = await checked(folder, `blast2bam ${args} <${file}`);
          deepStrictEqual(
            await checked(folder, `sed -E 's,(r[0-9]+)/[12],\\1,' ${file} | blast2bam ${args}`),
            named,
          );
        }
      }
      await checked(folder, `blast2bam hits.xml ${INPUTS}`);
      await assertBamAgrees(folder, `hits.xml ${INPUTS}`);
    });

    it("have no fault from map, and pass Picard", async () => {
      await checked(folder, `blast2bam map -R '${READ_GROUP}' ${INPUTS} -- ${blastn}`);
      await assertPicardAccepts(folder, "out.sam");
    });

    if (profile !== "diverged") return;
    it("agree in every format", async () => {
      const { primary: expected } = await checked(folder, `blast2bam hits.xml ${INPUTS}`);
      for (const format of ["0", "6", "7", "10", "15", "16", "7 std btop", "10 std qseq sseq"]) {
        const { primary } = await checked(folder, `${formatted(format)} | blast2bam - ${INPUTS}`);
        const fields = ["6", "7", "10"].includes(format) ? "flag rname pos" : PLACE;
        const theirs = columns(expected, fields);
        ok(
          columns(primary, fields).filter((line, i) => line === theirs[i]).length >=
            0.995 * theirs.length,
          format,
        );
      }
      await checked(folder, `sort -k2,2 -k9,9n hits.tsv | blast2bam --unordered - ${INPUTS}`);
    });
  });
}

describe("public XML", OPTIONS, () => {
  const path = (name) => `${SHARED}/data/public-xml/${name}.xml`;

  it("converts alone, one mapped line an HSP, and alike as XML2", async () => {
    using folder = new Folder();
    const places = [];
    for (
      const name of [
        "xml_21500_blastn_001",
        "xml2_21500_blastn_001",
        "megablast_legacy",
        "xml_2212L_blastn_001",
        "xml_2226_blastp_004",
      ]
    ) {
      places.push(await folder.shell(`blast2bam -W 1 ${path(name)} | samtools view -F 4`));
      strictEqual(
        parseSam(places.at(-1)).lines.length,
        Deno.readTextFileSync(path(name)).split("<Hsp>").length - 1,
      );
    }
    strictEqual(places[0], places[1]);
  });
});
