import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Folder, needs } from "../support/programs.ts";
import { codingSequence, diverged, translate } from "../support/proteins.ts";
import { fasta, fastq, Random, reverseComplement } from "../support/random.ts";
import { assertReplays, columns, parseSam } from "../support/sam.ts";
import { FILES, GENOME, random } from "../support/translated.ts";

describe(
  "translated searches under the mapper policy",
  needs("tblastx", "samtools", "PicardCommandLine"),
  () => {
    let folder;
    before(() => folder = new Folder(FILES));
    after(() => folder[Symbol.dispose]());

    it("find one place, though in several frames, under the mapper policy", async () => {
      folder.write("same.fq", fastq([["same", GENOME.chr.slice(130, 330)]]));
      await folder.shell(
        "blast2bam fastq2fasta same.fq | tblastx -subject genome.fa -evalue 1e-3 -outfmt 5 >out",
      );
      strictEqual(folder.read("out").match(/<Hsp>/g).length, 6);
      const { lines } = parseSam(
        await folder.shell("blast2bam --policy mapper out genome.fa same.fq"),
      );
      deepStrictEqual(columns(lines, "flag mapq"), ["0 60"]);
      assertReplays(lines[0], GENOME);
    });

    it("chain a protein's exons at their splice signals, in every phase and on both strands", async () => {
      const cds = codingSequence(random, 240);
      const cuts = [0, 180, 361, 542, 720];
      const introns = [90, 400, 151];
      const gene = cuts.slice(1).map((cut, i) =>
        cds.slice(cuts[i], cut) + (introns[i] ? `GT${random.bases(introns[i] - 4)}AG` : "")
      ).join("");
      const parts = ["180M", "90N", "181M", "400N", "181M", "151N", "178M"];
      folder.write("p.faa", fasta({ p: translate(cds) }));
      folder.write("p.fa", fasta({ p: cds }));
      for (const isMinus of [false, true]) {
        folder.write(
          "locus.fa",
          fasta({
            locus: random.bases(70) + (isMinus ? reverseComplement(gene) : gene) + random.bases(70),
          }),
        );
        await folder.shell("tblastn -query p.faa -subject locus.fa -evalue 1e-3 -outfmt 5 >out");
        for (const reads of ["", "p.faa", "p.fa"]) {
          const sam = await folder.shell(
            `blast2bam --policy mapper --spliced -c out locus.fa ${reads}`,
          );
          deepStrictEqual(columns(parseSam(sam).lines, "pos cigar XS"), [
            `71 ${(isMinus ? parts.toReversed() : parts).join("")} ${isMinus ? "-" : "+"}`,
          ], reads);
        }
      }
    });

    it("cut an HSP at an intron that it runs through, and add an exon too short for BLAST", async () => {
      const random = new Random(8);
      const cds = codingSequence(random, 240);
      const intron = (length) => `GT${random.bases(length - 4, "ACGC")}AG`;
      const gene = cds.slice(0, 27) + intron(200) + cds.slice(27, 360) + intron(48) +
        cds.slice(360);
      folder.write("p.faa", fasta({ p: translate(cds) }));
      folder.write("locus.fa", fasta({ locus: random.bases(70) + gene + random.bases(70) }));
      const search = "tblastn -query p.faa -subject locus.fa -evalue 1e-5 -outfmt 5 >out";
      const sam = await folder.shell(
        `${search}; blast2bam --policy mapper --spliced out locus.fa p.faa`,
      );
      strictEqual(folder.read("out").match(/<Hsp>/g).length, 1);
      deepStrictEqual(columns(parseSam(sam).lines, "pos cigar"), ["71 27M200N333M48N360M"]);
    });

    it("are a last tier of map, for reads whose bases are too unlike", async () => {
      const gene = codingSequence(random, 2000);
      const starts = Array.from({ length: 12 }, (_, i) => 450 * i);
      // With every third residue another, no spaced seed is left.
      const unlike = (bases) =>
        diverged(random, bases, 0).replace(
          /(.{6})(...)/g,
          (_, kept, codon) => kept + random.mutate(codon, 1),
        );
      folder.write("gene.fa", fasta({ gene }));
      folder.write(
        "far.fq",
        fastq(starts.map((start) => [`r${start}`, unlike(gene.slice(start, start + 240))])),
      );
      const sam = await folder.shell(
        "blast2bam map --preset translated --stats s.json gene.fa far.fq",
      );
      const { primary } = parseSam(sam);
      primary.forEach((line, i) => {
        ok(Math.abs(line.pos - starts[i]) < 120 && line.flag === 0, line.name);
        assertReplays(line, { gene });
      });
      ok(JSON.parse(folder.read("s.json")).tiers.translated >= 6);
    });
  },
);
