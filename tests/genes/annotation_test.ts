/** How the INSDC feature table and GFF3 say that a gene is read. */

import { deepStrictEqual, equal, match } from "node:assert/strict";
import { describe, it } from "node:test";
import { embl, genbank, gff3, openReadingFrame, readAnnotated, spelled } from "../support/genes.ts";
import { Random, reverseComplement } from "../support/random.ts";

const random = new Random(1);
const orf = (count, fixed) => openReadingFrame(random, count, fixed);
const intron = `GT${random.bases(96)}AG`;

/** `changes` gives the new bases by position. */
async function effectsIn(text, changes) {
  const { annotate, change } = await readAnnotated(text);
  return spelled(annotate(Object.entries(changes).map(([at, to]) => change(Number(at), to))));
}

describe("translation rules", () => {
  it("each genetic code has its own start codons", async () => {
    const trials = [
      [11, "GTG", "ATG", "synonymous M1M"],
      [11, "ATG", "ATT", "synonymous M1M"],
      [11, "ATT", "ACT", "start lost M1T"],
      [2, "ATG", "ATA", "synonymous M1M"],
      [2, "ATG", "TTG", "start lost M1L"],
      [5, "ATG", "TTG", "synonymous M1M"],
      [1, "ATG", "CTG", "start lost M1L"],
      [1, "CTG", "ATG", "synonymous M1M"],
      [undefined, "GTG", "ATG", "synonymous M1M"],
    ];
    for (const [table, before, after, effect] of trials) {
      const entry = ["CDS", "1..60", "/gene=g", ...table ? [`/transl_table=${table}`] : []];
      const text = genbank(orf(20, { 1: before }), [entry]);
      deepStrictEqual(await effectsIn(text, { 1: after }), [`g ${effect}`]);
    }
  });

  it("a partial CDS has no start codon", async () => {
    const bases = `${orf(20)}${reverseComplement(orf(20, { 1: "GTG" }))}C${orf(20)}`;
    const files = [
      genbank(bases, [
        ["CDS", "<1..60", "/gene=a"],
        ["CDS", "complement(61..>120)", "/gene=b", "/transl_table=11"],
        ["CDS", "<121..181", "/gene=c", "/codon_start=2"],
      ]),
      gff3(bases, [
        ["CDS", 1, 60, "+", 0, "ID=a;start_range=.,1"],
        ["CDS", 61, 120, "-", 0, "ID=b;end_range=120,.;transl_table=11"],
        ["CDS", 121, 181, "+", 1, "ID=c;start_range=.,121"],
      ]),
    ];
    for (const text of files) {
      deepStrictEqual(
        await effectsIn(text, { 2: "C", 120: "T", 121: "A", 123: "C" }),
        ["a missense M1T", "b missense V1M", "c unknown", "c missense M1T"],
      );
    }
  });

  it("transl_except gives selenocysteine, and a stop that poly(A) completes", async () => {
    const selenoprotein = orf(20, { 10: "TGA", 15: "GCT" });
    const bases = selenoprotein + reverseComplement(selenoprotein) + orf(20).slice(0, -2) + "GG";
    const entries = [
      ["CDS", "1..60", "/gene=a", "/transl_except=(pos:28..30,aa:Sec)"],
      [
        "CDS",
        "complement(61..120)",
        "/gene=b",
        "/transl_except=(pos:complement(91..93),",
        "aa:Sec)",
      ],
      ["CDS", "121..178", "/gene=c", "/transl_table=2", "/transl_except=(pos:178,aa:TERM)"],
    ];
    const rows = [
      ["CDS", 1, 60, "+", 0, "ID=a;transl_except=(pos:28..30%2Caa:Sec)"],
      ["CDS", 61, 120, "-", 0, "ID=b;transl_except=(pos:complement(91..93)%2Caa:Sec)"],
      ["CDS", 121, 178, "+", 0, "ID=c;transl_table=2;transl_except=(pos:178..178%2Caa:TERM)"],
    ];
    for (const text of [genbank(bases, entries), embl(bases, entries), gff3(bases, rows)]) {
      deepStrictEqual(
        await effectsIn(text, { 30: "G", 92: "T", 178: "C" }),
        ["a missense U10W", "b stop gained U10*", "c stop lost *20Qext*?"],
      );
      deepStrictEqual(await effectsIn(text, { 44: "T" }), ["a missense A15V"]);
    }
  });

  it("a pseudogene is named, and not translated", async () => {
    const bases = orf(20, { 10: "CAA" }).repeat(4);
    const files = [
      genbank(bases, [
        ["CDS", "1..60", "/gene=a", "/pseudo"],
        ["CDS", "61..120", "/gene=b", '/pseudogene="unitary"'],
        ["gene", "121..180", "/gene=c", "/pseudo"],
        ["CDS", "121..180", "/gene=c"],
        ["CDS", "181..240", "/gene=d", '/note="not marked', '/pseudo"'],
      ]),
      gff3(bases, [
        ["CDS", 1, 60, "+", 0, "ID=a;pseudo=true"],
        ["CDS", 61, 120, "+", 0, "ID=b;pseudogene=unitary"],
        ["pseudogene", 121, 180, "+", ".", "ID=c"],
        ["CDS", 121, 180, "+", 0, "Parent=c"],
        ["CDS", 181, 240, "+", 0, "ID=d;pseudo=false"],
      ]),
    ];
    for (const text of files) {
      deepStrictEqual(
        await effectsIn(text, { 28: "T", 88: "T", 148: "T", 208: "T" }),
        ["a non-coding", "b non-coding", "c non-coding", "d stop gained Q10*"],
      );
    }
  });

  it("a CDS that does not translate as annotated has unknown effects", async () => {
    const { annotate } = await readAnnotated(genbank(orf(20, { 5: "TAG" }) + "ATGACGTAA", [
      ["CDS", "1..60", "/gene=a"],
      ["CDS", "61..69", "/gene=b", '/exception="RNA editing"', '/translation="MM"'],
      ["CDS", "61..69", "/gene=c", '/exception="RNA editing"', '/translation="MT"'],
    ]));
    const { genes } = annotate([]);
    deepStrictEqual(genes.map(({ verdict }) => verdict), ["unknown", "unknown", "intact"]);
    match(genes[0].reason, /stop at codon 5/);
  });
});

