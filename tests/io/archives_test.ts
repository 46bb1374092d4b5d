/** Gzip padding, concatenated archives, and the packages of NCBI Datasets. */

import { deepStrictEqual, match, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { crc32, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { openInput } from "../../src/io/open_input.ts";
import { chunksOf, chunkSource } from "../../src/io/source.ts";
import { Random } from "../support/random.ts";

/** The unpacked text of `bytes`, delivered in pieces of `size`, and the warnings. */
async function unpack(bytes, size = 65536) {
  async function* pieces() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  const warnings = [];
  const input = await openInput(chunkSource("x", pieces()), (message) => warnings.push(message));
  const parts = await Array.fromAsync(chunksOf(input), (chunk) => chunk.slice());
  return { text: Buffer.concat(parts).toString(), warnings };
}

/** A ZIP archive of stored members, laid out as in PKWARE's APPNOTE. */
function zip(members) {
  const record = (size, signature) => {
    const bytes = Buffer.alloc(size);
    bytes.writeUInt32LE(signature);
    return bytes;
  };
  const files = Object.entries(members).flatMap(([name, text]) => {
    const header = record(30, 0x04034b50);
    [crc32(text), text.length, text.length, name.length].forEach((value, i) =>
      header.writeUInt32LE(value, 14 + 4 * i)
    );
    return [header, Buffer.from(name), Buffer.from(text)];
  });
  const directory = Object.keys(members).map(() => record(46, 0x02014b50));
  return Buffer.concat([...files, ...directory, record(22, 0x06054b50)]);
}

describe("gzip", () => {
  it("loses nothing to zero padding between or after members", () => {
    const random = new Random(1);
    const lengths = fc.constantFrom(1, 100, 300_000);
    const paddings = fc.constantFrom(0, 1, 512, 70_000);
    return fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(lengths, paddings), { minLength: 1, maxLength: 4 }),
        fc.constantFrom(997, 65536),
        async (members, size) => {
          const texts = members.map(([length]) => random.bases(length));
          const parts = members.flatMap((
            [, zeros],
            i,
          ) => [gzipSync(texts[i]), Buffer.alloc(zeros)]);
          strictEqual((await unpack(Buffer.concat(parts), size)).text, texts.join(""));
        },
      ),
      { seed: 1, numRuns: 40 },
    );
  });

  it("reads on when a member ends exactly where a piece of the input does", async () => {
    const text = new Random(2).bases(100_000);
    const member = gzipSync(text);
    const padded = Buffer.concat([member, Buffer.alloc(9), member]);
    strictEqual((await unpack(padded, member.length)).text, text + text);
  });

  it("refuses other data after a member, with or without padding", async () => {
    for (const zeros of [0, 9]) {
      const bytes = Buffer.concat([
        gzipSync(">a\nAC\n"),
        Buffer.alloc(zeros),
        Buffer.from(">b\nGT\n"),
      ]);
      await rejects(unpack(bytes), /gzip data is truncated or damaged/);
    }
  });
});

it("concatenated ZIP archives are refused, but padding is not", async () => {
  const [archive, zeros] = [zip({ "a.fa": ">a\nAC\n" }), Buffer.alloc(9)];
  strictEqual((await unpack(Buffer.concat([archive, zeros]))).text, ">a\nAC\n");
  await rejects(unpack(Buffer.concat([archive, zeros, archive])), /concatenated ZIP archives/);
});

describe("an NCBI Datasets package", () => {
  const [GCA, GCF] = ["GCA_000000001.1", "GCF_000000001.1"];
  const [FASTA, OTHER, GENBANK, GFF] = [">g\nACGT\n", ">o\nTT\n", "LOCUS g\n", "##gff-version 3\n"];
  const unpackFiles = (files) =>
    unpack(zip({
      "README.md": "NCBI",
      ...Object.fromEntries(
        Object.entries({ ...files, "dataset_catalog.json": "{}" }).map((
          [name, text],
        ) => [`ncbi_dataset/data/${name}`, text]),
      ),
    }));
  const fna = (folder) => `${folder}/${folder}_ASM1_genomic.fna`;

  const READ = {
    "a virus": [{ "cds.fna": OTHER, "genomic.fna": FASTA }, FASTA],
    "a gene": [{ "gene.fna": FASTA, "rna.fna": OTHER }, FASTA],
    "only GenBank": [{ [`${GCF}/genomic.gbff`]: GENBANK }, GENBANK],
    "FASTA and GenBank": [{ [fna(GCF)]: FASTA, [`${GCF}/genomic.gbff`]: GENBANK }, GENBANK],
    "FASTA and GFF3": [
      { [fna(GCF)]: FASTA, [`${GCF}/genomic.gff`]: GFF },
      `${GFF}\n##FASTA\n${FASTA}`,
    ],
    "FASTA and GTF": [
      { [fna(GCF)]: FASTA, [`${GCF}/genomic.gtf`]: "x" },
      FASTA,
      /genomic\.gtf" is not used/,
    ],
    "GCA and GCF": [{ [fna(GCA)]: OTHER, [fna(GCF)]: FASTA }, FASTA, /using GCF_000000001\.1$/],
  };
  for (const [label, [files, expected, warning = /^$/]] of Object.entries(READ)) {
    it(`with ${label} gives one genome`, async () => {
      const { text, warnings } = await unpackFiles(files);
      strictEqual(text, expected);
      match(warnings.join(), warning);
    });
  }

  it("streams a genome that is too large to hold, and names the unused annotation", async () => {
    const large = `>g\n${"A".repeat(2 ** 26)}\n`;
    const { text, warnings } = await unpackFiles({
      [fna(GCF)]: large,
      [`${GCF}/genomic.gff`]: GFF,
    });
    deepStrictEqual([text === large, warnings.length], [true, 1]);
    match(warnings[0], /genomic\.gff" is not used/);
  });

  it("without exactly one genome gets advice that fits it", async () => {
    for (
      const [files, advice] of [
        [{ "rna.fna": OTHER }, /with --include gene, or unpack it and use .*rna\.fna/],
        [{ [`${GCF}/genomic.gff`]: GFF }, /with --include genome$/],
        [{ "../fetch.txt": "-" }, /datasets rehydrate/],
        [{ [fna(GCF)]: FASTA, [fna("GCF_000000002.1")]: OTHER }, /several genomes/],
      ]
    ) await rejects(unpackFiles(files), advice);
  });
});
