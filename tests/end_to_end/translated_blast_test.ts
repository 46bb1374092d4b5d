import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { errorOf, Folder, needs, READ_GROUP } from "../support/programs.ts";
import { translate } from "../support/proteins.ts";
import { fasta, reverseComplement } from "../support/random.ts";
import { assertReplays, columns, convertText, parseSam } from "../support/sam.ts";
import { assertPicardAccepts } from "../support/samtools.ts";
import {
  basesOf,
  CDS,
  FILES,
  KIN,
  PLACES,
  placesInSam,
  placesInTable,
  PROTEINS,
  random,
  SEARCHES,
} from "../support/translated.ts";

describe(
  "BLAST's searches of amino acids",
  needs("tblastx", "samtools", "PicardCommandLine"),
  () => {
    let folder;
    before(() => folder = new Folder(FILES));
    after(() => folder[Symbol.dispose]());

    for (const [program, [, query, reference, subject]] of Object.entries(SEARCHES)) {
      const search = `${program} -query ${query} -subject ${subject} -evalue 1e-3`;
      const exact = `-W 1 --secondary-seq out ${basesOf(subject)} ${basesOf(query)}`;

      it(`${program} gives each HSP a line in every format, whichever inputs there are`, async () => {
        const expected = placesInTable(
          await folder.shell(`${search} -outfmt '6 ${PLACES}'`),
          query,
          subject,
        );
        ok(expected.length >= 2);
        const cigars = new Set();
        for (const format of [0, 5, 6, "6 std qseq sseq", "6 std btop", 7, 15, 16]) {
          await folder.shell(`${search} -outfmt '${format}' >out`);
          const blast2bam = `blast2bam ${
            program === "blastp" && format === 6 ? "--program blastp" : ""
          }`;
          const [whole, ...others] = await Promise.all(
            [exact, "out", `-W 1 out ${subject} ${query}`].map((args) =>
              folder.shell(`${blast2bam} ${args}`)
            ),
          );
          for (const sam of [whole, ...others]) {
            deepStrictEqual(
              placesInSam(sam),
              expected,
              `${format}`,
            );
          }
          const mapped = parseSam(whole).lines.filter(({ flag }) => !(flag & 4));
          for (const line of mapped) assertReplays(line, reference);
          if (format !== 6 && format !== 7) cigars.add(columns(mapped, "pos cigar XI XF").join());
          for (const line of parseSam(others[0]).lines) {
            deepStrictEqual([line.seq, line.tags.NM, line.tags.MD, /[=X]/.test(line.cigar)], [
              "*",
              undefined,
              undefined,
              false,
            ]);
          }
        }
        strictEqual(cigars.size, 1, [...cigars].join("\n"));
      });

      it(`${program}'s identities and frames are in the tags`, async () => {
        const table = await folder.shell(
          `${search} -outfmt 5 >out; ${search} -outfmt '6 pident qframe sframe'`,
        );
        const frameOf = (frame, file) => file.endsWith(".faa") ? "0" : frame.replace(/^\d/, "+$&");
        const expected = table.trim().split("\n").map((row) => row.split("\t")).map((
          [identity, first, second],
        ) =>
          `${+Number(identity).toFixed(2)} ${frameOf(first, query)},${frameOf(second, subject)}`
        );
        const { lines } = parseSam(await folder.shell(`blast2bam -F 4 ${exact}`));
        deepStrictEqual(columns(lines, "XI XF").sort(), expected.sort());
      });
    }

    it("give BAM that Picard accepts, with and without bases", async () => {
      await folder.shell("tblastn -query kin.faa -subject genome.fa -outfmt 5 >out");
      for (const inputs of ["genome.fa kin.faa", "genome.fa kin.fa"]) {
        await folder.shell(`blast2bam -R '${READ_GROUP}' --sort -o x.bam out ${inputs}`);
        await assertPicardAccepts(folder, "x.bam", undefined, "MISSING_TAG_NM");
      }
    });

    it("refuse coding sequences that give another protein, by name", async () => {
      const changed = (bases) =>
        bases.slice(0, 60) + (translate(bases.slice(60, 63)) === "P" ? "GGG" : "CCC") +
        bases.slice(63);
      folder.write("wrong.fa", fasta({ ...CDS, g2: changed(CDS.g2) }));
      folder.write("short.fa", fasta({ ...CDS, g2: CDS.g2.slice(3) }));
      folder.write("wrong_kin.fa", fasta({ ...PROTEINS, k2: changed(KIN.g2) }));
      for (const format of ["5", "6 std qlen slen btop"]) {
        await folder.shell(
          `blastp -query kin.faa -subject genes.faa -evalue 1e-3 -outfmt '${format}' >out`,
        );
        const blast2bam = `blast2bam ${format === "5" ? "" : `--columns '${format}'`} out`;
        for (const wrong of ["wrong.fa", "short.fa"]) {
          match(await errorOf(folder, `${blast2bam} ${wrong} kin.fa`), /"g2" does not translate/);
        }
        match(
          await errorOf(folder, `${blast2bam} <(samtools dict genes.faa)`),
          /is a protein; give the reference as FASTA/,
        );
        match(
          await errorOf(folder, `${blast2bam} genes.fa wrong_kin.fa`),
          /"k2".*does not translate/,
        );
      }
    });

    it("take other genetic codes, stops and masked residues", async () => {
      const simple = "CAACAACAGCAACCACAACAGCAGCAACAACCGCAACAGCAACAACAG";
      const gene = `${CDS.g1.slice(0, 150)}TGA${CDS.g1.slice(150, 210)}${simple}TAG${
        CDS.g1.slice(210)
      }`;
      const reference = { mito: random.bases(31) + reverseComplement(gene) + random.bases(20) };
      folder.write("mito.fa", fasta(reference));
      folder.write("gene.fa", fasta({ gene }));
      folder.write("gene.faa", fasta({ gene: translate(gene).replace("*", "W") }));
      const search =
        "tblastn -query gene.faa -subject mito.fa -db_gencode 4 -evalue 1e-9 -outfmt 5 >out";
      const sam = await folder.shell(
        `${search}; grep -q XXXXXXXX out; blast2bam out mito.fa gene.fa 2>said`,
      );
      deepStrictEqual(columns(parseSam(sam).lines, "flag pos cigar XI"), [
        `16 32 ${gene.length}= 100`,
      ]);
      match(folder.read("said"), /another genetic code/);
    });

    it("stack proteins on a contig with --query-as-reference", async () => {
      const sam = await folder.shell(
        "blastx -query genome.fa -subject genes.faa -evalue 1e-9 -outfmt 5 | blast2bam --query-as-reference - genome.fa",
      );
      deepStrictEqual(columns(parseSam(sam).lines, "name flag rname pos cigar").sort(), [
        "g1 0 chr 101 390M",
        "g2 16 chr 692 330M",
      ]);
    });
  },
);

