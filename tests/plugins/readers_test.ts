import { deepStrictEqual, ok, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { BUILT_IN_READERS } from "../../plugins/mod.ts";
import { readLines } from "../../src/io/lines.ts";
import { ReferenceBases } from "../../src/io/reference_bases.ts";
import { Spool } from "../../src/io/spool.ts";
import { StoredBases } from "../../src/io/stored_bases.ts";
import { chunkSource } from "../../src/io/source.ts";
import { testdata } from "../support/programs.ts";
import { Random } from "../support/random.ts";
import { assertReplays, chunked, columns, convertText, PLACE } from "../support/sam.ts";

const text = (name) => Deno.readTextFileSync(testdata(name));
const INPUTS = {
  blast: text("blast.xml"),
  reference: text("ref.fa"),
  reads: [text("reads_1.fq"), text("reads_2.fq")],
};
const RESULTS = {
  "blast.xml": "xml",
  "blast.xml2": "xml2",
  "blast.json": "json",
  "blast.txt": "pairwise",
  "blast.tsv": "table",
  "btop.tsv": "table",
  "default.csv": "table",
};
const SEQUENCES = Object.fromEntries(
  INPUTS.reference.split(">").slice(1).map((record) => {
    return [record.split(/\s/)[0], record.split("\n").slice(1).join("")];
  }),
);
const expected = await convertText(INPUTS);

async function readAll(kind, name, content, sizes, options = {}) {
  const source = chunkSource("test", chunked(content, sizes));
  const reader = BUILT_IN_READERS.find((reader) => reader.kind === kind && reader.name === name);
  const batches = reader.read({ ...source, lines: () => readLines(source) }, {
    minLength: () => 0,
    needs: {},
    ...options,
  });
  return (await Array.fromAsync(batches)).flat();
}

describe("the formats of one search", () => {
  it("start from XML whose lines replay to the reference", () => {
    const mapped = expected.primary.filter(({ flag }) => !(flag & 4));
    strictEqual(mapped.length, 29);
    for (const line of mapped) assertReplays(line, SEQUENCES);
  });

  for (const file of Object.keys(RESULTS).slice(1)) {
    it(`agree for ${file}`, async () => {
      const { primary } = await convertText({ ...INPUTS, blast: text(file) });
      const fields = file === "default.csv" ? "name flag rname pos tlen NM" : `${PLACE} MD`;
      deepStrictEqual(columns(primary, fields), columns(expected.primary, fields));
    });
  }
});

describe("chunk boundaries change nothing", () => {
  const wrapped = INPUTS.reads[0].replace(
    /^.{50,}$/gm,
    (line) => line.replace(/.{1,23}(?=.)/g, "$&\r\n"),
  );
  const cases = [
    ...Object.entries(RESULTS).map(([file, name]) => ["hits", name, text(file), file]),
    ["reads", "fastq", INPUTS.reads[0], "FASTQ"],
    ["reads", "fastq", wrapped, "wrapped FASTQ"],
    ["reads", "fasta", INPUTS.reference, "FASTA reads"],
    ["reference", "fasta", INPUTS.reference, "a FASTA reference"],
    ["reference", "fai", "é\t12\t3\t60\t61\nb\t7\t20\t60\t61", ".fai"],
    ["reference", "dict", "@HD\tVN:1.6\n@SQ\tSN:é\tLN:12\r\n@SQ\tLN:7\tSN:b\n", ".dict"],
  ];
  for (const [kind, name, content, label] of cases) {
    it(`in ${label}`, async () => {
      const whole = await readAll(kind, name, content);
      ok(whole.length >= 2);
      const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
      await fc.assert(
        fc.asyncProperty(sizes, async (sizes) => {
          deepStrictEqual(await readAll(kind, name, content, sizes), whole);
        }),
        { seed: 1, numRuns: 25, examples: [[[1]]] },
      );
    });
  }
});

describe("every input may be", () => {
  const encode = (content) => new TextEncoder().encode(content);
  const utf16 = (content) =>
    new Uint8Array(Uint16Array.from(`\ufeff${content}`, (c) => c.charCodeAt(0)).buffer);
  const FORMS = {
    "gzip of many members": (content) =>
      Buffer.concat(content.match(/[^]{1,999}/g).map((part) => gzipSync(part))),
    "CRLF": (content) => content.replaceAll("\n", "\r\n"),
    "CR": (content) => content.replaceAll("\n", "\r"),
    "marked UTF-8": (content) => encode(`\ufeff${content}`),
    "UTF-16": utf16,
    "big-endian UTF-16": (content) => Buffer.from(utf16(content)).swap16(),
    "spaced by blank lines": (content) => `\n${content.replaceAll("\n", "\n\n")}`,
    "without a last newline": (content) => content.trimEnd(),
  };
  for (const [label, change] of Object.entries(FORMS)) {
    it(label, async () => {
      for (const file of Object.keys(RESULTS)) {
        const plain = await convertText({ ...INPUTS, blast: text(file) });
        const changed = {
          blast: change(text(file)),
          reference: change(INPUTS.reference),
          reads: INPUTS.reads.map(change),
        };
        strictEqual((await convertText({ ...changed, chunkSizes: [4099] })).text, plain.text, file);
      }
    });
  }
});

describe("a cut-off file is refused, with its last complete query", () => {
  for (const file of ["blast.xml", "blast.xml2", "blast.json", "blast.txt", "btop.tsv"]) {
    it(file, async () => {
      const content = text(file);
      const cut = fc.integer({ min: content.indexOf("r4/1"), max: content.lastIndexOf("r16/2") });
      await fc.assert(
        fc.asyncProperty(cut, async (at) => {
          await rejects(
            convertText({ ...INPUTS, blast: content.slice(0, at) }),
            /truncated.*last complete query is "r\d+\/[12]"/,
          );
        }),
        { seed: 1, numRuns: 40 },
      );
    });
  }
});

describe("reads", () => {
  const parse = async (name, content) =>
    (await readAll("reads", name, content)).map(({ name, bases, qualities }) =>
      [name, bases, qualities].map((field) =>
        field instanceof Uint8Array ? String.fromCharCode(...field) : field
      )
    );

  it("may be wrapped or empty, with qualities that start like headers", async () => {
    deepStrictEqual(await parse("fastq", "@a x\nAC\nGT\n+a\n@I\n+I\n@e\n\n+\n\n@b\nA\n+\n@"), [
      ["a", "ACGT", "@I+I"],
      ["e", "", ""],
      ["b", "A", "@"],
    ]);
    deepStrictEqual(await parse("fasta", ">a\tx\nAC \nGT\n>e\n>b\nA"), [["a", "ACGT", undefined], [
      "e",
      "",
      undefined,
    ], ["b", "A", undefined]]);
  });
});

it("reference bases come by random access, whatever the line widths", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer(), fc.boolean(), async (seed, isSeekable) => {
      const random = new Random(seed);
      const width = random.integer(1, 70);
      const lines = Array.from(
        { length: 300 },
        () => random.bases(random.next() < 0.9 ? width : random.integer(1, 90), "ACGTacgtN"),
      );
      const bytes = new TextEncoder().encode(
        lines.map((line, i) =>
          `${i % 50 ? "" : `>s${i}\n`}${line}${random.next() < 0.95 ? "\n" : "\r\n"}`
        ).join(""),
      );
      const readAt = (buffer, position) =>
        buffer.set(bytes.subarray(position, position + buffer.length));
      const store = isSeekable ? new ReferenceBases(readAt) : new StoredBases(new Spool());
      await readAll("reference", "fasta", bytes, [random.integer(1, 999)], {
        onBases: store.add.bind(store),
      });
      const all = lines.join("").toUpperCase();
      for (let i = 0; i < 20; i++) {
        const start = random.integer(0, all.length - 1);
        const end = random.integer(start, all.length);
        const bases = new Uint8Array(end - start);
        store.copy(bases, start, end);
        strictEqual(new TextDecoder().decode(bases), all.slice(start, end));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});