describe("proteins of one gene", () => {
  // The ribosome reads base 12 twice: ATG CAA GCT AAC | CGC TGA, or without slipping ... GCT GAC TAA.
  const text = genbank("ATGCAAGCTAACGCTGACTAA", [
    ["CDS", "join(1..12,12..17)", "/gene=rep", '/product="long"', "/ribosomal_slippage"],
    ["CDS", "1..21", "/gene=rep", '/product="short"'],
    ["mat_peptide", "7..12", "/gene=rep", '/product="nsp2"'],
  ]);

  it("are told apart, and a mature peptide has its own numbers", async () => {
    deepStrictEqual(await effectsIn(text, { 8: "T", 13: "A" }), [
      "rep (long) missense A3V; rep (short) missense A3V; nsp2 missense A1V",
      "rep (long) missense R5H; rep (short) missense A5T",
    ]);
  });

  it("a stop in the polyprotein ends its later peptides", async () => {
    match((await effectsIn(text, { 4: "T", 8: "T" }))[1], /nsp2 untranslated$/);
  });
});

describe("GFF3", () => {
  const gene = orf(100, { 11: "ATG", 80: "GCT" });
  const spliced = gene.slice(0, 100) + intron + gene.slice(100);
  const layouts = {
    "lines of one ID on the minus strand": [reverseComplement(spliced), { 62: "A" }, [
      ["CDS", 1, 200, "-", 2, "ID=g"],
      ["CDS", 301, 400, "-", 0, "ID=g"],
    ]],
    "lines of one mRNA with their own IDs, out of order": [spliced, { 339: "T" }, [
      ["CDS", 201, 400, "+", 2, "ID=b;Parent=g"],
      ["CDS", 1, 100, "+", 0, "ID=a;Parent=g"],
      ["mRNA", 1, 400, "+", ".", "ID=g"],
    ]],
    "a wrong phase after an intron": [spliced, { 339: "T" }, [
      ["CDS", 1, 100, "+", 0, "ID=g"],
      ["CDS", 201, 400, "+", 0, "ID=g"],
    ]],
    "a phase after a programmed frameshift": [`${gene.slice(0, 99)}C${gene.slice(99)}`, {
      240: "T",
    }, [
      ["CDS", 1, 100, "+", 0, "ID=g"],
      ["CDS", 101, 301, "+", 0, "ID=g"],
    ]],
    "a CDS without an ID under a gene": [gene, { 239: "T" }, [
      ["gene", 1, 300, "+", ".", "ID=1;Name=g"],
      ["CDS", 1, 300, "+", 0, "Parent=1"],
    ]],
    "a CDS with only a name, and an accession for its type": [gene, { 239: "T" }, [
      ["SO:0000316", 1, 300, "+", 0, "Name=g"],
    ]],
    "a polycistronic transcript": [orf(10) + gene, { 269: "T" }, [
      ["gene", 1, 30, "+", ".", "ID=f"],
      ["gene", 31, 330, "+", ".", "ID=g"],
      ["mRNA", 1, 330, "+", ".", "ID=t;Parent=f,g"],
      ["CDS", 1, 30, "+", 0, "Parent=t;Derives_from=f"],
      ["CDS", 31, 330, "+", 0, "Parent=t;Derives_from=g"],
    ]],
  };
  const circle = ["region", 1, 500, "+", ".", "Is_circular=true"];
  const rotated = (bases, at) => bases.padEnd(500, "C").slice(at) + bases.slice(0, at);
  Object.assign(layouts, {
    "a line that ends past the origin": [rotated(gene, 100), { 139: "T" }, [
      circle,
      ["CDS", 401, 700, "+", 0, "ID=g"],
    ]],
    "an exon that starts past the origin": [rotated(spliced, 150), { 189: "T" }, [
      ["CDS", 351, 450, "+", 0, "ID=g"],
      ["CDS", 551, 750, "+", 2, "ID=g"],
      circle,
    ]],
    "two lines that meet at the origin": [rotated(gene, 100), { 139: "T" }, [
      circle,
      ["CDS", 1, 200, "+", 2, "ID=g"],
      ["CDS", 401, 500, "+", 0, "ID=g"],
    ]],
  });
  for (const [layout, [bases, changes, rows]] of Object.entries(layouts)) {
    it(`is read with ${layout}`, async () => {
      deepStrictEqual(await effectsIn(gff3(bases, rows), changes), ["g missense A80V"]);
    });
  }

  it("is read with two CDS of one mRNA, and with spaces for tabs", async () => {
    const text = gff3(spliced, [
      ["mRNA", 1, 400, "+", ".", "ID=t;gene=g"],
      ["CDS", 1, 100, "+", 0, "ID=long;Parent=t"],
      ["CDS", 201, 400, "+", 2, "ID=long;Parent=t"],
      ["CDS", 31, 100, "+", 0, "ID=short;Parent=t"],
      ["CDS", 201, 400, "+", 2, "ID=short;Parent=t"],
    ]);
    for (const one of [text, text.replaceAll("\t", "   ")]) {
      deepStrictEqual(await effectsIn(one, { 339: "T" }), [
        "g (long) missense A80V; g (short) missense A70V",
      ]);
    }
  });
});