it(
  "every codon may be what tblastn makes of it, under each genetic code",
  needs("tblastn"),
  async () => {
    const codons = [..."ACGT"].flatMap((a) =>
      [..."ACGT"].flatMap((b) => [..."ACGT"].map((c) => a + b + c))
    );
    const gene = CDS.g1.slice(0, 90) + codons.map((codon) => `${codon}TGGCAC`).join("") +
      CDS.g1.slice(90);
    using folder = new Folder({
      "gene.fa": fasta({ gene }),
      "p.faa": fasta({ p: translate(gene) }),
    });
    for (
      const code of [
        2,
        3,
        4,
        5,
        6,
        9,
        10,
        11,
        12,
        13,
        14,
        15,
        16,
        21,
        22,
        23,
        24,
        25,
        26,
        27,
        28,
        29,
        30,
        31,
        33,
      ]
    ) {
      const blast = await folder.shell(
        `tblastn -query p.faa -subject gene.fa -db_gencode ${code} -seg no -max_hsps 1 -outfmt 5`,
      );
      const { lines, summary } = await convertText({ blast, reference: fasta({ gene }) });
      deepStrictEqual(columns(lines, "pos cigar"), [`1 ${gene.length}M`], `${code}`);
      strictEqual(/another genetic code/.test(summary.warnings.join()), code !== 11, `${code}`);
    }
  },
);
