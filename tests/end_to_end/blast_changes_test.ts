/** BLAST changes what it is given. Each change is undone, or refused with its cause. */

import { deepStrictEqual, doesNotMatch, match, rejects } from "node:assert/strict";
import { describe, it } from "node:test";
import { errorOf, Folder, needs } from "../support/programs.ts";
import { fasta, fastq, Random } from "../support/random.ts";
import { COLUMNS, convertTemplate, hsp, table } from "../support/results.ts";
import { columns, convertText, parseSam } from "../support/sam.ts";

const random = new Random(31);
const CHR = random.bases(900);
const READ = CHR.slice(600, 720);
const candidatesOf = async (folder, script, fields = "name rname pos cigar") =>
  columns(parseSam(await folder.shell(script)).lines, fields);

describe("with the real blastn", needs("blastn"), () => {
  it("X in the reference is refused by convert in any format", async () => {
    const chr = CHR.slice(0, 100) + "X".repeat(50) + CHR.slice(150);
    using folder = new Folder({ "ref.fa": fasta({ chr }), "r.fa": fasta({ r: READ }) });
    for (const format of ["5", "6", "6 std btop", "6 std qseq sseq"]) {
      for (const reference of ["ref.fa", "<(gzip <ref.fa)"]) {
        const search = `blastn -query r.fa -subject ref.fa -outfmt '${format}' 2>/dev/null`;
        match(await errorOf(folder, `${search} | blast2bam - ${reference} r.fa`), /the letter X/);
      }
    }
  });

  it("X in a read is named as the cause, also where nothing could show the shift", async () => {
    using folder = new Folder({
      "ref.fa": fasta({ chr: CHR }),
      "ref.fai": "chr\t900\n",
      "r.fa": fasta({ r: `XXXXX${READ}` }),
    });
    for (const format of ["5", "6 std btop", "6 std qseq sseq"]) {
      const search = `blastn -query r.fa -subject ref.fa -outfmt '${format}' 2>/dev/null`;
      match(await errorOf(folder, `${search} | blast2bam - ref.fai r.fa`), /BLAST deletes/);
    }
  });

  it("rewritten titles find their sequences", async () => {
    const headers = ["MAG myelin x", "MAG:bin1", "a&amp;b", "séq1 x", "TPA:x y", "a,,c d", "p( q"];
    const sequences = Object.fromEntries(headers.map((header) => [header, random.bases(100)]));
    using folder = new Folder({ "ref.fa": fasta(sequences) });
    const expected = headers.map((header) => header.split(" ")[0]).map((name) => `${name} ${name}`);
    await folder.shell("makeblastdb -in ref.fa -dbtype nucl -out db 2>&1");
    for (
      const script of [
        "blastn -query ref.fa -db db -outfmt 6 | blast2bam - ref.fa ref.fa",
        "blast2bam fastq2fasta ref.fa | blastn -subject ref.fa -outfmt 5 | blast2bam - ref.fa ref.fa",
      ]
    ) deepStrictEqual(await candidatesOf(folder, script, "name rname"), expected, script);
  });

  it("a rewritten title that is another sequence's name is refused", async () => {
    using folder = new Folder({
      "ref.fa": fasta({ "bin1": random.bases(900), "MAG:bin1": CHR }),
      "r.fa": fasta({ r: READ }),
    });
    const script = `makeblastdb -in ref.fa -dbtype nucl -out db
      blastn -query r.fa -db db -outfmt 6 | blast2bam - ref.fa r.fa`;
    match(await errorOf(folder, script), /"bin1" could be several sequences/);
  });

  it("a query without a header is Query_1 in every format", async () => {
    using folder = new Folder({ "ref.fa": fasta({ chr: CHR }), "q": `${READ}\n` });
    for (const format of ["0", "5", "7 std qlen slen qseq sseq", "15", "16"]) {
      const script = `blastn -query q -subject ref.fa -outfmt '${format}' | blast2bam -`;
      deepStrictEqual(await candidatesOf(folder, script), ["Query_1 chr 601 120="], format);
    }
  });

  it("-query_loc keeps the read's own positions", async () => {
    using folder = new Folder({ "ref.fa": fasta({ chr: CHR }), "r.fa": fasta({ r: READ }) });
    const search = (range, format) =>
      `blastn -query r.fa -subject ref.fa -query_loc ${range} -outfmt '${format}'`;
    for (const format of ["0", "5", "7 std qlen", "15", "16"]) {
      const script = `${search("21-110", format)} | blast2bam - ref.fa r.fa`;
      deepStrictEqual(await candidatesOf(folder, script), ["r chr 621 20S90=10S"], format);
    }
    deepStrictEqual(await candidatesOf(folder, `${search("21-110", 5)} | blast2bam -`), [
      "r chr 621 20H90=",
    ]);
    match(await errorOf(folder, `${search("1-90", 5)} | blast2bam - ref.fa r.fa`), /-query_loc/);
  });

  it("two sequences with one first word never become one", async () => {
    const other = random.bases(900);
    for (const second of ["Same beta", "Same  alpha"]) {
      using folder = new Folder({
        "ref.fa": fasta({ "Same alpha": CHR, [second]: other }),
        "r.fa": fasta({ r1: READ, r2: other.slice(600, 720) }),
      });
      for (
        const script of [
          "blastn -query r.fa -subject ref.fa -outfmt 5 | blast2bam -",
          "blastn -query ref.fa -subject r.fa -outfmt 15 | blast2bam --query-as-reference -",
        ]
      ) {
        deepStrictEqual(await candidatesOf(folder, script, "name rname"), ["r1 Same", "r2 Same_2"]);
        match(await errorOf(folder, script), /warning: two sequences are named "Same"/);
      }
    }
  });

  it("bars in names are no wrapper, even where only the names can tell", async () => {
    for (const prefix of ["run|s1|", "gb|s1|"]) {
      const reads = [random.bases(100), CHR.slice(200, 300), CHR.slice(400, 500)];
      using folder = new Folder({
        "ref.fa": fasta({ chr: CHR }),
        "ref.fai": "chr\t900\n",
        "r.fa": fasta(Object.fromEntries(reads.map((bases, i) => [prefix + i, bases]))),
      });
      const script =
        "blastn -query r.fa -subject ref.fa -outfmt '6 std btop' | blast2bam - ref.fai r.fa";
      deepStrictEqual(await candidatesOf(folder, script, "pos"), ["0", "201", "401"]);
    }
  });

  it("anchored text is refused even without its list of hits", async () => {
    using folder = new Folder({ "ref.fa": fasta({ chr: CHR }), "r.fa": fasta({ r: READ }) });
    for (const format of [1, 2, 3, 4]) {
      const search = `blastn -query r.fa -subject ref.fa -outfmt ${format} -num_descriptions 0`;
      match(await errorOf(folder, `${search} | blast2bam - ref.fa r.fa`), /-outfmt 1 to 4/);
    }
  });
});

