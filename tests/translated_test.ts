/** Searches of amino acids by the real programs. Their own tables say where each HSP belongs. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Folder, needs, READ_GROUP } from "./support/programs.ts";
import { codingSequence, diverged, translate } from "./support/proteins.ts";
import { fasta, fastq, Random, reverseComplement } from "./support/random.ts";
import { assertReplays, columns, convertText, operationsOf, parseSam } from "./support/sam.ts";
import { assertPicardAccepts } from "./support/samtools.ts";

const random = new Random(5);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

/** Two genes, and relatives of them that lack two residues and have one more. */
const CDS = { g1: codingSequence(random, 130), g2: codingSequence(random, 110) };
const KIN = mapValues(CDS, (bases) => {
  const kin = diverged(random, bases, 0.12);
  return kin.slice(0, 120) + kin.slice(126, 240) + "TGG" + kin.slice(240);
});
const GENOME = {
  chr: random.bases(100) + CDS.g1 + random.bases(201) + reverseComplement(CDS.g2) +
    random.bases(50),
};
const READS = {
  fore: random.bases(7) + KIN.g1 + random.bases(9),
  back: random.bases(5) + reverseComplement(KIN.g2) + random.bases(3),
  none: random.bases(90),
};
const PROTEINS = { k1: KIN.g1, k2: KIN.g2, none: codingSequence(random, 30) };
const withStops = (sequences) => mapValues(sequences, (bases) => `${bases}TAA`);

/** For each program: its query and its subject, as bases and as the file that is searched. */
const SEARCHES = {
  blastx: [READS, "reads.fa", withStops(CDS), "genes.faa"],
  tblastn: [withStops(PROTEINS), "kin.faa", GENOME, "genome.fa"],
  tblastx: [READS, "reads.fa", GENOME, "genome.fa"],
  blastp: [withStops(PROTEINS), "kin.faa", withStops(CDS), "genes.faa"],
};
const basesOf = (file) => file.replace(".faa", ".fa");
const FILES = {
  "reads.fa": fasta(READS),
  "genome.fa": fasta(GENOME),
  "genes.faa": fasta(mapValues(CDS, translate)),
  "genes.fa": fasta(withStops(CDS)),
  "kin.faa": fasta(mapValues(PROTEINS, translate)),
  "kin.fa": fasta(withStops(PROTEINS)),
};

const PLACES = "qseqid sseqid qstart qend sstart send";

/** Name, strand, reference, and the ends on both, in bases, of each row of `PLACES`. */
function placesInTable(table, query, subject) {
  const inBases = (from, to, file) =>
    file.endsWith(".faa") ? [3 * from - 2, 3 * to] : [Math.min(from, to), Math.max(from, to)];
  return table.trim().split("\n").map((row) => {
    const [name, rname, ...ends] = row.split("\t");
    const [qstart, qend, sstart, send] = ends.map(Number);
    const isReverse = qstart > qend !== sstart > send;
    return [name, isReverse, rname, inBases(qstart, qend, query), inBases(sstart, send, subject)]
      .join();
  }).sort();
}

function placesInSam(sam) {
  return parseSam(sam).lines.filter(({ flag }) => !(flag & 4)).map(
    ({ name, flag, rname, pos, cigar }) => {
      const operations = operationsOf(cigar);
      const sum = (codes) =>
        operations.reduce((total, [n, code]) => total + n * codes.includes(code), 0);
      const [clip, code] = operations.at(flag & 16 ? -1 : 0);
      const before = "SH".includes(code) ? clip : 0;
      return [
        name,
        (flag & 16) > 0,
        rname,
        before + 1,
        before + sum("MI=X"),
        pos,
        pos + sum("MDN=X") - 1,
      ].join();
    },
  ).sort();
}

const errorOf = (folder, script) => folder.shell(`{ ${script}; } 2>&1 >/dev/null || true`);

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

describe("DIAMOND", needs("diamond"), () => {
  let folder;
  before(async () => {
    folder = new Folder({
      ...FILES,
      "shifted.fa": fasta({ r: CDS.g1.slice(0, 200) + CDS.g1.slice(201) }),
    });
    await folder.shell("diamond makedb --quiet --in genes.faa -d db");
  });
  after(() => folder[Symbol.dispose]());
  const STANDARD =
    "qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue bitscore";

  for (const program of ["blastx", "blastp"]) {
    it(`${program} converts from its tables, XML and text`, async () => {
      const [, query, reference, subject] = SEARCHES[program];
      const search = `diamond ${program} --quiet -p 1 -d db -q ${query}`;
      const expected = placesInTable(
        await folder.shell(`${search} -f 6 ${PLACES}`),
        query,
        subject,
      );
      strictEqual(expected.length, 2);
      const named = (more) => [`-f 6 ${STANDARD} ${more}`, `--columns 'std ${more}'`];
      for (
        const [format, options = ""] of [
          ["", program === "blastp" ? "--program blastp" : ""],
          ["--header verbose"],
          ["-f 5"],
          ["-f 0"],
          [`-f 6 ${STANDARD} btop`],
          named("qseq sseq"),
          named("qstrand qseq_gapped sseq_gapped full_qseq"),
        ]
      ) {
        await folder.shell(`${search} ${format} >out`);
        deepStrictEqual(
          placesInSam(await folder.shell(`blast2bam ${options} out`)),
          expected,
          format,
        );
        const sam = await folder.shell(`blast2bam -F 4 ${options} out genes.fa ${basesOf(query)}`);
        deepStrictEqual(placesInSam(sam), expected, format);
        for (const line of parseSam(sam).lines) assertReplays(line, reference);
      }
    });
  }

  it("has a frameshift refused as such", async () => {
    for (const format of ["", "-f 5", "-f 0", `-f 6 ${STANDARD} btop`]) {
      const search = `diamond blastx --quiet -F 15 -d db -q shifted.fa ${format}`;
      match(await errorOf(folder, `${search} | blast2bam -`), /has a frameshift/, format);
    }
  });
});

describe("MMseqs2's translated tables", needs("mmseqs"), () => {
  const COLUMNS = "query,target,qstart,qend,tstart,tend,evalue,bits,qaln,taln";
  for (const [program, [, query, reference, subject]] of Object.entries(SEARCHES)) {
    it(`convert, for a search like ${program}`, async () => {
      using folder = new Folder(FILES);
      const search = `mmseqs easy-search ${query} ${subject} out tmp -v 0 -k 5 --threads 1 ${
        program === "tblastx" ? "--search-type 2" : ""
      }`;
      const hint = ["blastp", "tblastx"].includes(program) ? `--program ${program}` : "";
      for (
        const [format, options, cells] of [["", hint, "1,2,7-10"], [
          `--format-output ${COLUMNS}`,
          `--columns ${COLUMNS}`,
          "1-6",
        ]]
      ) {
        const expected = placesInTable(
          await folder.shell(`${search} ${format} >&2; cut -f${cells} out`),
          query,
          subject,
        );
        ok(expected.length >= 2);
        const sam = await folder.shell(
          `blast2bam -F 4 -W 1 --unordered --secondary-seq ${options} out ${basesOf(subject)} ${
            basesOf(query)
          }`,
        );
        deepStrictEqual(placesInSam(sam), expected, format);
        for (const line of parseSam(sam).lines) assertReplays(line, reference);
      }
    });
  }
});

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
