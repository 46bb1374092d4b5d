/** Effects and verdicts of changes that act together, or that leave the protein unknown. */

import { deepStrictEqual, equal, match } from "node:assert/strict";
import { describe, it } from "node:test";
import { genbank, readAnnotated, spelled } from "../support/genes.ts";
import { reverseComplement } from "../support/random.ts";

//            M  K  H  G  L  Y  P  S  E  D  V  *
const GENE = "ATGAAACATGGTCTGTACCCATCTGAGGACGTTTAA";
const [BEFORE, AFTER] = ["CCCCCCCCAA", "GGCTTCTAGCTAGCTAGCC"];

/**
 * Checks a gene on both strands. A change is an offset into the gene, counted from 1, the number
 * of bases that go, and the bases that come.
 */
async function check(edits, effects, verdict, { gene = GENE, parts, unknown = [] } = {}) {
  const plus = BEFORE + gene + AFTER;
  let annotation;
  for (const reverse of [true, false]) {
    const range = ([first, last]) =>
      reverse
        ? [last, first].map((offset) => plus.length + 1 - BEFORE.length - offset)
        : [first, last].map((offset) => BEFORE.length + offset);
    const location = (parts ?? [[1, gene.length]]).map((part) => range(part).join(".."))
      .map((text) => reverse ? `complement(${text})` : text);
    const { annotate, change } = await readAnnotated(
      genbank(reverse ? reverseComplement(plus) : plus, [["CDS", `join(${location})`, "/gene=g"]]),
    );
    const ordered = (list) => reverse ? list.toReversed() : list;
    const changes = edits.map(([offset, length, to]) =>
      change(
        length === 0 ? range([offset, offset + 1])[0] : range([offset, offset + length - 1])[0],
        reverse ? reverseComplement(to) : to,
        length,
      )
    );
    annotation = annotate(ordered(changes), unknown.map(range));
    deepStrictEqual(ordered(spelled(annotation)).map((text) => text.slice(2)), effects);
    const [{ verdict: found, sampleLength }] = annotation.genes;
    equal(`${found} ${sampleLength ?? "?"}`, verdict);
  }
  return annotation;
}

describe("changes that act together", () => {
  it("indels that restore the frame are one in-frame change", async () => {
    // ATG AAA CCA TGG TCT GTA CCA TCT
    const effect = "missense H3_Y6delinsPWSV";
    const { genes } = await check([[6, 0, "C"], [18, 1, ""]], [effect, effect], "intact 11");
    deepStrictEqual(genes[0].proteinChanges, ["H3_Y6delinsPWSV"]);
    // ATG AAA ATG GTC TGT CCA TCT
    const loss = "in-frame deletion H3_Y6delinsMVC";
    await check([[7, 1, ""], [17, 2, ""]], [loss, loss], "intact 10");
  });

  it("in-frame indels name their residues", async () => {
    await check([[7, 6, ""]], ["in-frame deletion H3_G4del"], "intact 9");
    await check([[9, 0, "TGG"]], ["in-frame insertion H3_G4insW"], "intact 12");
    await check([[7, 21, ""]], ["in-frame deletion H3_E9del"], "partly deleted 4");
    await check([[9, 0, "TGG".repeat(40)]], ["in-frame insertion H3_G4insX[40]"], "intact 51");
    await check([[7, 6, "TGGTGGTGG"]], ["in-frame insertion H3_G4delinsWWW"], "intact 12");
  });

  it("an indel or two substitutions can make a stop", async () => {
    await check([[9, 0, "TAG"]], ["stop gained G4*"], "truncated 3");
    await check([[18, 3, ""]], ["stop gained Y6*"], "truncated 5");
    await check([[7, 1, "T"], [9, 1, "A"]], Array(2).fill("stop gained H3*"), "truncated 2");
  });

  it("changes after a premature stop are not translated", async () => {
    await check(
      [[4, 1, "T"], [11, 1, "A"], [22, 1, ""]],
      ["stop gained K2*", "untranslated", "untranslated"],
      "truncated 1",
    );
  });

  it("a frameshift gives its new stop, within the gene or past it", async () => {
    // ATG AAA CCA TGG TCT GTA CCC ATC TGA
    await check(
      [[6, 0, "C"], [14, 1, "C"], [32, 1, "C"]],
      ["frameshift H3Pfs*7", "after frameshift", "untranslated"],
      "frameshifted 8",
    );
    // ... GAG ACG TTT AAG GCT TCT AGC TAG
    await check([[28, 1, ""]], ["frameshift D10Tfs*7"], "frameshifted 15");
  });

  it("a lost stop gives the next one in the sample", async () => {
    await check([[34, 1, "C"]], ["stop lost *12Qext*3"], "extended 14");
    await check([[34, 1, "C"], [36, 0, "TGA"]], ["stop lost *12Qext*1", ""], "extended 12");
    await check([[35, 1, "G"]], ["synonymous *12*"], "intact 11");
  });

  it("a lost start hides later effects, unless a repeat keeps the start codon", async () => {
    await check([[1, 3, ""], [11, 1, "A"]], ["start lost M1?", "unknown G4D"], "start lost ?");
    await check([[-3, 12, ""]], ["start lost M1?"], "start lost ?");
    await check([[1, 1, ""]], ["non-coding"], "intact 11");
  });

  it("a whole gene can be deleted, inverted or replaced", async () => {
    await check([[-1, 40, ""]], ["gene deleted"], "deleted 0");
    await check([[0, 38, reverseComplement(`A${GENE}G`)]], ["non-coding"], "intact 11");
    await check([[0, 38, "C".repeat(50)]], ["unknown"], "unknown ?");
  });
});

