/** Primer files in the layouts of real schemes, as people save them, and with mistakes. */

import { deepStrictEqual, match, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { readPanel, readPrimers } from "../../src/consensus/inputs.ts";
import { chunkSource } from "../../src/io/source.ts";
import { Run } from "../../src/pipeline/run.ts";
import {
  consensusOf,
  illuminaPairs,
  PRIMER_LENGTH,
  primerFasta,
  sampleWithMutatedPrimerSites,
} from "../support/libraries.ts";
import { needs } from "../support/programs.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";
import { chunked } from "../support/sam.ts";

const random = new Random(1);
const { reference, genome, scheme, fragments } = sampleWithMutatedPrimerSites(random);
const PRIMERS = scheme.flatMap(({ name, start, end, left, right }, i) =>
  [["LEFT", "+", start, left], ["RIGHT", "-", end - PRIMER_LENGTH, right]].map((
    [side, strand, at, bases],
  ) => ({
    name: `${name}_${side}`,
    amplicon: name,
    side,
    strand,
    start: at,
    end: at + PRIMER_LENGTH,
    pool: i % 2 + 1,
    bases,
  }))
);

const lines = (rowOf, items = PRIMERS) =>
  items.map((item, i) => [rowOf(item, i)].flat().join("\t") + "\n").join("");
const bedRow = (
  { start, end, name, pool, strand },
  sequence = "virus",
) => [sequence, start, end, name, pool, strand];
const BED = lines((primer) => bedRow(primer));
const TABLE = "name\tpool\tseq\tlength\t%gc\ttm (use 65)\n" +
  lines(({ name, pool, bases }) => [name, `amp_${pool}`, bases, 24, 41.67, 60.69]);
const PAIRS = "Amplicon\tForward primer (5'-3')\tReverse primer (5'-3')\n" +
  lines(({ name, left, right }) => [name, left, right], scheme);
const FASTA = primerFasta(scheme);
const fastaWith = (change) => lines(({ name, bases }) => `>${name}\n${change(bases)}`);

async function read(content, panel = { virus: reference }) {
  using run = new Run({});
  const source = (name, text) => chunkSource(name, chunked(text));
  const primers = await readPrimers(
    source("scheme", content),
    await readPanel(source("ref.fa", fasta(panel)), run),
    run,
  );
  return { primers, warnings: [...run.warnings] };
}

/** Asserts that a file has the scheme's primers, and their places if `isPlaced`. */
async function assertIsScheme(content, isPlaced, message) {
  const { primers, warnings } = await read(content);
  deepStrictEqual(
    primers.map(({ amplicon, bases, place }) => [amplicon, bases, place]),
    PRIMERS.map(({ amplicon, bases, start, end, strand }) => [
      amplicon,
      bases,
      isPlaced ? { sequence: "virus", start, end, isReverse: strand === "-" } : undefined,
    ]),
    message,
  );
  deepStrictEqual(warnings, [], message);
}

const utf16 = (text) =>
  new Uint8Array(Uint16Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0)).buffer);
const AS_TEXT = {
  "as it is": (text) => text,
  "byte order mark": (text) => `\ufeff${text}`,
  "CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "CR": (text) => text.replaceAll("\n", "\r"),
  "mixed line endings": (text) =>
    text.split("\n").map((line, i) => line + ["\n", "\r\n", "\r"][i % 3]).join(""),
  "no last line ending": (text) => text.trimEnd(),
  "UTF-16": (text) => utf16(text.replaceAll("\n", "\r\n")),
  "lower case": (text) => text.toLowerCase(),
  "blank rows": (text) => `\n${text.replaceAll("\n", "\n \n")}`,
  "a title": (text) => `Primers of 3 March 2021, version 2; do not edit\n\n${text}`,
};
const AS_TABLE = {
  ...Object.fromEntries([",", ";", "|", " ", ", ", "  "].map((separator) => [
    `separated by "${separator}"`,
    (text) => text.replaceAll("\t", separator),
  ])),
  "quoted cells with separators": (text) =>
    text.replace(
      /^.+$/gm,
      (row) => `"${row.replaceAll("\t", '","')}","cold; see ""notes"", page 2"`,
    ),
  "rows of separators": (text) => text.replaceAll("\n", "\n\t\t\t\n"),
  "an empty first column": (text) => text.replace(/^(?=.)/gm, "\t"),
  "a note and a total": (text) => `${text}Ordered in March\t\t\nTotal\t\t\t336\n`,
};

