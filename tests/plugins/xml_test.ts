import { deepStrictEqual, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { parse } from "@libs/xml";
import * as fc from "fast-check";
import { xmlReader } from "../../plugins/xml/mod.ts";
import { assemble, MODULES } from "../../scripts/build_wasm.ts";
import { chunkSource } from "../../src/io/source.ts";
import { Random, reverseComplement } from "../support/random.ts";
import { hsp, randomAlignment, xml } from "../support/results.ts";
import { chunked, columns, convertText } from "../support/sam.ts";

const MIN_LENGTH = 45;

async function scan(document, sizes) {
  const batches = xmlReader.read(chunkSource("test", chunked(document, sizes)), {
    minLength: () => MIN_LENGTH,
    needs: {},
  });
  return (await Array.fromAsync(batches)).flat().map((
    { name, length, hsps },
  ) => [
    name,
    length,
    hsps.map((h) => [
      h.subject.name,
      h.subject.length,
      h.queryStart,
      h.queryEnd,
      ...h.reverse ? [h.subjectEnd, h.subjectStart] : [h.subjectStart, h.subjectEnd],
      h.score,
      h.bitScore,
      h.evalue,
      String.fromCharCode(...h.alignment.query),
      String.fromCharCode(...h.alignment.subject),
    ]).filter((fields) => fields.at(-1).length >= MIN_LENGTH),
  ]);
}

/** The same, from the tree that the general parser builds. */
function walk(document) {
  const list = (value) => [value ?? []].flat();
  const tree = parse(document, { clean: { comments: true } });
  const word = (value) => (value["#text"] ?? value).split(" ")[0];
  return list(tree.BlastOutput.BlastOutput_iterations.Iteration).map((query) => [
    word(query["Iteration_query-def"]),
    +word(query["Iteration_query-len"]),
    list(query.Iteration_hits?.Hit).flatMap((hit) =>
      list(hit.Hit_hsps.Hsp).map((h) => [
        word(hit.Hit_def),
        +word(hit.Hit_len),
        ...["query-from", "query-to", "hit-from", "hit-to", "score", "bit-score", "evalue"].map((
          key,
        ) => +word(h[`Hsp_${key}`])),
        word(h.Hsp_qseq),
        word(h.Hsp_hseq),
      ])
    ).filter((fields) => fields.at(-1).length >= MIN_LENGTH),
  ]);
}

it("the scanner agrees with @libs/xml on any layout", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer(), fc.constantFrom(0, 0.02, 0.5), async (seed, oddness) => {
      const random = new Random(seed);
      const contig = random.bases(300);
      const queries = Array.from({ length: random.integer(1, 6) }, (_, i) => ({
        name: `${random.pick(["r", "a&b", "<é>"])}${i}`,
        length: 99,
        hsps: Array.from({ length: random.integer(0, 8) }, () => ({
          ...randomAlignment(random, contig).hsp,
          subject: random.pick(["chr", "x&y"]),
          bits: Number((random.next() * 999).toPrecision(6)),
          evalue: Number((10 ** (1 - 30 * random.next())).toPrecision(6)),
        })),
      }));
      const usual = random.pick(["", "\n", "\r\n    ", `\n${" ".repeat(70)}`]);
      const isOdd = () => random.next() < oddness;
      const document = xml(queries, { "chr": 300, "x&y": 400 }, {
        gap: () =>
          isOdd()
            ? random.pick(["\t", "<!-- <Hsp> -->", "<extra a='1'/>", "<note>x</note>"])
            : usual,
        wrap: (escaped, raw) =>
          isOdd()
            ? random.pick([`<![CDATA[${raw}]]>`, ` ${escaped}\n`, `${escaped}<!--c-->`])
            : escaped,
      });
      deepStrictEqual(await scan(document, [random.integer(1, 2000)]), walk(document));
    }),
    { seed: 1, numRuns: 150 },
  );
});

it("the committed WebAssembly is that of its source", async () => {
  for (const [stem, name] of Object.entries(MODULES)) {
    const committed = (await import(`../${stem}_wasm.ts`))[name];
    deepStrictEqual(Uint8Array.fromBase64(committed), new Uint8Array(await assemble(stem)));
  }
});

describe("XML", () => {
  const BASES = new Random(6).bases(30);
  const documentOf = (name, hsps = [hsp({ pos: 1, qseq: BASES })]) =>
    xml([{ name, length: 30, hsps }], { chr: 99 });
  const names = async (blast) => columns((await convertText({ blast })).lines, "name flag");

  it("may be joined documents with stray text", async () => {
    const web = documentOf("b").replace("<Iteration>", "CREATE_VIEW\n\n<Iteration>");
    deepStrictEqual(await names(`${documentOf("a")}stray${web}`), ["a 0", "b 0"]);
  });

  it("has no entity expanded", async () => {
    const doctype = '<!DOCTYPE BlastOutput [<!ENTITY e "<Hit>"><!ENTITY f SYSTEM "secret.txt">]>';
    const document = documentOf("NAME").replace("?>", `?>${doctype}`).replace(
      "NAME",
      "&e;&f;&#65;",
    );
    deepStrictEqual(await names(document), ["&e;&f;A 0"]);
  });

  it("of old blastall reverses the query, and names it only in the head", async () => {
    const turned = { ...hsp({ pos: 11, qseq: reverseComplement(BASES) }), qstart: 30, qend: 1 };
    const old = documentOf("r", [turned]).replace(
      /(<BlastOutput_iterations>\n<Iteration>)([^]*?)(\n<Iteration_hits>)/,
      (_, open, head, hits) => head.replaceAll("Iteration_", "BlastOutput_") + open + hits,
    );
    const { lines } = await convertText({ blast: old, reads: [`>r\n${BASES}`] });
    deepStrictEqual(columns(lines, "name flag pos cigar"), ["r 16 11 30="]);
  });

  it("of old -subject runs repeats a query for each subject", async () => {
    const queries = [1, 50].map((pos) => ({
      name: "r",
      length: 30,
      hsps: [hsp({ pos, qseq: BASES })],
    }));
    deepStrictEqual(await names(xml(queries, { chr: 99 }).replace("Query_2", "Query_1")), [
      "r 0",
      "r 256",
    ]);
  });

  it("is checked for nesting even in HSPs that are passed over", async () => {
    const short = documentOf("r", Array(9).fill(hsp({ pos: 1, qseq: "ACGT", evalue: 1 })));
    strictEqual(
      (await convertText({ blast: short }, { minLength: 20 })).summary.dropped.shortHsps,
      9,
    );
    const at = short.lastIndexOf("</Hsp_score>");
    await rejects(
      names(`${short.slice(0, at)}</Hsp_scorX>${short.slice(at + 12)}`),
      /badly nested/,
    );
  });

  it("may have more layouts and element names than the scanner remembers", async () => {
    const random = new Random(7);
    const queries = Array.from(
      { length: 600 },
      (_, i) => ({ name: `r${i}`, length: 30, hsps: [hsp({ pos: 1, qseq: BASES })] }),
    );
    const document = xml(queries, { chr: 99 }, { gap: () => " ".repeat(random.integer(0, 99)) })
      .replace(/<Hit>/g, (tag, at) => `<x${at}><y/><z></z></x${at}>${tag}`);
    deepStrictEqual(await names(document), queries.map(({ name }) => `${name} 0`));
  });
});