describe("joined exons", () => {
  const spliced = {
    gene: `${GENE.slice(0, 10)}GTCCCCCCCCCCAG${GENE.slice(10)}`,
    parts: [[1, 10], [25, 50]],
  };

  it("a changed splice site hides later effects", async () => {
    await check(
      [[5, 1, "C"], [12, 1, "C"], [16, 1, "T"], [31, 1, "G"]],
      ["missense K2T", "splice site", "non-coding", "unknown Y6C"],
      "splice site changed ?",
      spliced,
    );
  });

  it("an insertion at an exon's edge is coding", async () => {
    await check([[24, 0, "CCC"]], ["in-frame insertion G4delinsAR"], "intact 12", spliced);
  });

  it("an indel at a slippage site is unknown", async () => {
    const slipping = { gene: `${GENE.slice(0, 8)}C${GENE.slice(10)}`, parts: [[1, 9], [9, 35]] };
    await check([[9, 1, ""]], ["unknown"], "unknown ?", slipping);
  });
});

describe("unknown bases", () => {
  const reasonOf = ({ changes }) => changes[0].effects[0].reason;

  it("hide the effect in their codon, and make the gene incomplete", async () => {
    const annotation = await check(
      [[7, 1, "T"], [17, 1, "G"]],
      ["unknown", "missense Y6C"],
      "incomplete ?",
      { unknown: [[9, 12]] },
    );
    match(reasonOf(annotation), /has an N/);
    equal(annotation.genes[0].unknownBases, 4);
  });

  it("may hide the indel that compensates a frameshift", async () => {
    const later = await check([[6, 0, "C"]], ["unknown"], "incomplete ?", { unknown: [[16, 18]] });
    match(reasonOf(later), /reaches unknown bases/);
    const earlier = await check([[18, 1, ""]], ["unknown"], "incomplete ?", { unknown: [[7, 9]] });
    match(reasonOf(earlier), /N before it/);
    await check([[6, 0, "C"]], ["frameshift H3Pfs*7"], "frameshifted 8", { unknown: [[31, 33]] });
  });

  it("an IUPAC code has an effect where all its bases agree", async () => {
    await check([[12, 1, "Y"]], ["synonymous G4G"], "intact 11");
    match(reasonOf(await check([[11, 1, "R"]], ["unknown G4X"], "intact 11")), /[DG] or [DG]/);
    await check([[18, 1, "M"]], ["unknown Y6X"], "incomplete ?");
  });
});

it("a minor allele is read with the sample's other changes", async () => {
  const { annotate, change } = await readAnnotated(genbank(GENE, [["CDS", "1..36", "/gene=g"]]));
  const { effectsOfAllele } = annotate([change(7, "T")], [[11, 11]]);
  const effectOf = (...allele) => Object.values(effectsOfAllele(change(...allele))[0]).join(" ");
  equal(effectOf(9, "A"), "g stop gained H3*");
  equal(effectOf(7, "G"), "g missense H3D");
  equal(effectOf(11, "A"), "g missense G4D");
});