it("rows that contradict the reference's bases are refused", async () => {
  await rejects(
    convertTemplate([[READ, [hsp({ pos: 551, qseq: READ })]]], {}, { chr: CHR }),
    /551-670 of "chr" are not those of the reference/,
  );
});

describe("the classic length rule", () => {
  const warningsOf = async (hsps, options) =>
    (await convertTemplate([[CHR, hsps]], options)).summary.warnings.join();
  const piece = (from, to, evalue) =>
    hsp({ pos: from, from, qseq: CHR.slice(from - 1, to), evalue });

  it("warns of significant HSPs on bases that nothing else covers", async () => {
    match(
      await warningsOf([piece(1, 700, 0), piece(695, 790, 1e-40), piece(801, 818, 1e-5)]),
      /dropped 2 significant HSPs.*-W/,
    );
  });

  it("is silent on chance hits and covered bases", async () => {
    deepStrictEqual(
      await warningsOf([piece(1, 700, 0), piece(101, 190, 1e-40), piece(801, 812, 0.5)]),
      "",
    );
  });

  it("keeps every HSP where there are no reads", async () => {
    const blast = table([{ name: "r", hsps: [piece(1, 700, 0), piece(801, 812, 0.5)] }]);
    const { lines } = await convertText({ blast, reference: "chr\t900\n" }, { columns: COLUMNS });
    deepStrictEqual(columns(lines, "pos"), ["1", "801"]);
  });
});

it("a list of subjects that BLAST has cut gets a warning", async () => {
  const names = Array.from({ length: 500 }, (_, i) => `s${i}`);
  const reference = names.map((name) => `${name}\t900\n`).join("");
  const warningsOf = async (subjects) =>
    (await convertTemplate(
      [[READ, subjects.map((subject) => hsp({ subject, pos: 1, qseq: READ }))]],
      {},
      reference,
    )).summary.warnings.join();
  match(await warningsOf(names), /-max_target_seqs.*--policy mapper/);
  deepStrictEqual(await warningsOf(names.slice(1)), "");
});

it("mates taken as single reads, and one file given twice, get warnings", async () => {
  const warningsOf = async (...files) =>
    (await convertText({ blast: "", reference: "chr\t900\n", reads: files.map(fastq) }))
      .summary.warnings.join();
  const named = (...names) => names.map((name) => [name, random.bases(30)]);
  match(await warningsOf(named("a/1", "a/2", "b/1", "b/2")), /use -p/);
  doesNotMatch(await warningsOf(named("SRR1.1", "SRR1.2", "SRR1.3", "SRR1.4")), /use -p/);
  const reads = named("a", "b");
  match(await warningsOf(reads, reads), /given twice/);
  doesNotMatch(await warningsOf(reads, named("a", "b")), /given twice/);
});

it("the header has no empty sequence, and claims no grouping that it lacks", async () => {
  const blast = table([{ name: "r", hsps: [hsp({ pos: 601, qseq: READ })] }]);
  const reference = fasta({ empty: "", chr: CHR });
  const plain = await convertText({ blast, reference }, { columns: COLUMNS, posOnChr: true });
  deepStrictEqual(plain.header.slice(0, -1), [
    "@HD\tVN:1.6\tSO:unsorted\tGO:query",
    "@SQ\tSN:chr\tLN:900",
  ]);
  match(plain.summary.warnings.join(), /empty reference sequences are omitted.*-z has no effect/);
  const turned = await convertText({ blast: blast.replace("\n", "\t900\t120\n") }, {
    columns: `${COLUMNS} slen qlen`,
    queryAsReference: true,
  });
  deepStrictEqual(turned.header[0], "@HD\tVN:1.6\tSO:unsorted");
});
