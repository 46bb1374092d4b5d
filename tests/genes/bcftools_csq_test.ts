import { deepStrictEqual, ok } from "node:assert/strict";
import { describe, it } from "node:test";
import { embl, genbank, readAnnotated } from "../support/genes.ts";
import { Folder, needs } from "../support/programs.ts";
import { codingSequence } from "../support/proteins.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";

/** Spliced genes on both strands, with introns in every phase. */
function annotatedGenome(random) {
  let bases = random.bases(200);
  const [rows, entries] = [[], []];
  for (const [index, strand] of [..."+-+-"].entries()) {
    const cds = `ATG${codingSequence(random, 118)}TAA`;
    const cuts = [0, 90 + index, 212, 360];
    let [gene, exons] = ["", []];
    for (let i = 0; i < 3; i++) {
      exons.push({
        from: gene.length,
        phase: (3 - cuts[i] % 3) % 3,
        length: cuts[i + 1] - cuts[i],
      });
      gene += cds.slice(cuts[i], cuts[i + 1]) + (i < 2 ? `GT${random.bases(76)}AG` : "");
    }
    exons = exons.map(({ from, length, phase }) => {
      const start = bases.length + 1 + (strand === "+" ? from : gene.length - from - length);
      return { start, end: start + length - 1, phase };
    }).sort((a, b) => a.start - b.start);
    const row = (type, { start, end, phase = "." }, attributes) =>
      rows.push(["v", ".", type, start, end, ".", strand, phase, attributes].join("\t"));
    const whole = { start: exons[0].start, end: exons[2].end };
    row("gene", whole, `ID=gene:g${index};Name=g${index};biotype=protein_coding`);
    row("mRNA", whole, `ID=transcript:t${index};Parent=gene:g${index};biotype=protein_coding`);
    for (const exon of exons) {
      for (const type of ["exon", "CDS"]) row(type, exon, `Parent=transcript:t${index}`);
    }
    const ranges = exons.map(({ start, end }) => `${start}..${end}`);
    const [open, close] = strand === "+" ? ["", ""] : ["complement(", ")"];
    entries.push([
      "CDS",
      `${open}join(${ranges[0]},`,
      `${ranges.slice(1)})${close}`,
      `/gene="g${index}"`,
    ]);
    bases += (strand === "+" ? gene : reverseComplement(gene)) + random.bases(200);
  }
  return { bases, gff: `##gff-version 3\n${rows.join("\n")}\n`, entries };
}

const KINDS = {
  start_lost: "start lost",
  stop_gained: "stop gained",
  stop_lost: "stop lost",
  frameshift: "frameshift",
  inframe_insertion: "in-frame insertion",
  inframe_deletion: "in-frame deletion",
  missense: "missense",
  synonymous: "synonymous",
  stop_retained: "synonymous",
  splice_donor: "splice site",
  splice_acceptor: "splice site",
  intron: "non-coding",
  splice_region: "non-coding",
};

describe("effects", needs("bcftools"), () => {
  const random = new Random(1);
  const { bases, gff, entries } = annotatedGenome(random);
  const substitution = (position) => ({
    position,
    from: bases[position - 1],
    to: random.mutate(bases[position - 1], 1),
  });

  async function theirs(changes, options) {
    const lines = changes.map(({ position, from, to }) => {
      const at = from && !to ? position - 1 : position;
      const anchor = from && to ? "" : bases[at - 1];
      return `v\t${at}\t.\t${anchor}${from}\t${anchor}${to}\t.\t.\t.\tGT\t1\n`;
    });
    using folder = new Folder({
      "v.fa": fasta({ v: bases }),
      "v.gff": gff,
      "v.vcf":
        '##fileformat=VCFv4.2\n##contig=<ID=v>\n##FORMAT=<ID=GT,Number=1,Type=String,Description="">\n' +
        `#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ts\n${lines.join("")}`,
    });
    const said = await folder.shell(
      `bcftools csq ${options} -f v.fa -g v.gff v.vcf | bcftools query -f '%INFO/BCSQ\\n'`,
    );
    return said.trim().split("\n").map((text) => {
      const consequences = text.split(",").map((one) => one.split("|"));
      const kind = Object.keys(KINDS).find((key) =>
        consequences.some(([names]) => names.split("&").includes(key))
      );
      if (kind === undefined) return "";
      const [, gene, , , , residues = ""] = consequences.find(([names]) => names.includes(kind));
      const [, number, from, to] = /^(\d+)(\D)>\d+(\D)$/.exec(residues) ?? [];
      return `${gene} ${KINDS[kind]}${kind === "missense" ? ` ${from}${number}${to}` : ""}`;
    });
  }
  const spelled = ([effect]) =>
    effect
      ? `${effect.gene} ${effect.kind}${effect.kind === "missense" ? ` ${effect.residues}` : ""}`
      : "";

  it("are those of bcftools csq for a change of every base, and for indels, from each format", async () => {
    const all = await Promise.all([
      `${gff}##FASTA\n>v\n${bases}\n`,
      genbank(bases, entries),
      embl(bases, entries),
    ].map(readAnnotated));
    const indels = all[1].features.flatMap(({ parts }) => parts).flatMap(({ start }) =>
      [1, 2, 3].flatMap((length) => [
        { position: start + 15 * length, from: "", to: "CCC".slice(0, length) },
        {
          position: start + 15 * length + 6,
          from: bases.substr(start + 15 * length + 5, length),
          to: "",
        },
      ])
    );
    const changes = [...Array.from(bases, (_, i) => substitution(i + 1)), ...indels].sort((a, b) =>
      a.position - b.position
    );
    const expected = await theirs(changes, "--local-csq");
    ok(
      new Set(expected.map((text) => text.split(" ").slice(1, 3).join(" ").replace(/ [A-Z].*/, "")))
        .size >= 11,
    );
    for (const { annotate } of all) {
      const { effectsOfAllele } = annotate([]);
      const ours = changes.map((change) => spelled(effectsOfAllele(change)));
      // bcftools also names the stop that a deletion happens to make.
      const differing = ours.flatMap((text, i) =>
        text === expected[i] || !changes[i].to && expected[i].endsWith("stop gained")
          ? []
          : `${JSON.stringify(changes[i])} ${text} / ${expected[i]}`
      );
      deepStrictEqual(differing, []);
    }
  });

  it("of two changes in one codon are those of bcftools csq", async () => {
    const { features, annotate } = await readAnnotated(genbank(bases, entries));
    const changes = features.flatMap(({ parts: [{ start, end, reverse }] }) =>
      [9, 30, 60].flatMap((offset) =>
        [0, 1].map((i) => substitution(reverse ? end - offset - i : start + offset + i))
      )
    ).sort((a, b) => a.position - b.position);
    const expected = (await theirs(changes, "--phase a")).filter(Boolean);
    deepStrictEqual(
      [...new Set(annotate(changes).changes.map(({ effects }) => spelled(effects)))],
      [
        ...new Set(expected),
      ],
    );
  });
});