it("features that cannot be used are counted in a warning", async () => {
  const bases = orf(20, { 10: "CAA" });
  const cds = (...lines) => genbank(bases, [["CDS", ...lines, "/gene=g"]]);
  const files = [
    [
      cds("join(X00001.1:1..90,1..60)"),
      /CDS .g.: a part of it lies in another record/,
      "g unknown",
    ],
    [cds("join(1..30,31..60"), /location cannot be read/, ""],
    [cds("101..160"), /does not lie within the 60 bases/, ""],
    [cds("1..90"), /does not lie within the 60 bases/, "g unknown"],
    [cds("1..60", "/transl_table=7"), /transl_table/, "g unknown"],
    [cds("1..60", "/codon_start=4"), /codon_start/, "g unknown"],
    [cds("1..60", "/transl_except=(pos:4..6,aa:Foo)"), /transl_except/, "g unknown"],
    [gff3(bases, [["CDS", 1, 90, "+", 0, "ID=g"]]), /of a linear sequence/, "g unknown"],
    [gff3(bases, [["CDS", 60, 1, "-", 0, "ID=g"]]), /start is past its end/, ""],
    [gff3(bases, [["CDS", "one", 60, "+", 0, "ID=g"]]), /line 2: /, ""],
  ];
  for (const [text, problem, effect] of files) {
    const { warning } = await readAnnotated(text);
    match(warning, /^1 feature of the reference cannot be used/);
    match(warning, problem);
    deepStrictEqual(await effectsIn(text, { 28: "T" }), [effect]);
  }
  equal((await readAnnotated(cds("1..60"))).warning, undefined);
});