describe("a primer file", () => {
  for (const [form, text] of Object.entries({ BED, TABLE, PAIRS, FASTA })) {
    it(`is the same however it was saved: ${form}`, async () => {
      for (
        const [name, save] of Object.entries({ ...AS_TEXT, ...text === FASTA ? {} : AS_TABLE })
      ) {
        await assertIsScheme(save(text), text === BED, name);
      }
    });
  }

  const BED_LAYOUTS = {
    "four columns": lines((primer) => bedRow(primer).slice(0, 4)),
    "a named pool and an empty strand": lines((
      { start, end, name, pool },
    ) => ["virus", start, end, name, `amp_${pool}`, ""]),
    "a placeholder in column 7": lines((primer) => [...bedRow(primer), "GCTA"]),
    "comments, numbered primers, attributes and a probe":
      "# artic-bed-version v3.0\n# virus=MN000000.1\n" +
      lines((
        primer,
      ) => [...bedRow({ ...primer, name: `${primer.name}_0` }), primer.bases, "pw=1.4;gc=0.4"]) +
      `virus\t100\t124\tamp_1_PROBE_0\t1\t+\t/56-FAM/${reference.slice(100, 124)}/3BHQ_1/\n`,
    "a track line and a header": `track name="amp"\nchrom\tstart\tend\tname\tpool\tstrand\n${BED}`,
    "reverse primers as the top strand has them": lines((
      primer,
    ) => [...bedRow(primer), reference.slice(primer.start, primer.end)]),
    "thousands separators": BED.replace(/\t(\d)(\d{3})(?=\t)/g, "\t$1,$2"),
    "a sequence name in another case": BED.replaceAll("virus", "VIRUS"),
  };
  for (const [name, text] of Object.entries(BED_LAYOUTS)) {
    it(`is BED with ${name}`, () => assertIsScheme(text, true));
  }

  const TABLE_LAYOUTS = {
    "an order sheet for tubes": "Name,Sequence,Scale,Purification\n" +
      lines(({ name, bases }) =>
        `${name},/5Phos/${bases.replace(/.../g, "$& ").replace(/(.) $/, "*$1")},25nm,STD`
      ),
    "an order sheet for a plate": "Plate Name\tWell Position\tSequence Name\tSequence\n" +
      lines(({ name, bases }, i) => ["plate_1", `A${i + 1}`, name, `5'-${bases}-3'`]),
    "a table whose numbers look like positions": lines((
      { name, pool, bases },
    ) => [name, pool, 24, 60.5, bases]),
    "a table with a name for each of two primers": "F name\tF sequence\tR name\tR sequence\n" +
      lines(({ name, left, right }) => [`${name}F`, left, `${name}R`, right], scheme),
    "a table that repeats each primer with a tail and reversed": lines(({ name, bases }) => [
      name,
      bases,
      `TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG${bases}`,
      reverseComplement(bases),
    ]),
    "a table with a column of amplicons": lines(
      ({ name, left, right, start, end }) => [name, left, right, reference.slice(start, end)],
      scheme,
    ),
    "a table whose header is repeated": TABLE.replace(/^(.*\n)([^]*?)(?=amp_4)/, "$1$2$1"),
    "FASTA with spaces in its names and wrapped lines": lines(({ amplicon, strand, bases }) =>
      `>${amplicon} ${strand === "+" ? "forward" : "reverse"}\n${bases.slice(0, 14)}\n${
        bases.slice(14)
      }`
    ),
  };
  for (const [name, text] of Object.entries(TABLE_LAYOUTS)) {
    it(`is ${name}`, () => assertIsScheme(text, false));
  }

  it("is located by its bases if its positions are those of another sequence", async () => {
    await assertIsScheme(lines((primer) => [...bedRow(primer, "other"), primer.bases]), false);
    await assertIsScheme(
      lines((
        primer,
      ) => [
        ...bedRow({ ...primer, start: primer.start + 40, end: primer.end + 40 }),
        primer.bases,
      ]),
      false,
    );
  });

  it("fits the only reference under another name, with a warning", async () => {
    const { primers, warnings } = await read(BED, { renamed: reference });
    deepStrictEqual(primers.map(({ bases }) => bases), PRIMERS.map(({ bases }) => bases));
    strictEqual(warnings.length, 1);
    match(
      warnings[0],
      /^scheme: the reference has no sequence "virus".* taken as those of "renamed"/,
    );
  });

  const mistyped = (text, { bases }) =>
    text.replace(bases, `${bases.slice(0, 9)}O${bases.slice(10)}`);
  const MISTAKES = {
    "a mistyped first row": [
      mistyped(TABLE, PRIMERS[0]),
      /line 2: .* has no primer; a primer has 12 to 120 bases/,
    ],
    "a mistyped later row": [mistyped(TABLE, PRIMERS[5]), /line 7: .* has no primer/],
    "a mistyped reverse primer": [mistyped(PAIRS, PRIMERS[3]), /line 3: "\w+" is not a primer/],
    "a mistyped record": [
      mistyped(FASTA, PRIMERS[1]),
      /line 3: primer "amp_1_RIGHT" is "\w+", but/,
    ],
    "a name without a sequence": [
      `${TABLE}amp_8_LEFT\t\t\n`,
      /line 16: "amp_8_LEFT" has no primer/,
    ],
    "a short sequence in a list": [
      `ACGTTGCA\n${PRIMERS[0].bases}\n`,
      /line 1: "ACGTTGCA" has no primer/,
    ],
    "a sequence without a header": [
      FASTA.replace(/.*\n/, ""),
      /line 1: this sequence has no header/,
    ],
    "a genome": [fasta({ virus: reference }), /line 1: primer "virus" is .* 12 to 120 bases/],
    "a mistyped position": [BED.replace("\t0\t", "\tO\t"), /line 1: .* two whole numbers/],
    "an end before its start": [
      BED.replace("226\t250", "250\t226"),
      /line 2: primer "amp_1_RIGHT" is at 250 to 226/,
    ],
    "no strand": ["virus\t0\t24\tfirst\n", /line 1: the strand of primer "first" is unknown/],
    "amplicons in place of primers": [
      lines(({ start, end, name }) => ["virus", start, end, name, 1, "+"], scheme),
      /line 1: "amp_1" spans 250 bases.* not that of the amplicons/,
    ],
    "a position past the end": [
      `${BED}virus\t1320\t1344\tamp_8_RIGHT\n`,
      /line 15: primer "amp_8_RIGHT" ends at 1344, but "virus" has 1330 bases/,
    ],
    "no sequence of the reference": [
      lines((primer) => bedRow(primer, `segment${primer.pool}`)),
      /line 1: the reference has no sequence "segment1"/,
    ],
    "only a header": ["name\tsequence\n", /no primers were found/],
    "nothing in it": ["", /no primers were found/],
  };
  for (const [name, [text, message]] of Object.entries(MISTAKES)) {
    it(`is refused with ${name}`, () =>
      rejects(read(text), { message: new RegExp(`^scheme: ${message.source}`) }));
  }
});

describe("consensus with each form of primer file", needs("blastn"), () => {
  const pairs = illuminaPairs(random, fragments);
  const FILES = {
    BED,
    "BED of another reference": lines((primer) => [...bedRow(primer, "other"), primer.bases]),
    TABLE,
    PAIRS,
    FASTA,
    "a list": lines(({ bases }) => bases),
    "inosine and IUPAC codes": fastaWith((bases) =>
      `${bases.slice(0, 5)}I${bases.slice(6, 12)}${"AG".includes(bases[12]) ? "R" : "Y"}${
        bases.slice(13)
      }`
    ),
    "5' tails": fastaWith((bases) => `TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG${bases}`),
  };
  for (const [name, primers] of Object.entries(FILES)) {
    it(`gives the sample's bases and the amplicons: ${name}`, async () => {
      const { sequences, genomes, warnings } = await consensusOf({ virus: reference }, pairs, {
        primers,
      });
      strictEqual(sequences.virus, genome.slice(PRIMER_LENGTH, -PRIMER_LENGTH));
      deepStrictEqual(genomes[0].amplicons.map(({ depth }) => depth), [20, 90, 20, 90, 20, 90, 20]);
      deepStrictEqual(warnings, []);
    });
  }
});
