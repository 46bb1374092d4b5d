/** Files as other programs write them. */

import { deepStrictEqual, doesNotMatch, match, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { DEMO, errorOf, Folder, needs } from "../support/programs.ts";
import { codingSequence, translate } from "../support/proteins.ts";
import { fasta, fastq, Random, reverseComplement } from "../support/random.ts";
import { columns, convertText, parseSam } from "../support/sam.ts";

const random = new Random(5);
const CHR = random.bases(600);
const READ = CHR.slice(100, 200);
const row = (
  query,
  subject,
  start = 101,
) => [query, subject, 100, 100, 0, 0, 1, 100, start, start + 99, 1e-40, 180];
const unmapped = (reads, options) =>
  convertText({ blast: "", reference: "c\t9\n", reads }, options);
const warningsOf = async (...reads) => (await unmapped(reads)).summary.warnings.slice(1).join();

describe("references", () => {
  const embl = (id, bases) =>
    `ID   ${id}; SV 2; linear; genomic DNA; STD; VRL; ${bases.length} BP.\nXX\nDE   A title.\n` +
    `FT   source          1..9\nSQ   Sequence ${bases.length} BP;\n${
      bases.toLowerCase().replace(/.{1,60}/g, (line, at) =>
        `    ${line.replace(/.{1,10}/g, " $&")} ${at + line.length}\n`)
    }//\n`;
  const gff = (sequences) =>
    `##gff-version 3\n${
      Object.entries(sequences).map(([name, { length }]) =>
        `##sequence-region ${name} 1 ${length}\n${name}\tx\tgene\t1\t9\t.\t+\t.\tID=a>b\n`
      ).join("")
    }##FASTA\n${fasta(sequences)}`;
  const genbank = (lines) =>
    `LOCUS       pMade 600 bp DNA linear\n${lines}\nORIGIN\n        1 ${CHR}\n//\n`;
  const namesIn = async (reference) =>
    (await convertText({ blast: "", reference })).header.join("\n").match(/(?<=SN:)\S+/g).join();

  it("in EMBL and GFF3 give what their FASTA gives, and are refused where cut off", async () => {
    await fc.assert(
      fc.asyncProperty(fc.integer(), async (seed) => {
        const random = new Random(seed);
        const [a, b] = [0, 1].map(() => random.bases(random.integer(100, 400)));
        const sequences = { "a.2": a, "b.2": b };
        const inputs = {
          blast: row("r", "b.2", b.length - 99).join("\t"),
          reads: [fastq([["r", b.slice(-100)]])],
          chunkSizes: [random.integer(1, 300)],
        };
        const expected = (await convertText({ ...inputs, reference: fasta(sequences) })).text;
        for (const text of [embl("a", a) + embl("b", b), gff(sequences)]) {
          const reference = text.replaceAll("\n", random.pick(["\n", "\r\n"]));
          strictEqual((await convertText({ ...inputs, reference })).text, expected);
          const cut = text.slice(0, random.integer(20, text.length - 2));
          await rejects(convertText({ ...inputs, reference: cut }), { name: "InputError" });
        }
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it("in GenBank are named like NCBI's FASTA of a region, and never by a non-ID", async () => {
    const region = (place) => genbank(`ACCESSION   Z1 REGION: ${place}\nVERSION     Z1.1`);
    strictEqual(await namesIn(region("501..1100")), "Z1.1:501-1100");
    strictEqual(await namesIn(region("complement(501..1100)")), "Z1.1:c1100-501");
    for (const version of ["600bp Abc-123", "<unknown id>", "."]) {
      strictEqual(await namesIn(genbank(`VERSION     ${version}`)), "pMade");
    }
    await rejects(namesIn(genbank("").repeat(2)), /two records are named "pMade".*LOCUS/);
  });

  it("with a record that lacks bases are refused by map, which names it", async () => {
    using folder = new Folder({
      "ref.gb": `${genbank("")}LOCUS       X1 900 bp DNA\nCONTIG      join(Y.1:1..900)\n//\n`,
      "r.fa": fasta({ r: READ }),
    });
    match(await errorOf(folder, "blast2bam map ref.gb r.fa"), /"X1" lists its parts.*\(full\)/);
  });
});

describe("ZIP", needs("zip", "python3"), () => {
  it("of NCBI Datasets gives its genome", async () => {
    using folder = new Folder({ "README.md": "NCBI", "md5sum.txt": "0", "none": "" });
    const sam = await folder.shell(`mkdir -p ncbi_dataset/data/G; cd ncbi_dataset/data
      echo {} >report.jsonl; printf '>cds\\nAC\\n' >G/cds_from_genomic.fna
      printf '>v\\nACGT\\n' >G/G_genomic.fna; cd ../..
      zip -qr d.zip README.md ncbi_dataset md5sum.txt; blast2bam none d.zip`);
    deepStrictEqual(sam.match(/^@SQ.*/gm), ["@SQ\tSN:v\tLN:4"]);
  });

  it("ends a streamed member where its data ends, whatever signatures that holds", async () => {
    using folder = new Folder();
    for (const method of ["ZIP_STORED", "ZIP_DEFLATED"]) {
      // Deflate at level 0 keeps the bytes as they are.
      const written = await folder.shell(`python3 -c 'import sys, zipfile
with zipfile.ZipFile(sys.stdout.buffer, "w", zipfile.${method}, compresslevel=0) as archive:
  archive.writestr("r.fa", b">a PK\\7\\10 PK\\3\\4 PK\\1\\2\\nAC\\n>b\\nGT\\n")' | blast2bam fastq2fasta -`);
      strictEqual(written, ">a\nAC\n>b\nGT\n");
    }
  });

  it("checks ZIP64 too, and names a method that it lacks", async () => {
    using folder = new Folder({ "r.fa": fasta({ r: CHR }) });
    await folder.shell("zip -q -0 -fz big.zip r.fa; zip -q -Z bzip2 bzip.zip r.fa");
    strictEqual(await folder.shell("blast2bam fastq2fasta big.zip"), `>r\n${CHR}\n`);
    const bytes = Deno.readFileSync(folder.at("big.zip"));
    folder.write("big.zip", bytes.with(200, bytes[200] === 65 ? 67 : 65));
    match(await errorOf(folder, "blast2bam fastq2fasta big.zip"), /checksum is wrong/);
    match(await errorOf(folder, "blast2bam fastq2fasta bzip.zip"), /compressed with bzip2; unpack/);
  });
});

describe("reads", () => {
  it("in FASTA lose spaces, numbers and gaps", async () => {
    const { lines } = await unmapped([">r\n  1 ACG TAC\n  7 GT--A\n"]);
    deepStrictEqual(columns(lines, "seq"), ["ACGTACGTA"]);
  });

  it("are mates as reads 1 and 3, unlike the first and third of a run", async () => {
    const pair = (...names) => unmapped(names.map((name) => fastq([[name, random.bases(9)]])));
    deepStrictEqual(columns((await pair("p/1", "p/3")).lines, "name flag"), ["p 77", "p 141"]);
    strictEqual((await pair("SRR1.7.1", "SRR1.7.3")).lines[0].name, "SRR1.7");
    await rejects(pair("SRR1.1", "SRR1.3"), /expected the mate/);
  });

  it("without a mate alongside are single, unless the mate comes later", async () => {
    const interleaved = (...names) =>
      unmapped([fastq(names.map((name) => [name, random.bases(9)]))], { interleaved: true });
    const { lines, summary } = await interleaved("a", "b/1", "b/2", "c/2");
    deepStrictEqual(columns(lines, "name flag"), ["a 4", "b 77", "b 141", "c/2 4"]);
    match(summary.warnings.join(), /2 reads without an adjacent mate/);
    await rejects(interleaved("a/1", "b/1", "a/2"), /mates of "a" are not adjacent/);
    const lone = await unmapped(["a\t69\tc\t1\t0\t*\t=\t1\t0\tACGT\t*\n"]);
    deepStrictEqual(columns(lone.lines, "name flag"), ["a 4"]);
  });

  it("get a warning in Phred+64 or when there are none, but not from HiFi", async () => {
    match(await warningsOf("@r\nACGT\n+\nhhaB\n"), /Phred\+64/);
    match(await warningsOf(""), /contains no reads/);
    for (const qualities of ["~~aP", "IIIH", "__ZK"]) {
      strictEqual(await warningsOf(`@r\nACGT\n+\n${qualities}\n`), "");
    }
  });

  it("from SAM get a warning for hard clips, and an error for = in SEQ", async () => {
    const line = (cigar, seq) => `r\t0\tc\t1\t0\t${cigar}\t*\t0\t0\t${seq}\t*\n`;
    match(await warningsOf(line("9H4M", "ACGT")), /1 primary record with hard clips/);
    await rejects(unmapped([line("4M", "=C==")]), /"=" in SEQ.*calmd/);
  });
});

describe("tables", () => {
  const placed = async (blast, options, name = "c", read = "r") => {
    const inputs = { blast, reference: fasta({ [name]: CHR }), reads: [fasta({ [read]: READ })] };
    return columns((await convertText(inputs, options)).lines, "flag pos cigar").join();
  };

  it("of R and pandas lose their row names", async () => {
    const cells = row("r", "c").map((cell) => JSON.stringify(cell));
    const numbered = (prefix, first) => cells.map((_, i) => `"${prefix}${first + i}"`);
    const named =
      "qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue bits";
    for (const header of [numbered("V", 1), numbered("", 0), named.split(" ")]) {
      strictEqual(await placed(`"",${header}\n"1",${cells}\n`), "0 101 100=");
      strictEqual(await placed(`${header}\n"1",${cells}\n`), "0 101 100=");
      strictEqual(await placed(`${header}\n${cells}\n`), "0 101 100=");
    }
  });

  it("of MMseqs2 have its names for sequences, and its whole query under qseq", async () => {
    for (
      const [name, short] of [["gnl|Prokka|c_1", "c_1"], ["consensus_7", "7"], ["cl|x|y", "x"]]
    ) {
      for (const unordered of [false, true]) {
        const blast = row(short, short).join("\t");
        strictEqual(await placed(blast, { unordered }, name, name), "0 101 100=");
      }
    }
    const header = "query target qstart qend tstart tend qseq tseq qaln taln";
    const blast = `${header}\nr c 100 1 101 200 ${
      reverseComplement(READ)
    } ${CHR} ${READ} ${READ}\n`;
    const { lines } = await convertText({ blast: blast.replaceAll(" ", "\t") });
    deepStrictEqual(columns(lines, "flag pos cigar NM"), ["16 101 100= 0"]);
  });

  it("of DIAMOND convert alike with a header and rows without hits", needs("diamond"), async () => {
    const cds = codingSequence(random, 150);
    using folder = new Folder({
      "p.fa": fasta({ p: translate(cds) }),
      "r.fa": fasta({ none: random.bases(200), r: cds.slice(30, 90) + cds.slice(99, 330) }),
    });
    await folder.shell("diamond makedb --quiet --in p.fa -d db");
    const convert = async (options) =>
      columns(
        parseSam(
          await folder.shell(`diamond blastx --quiet -p1 -b0.1 -d db -q r.fa ${options} >hits
            blast2bam hits p.fa r.fa`),
        ).lines,
        "name flag pos cigar",
      );
    const ends = "qstart qend sstart send";
    const expected = await convert(
      `-f 6 qseqid sseqid pident length mismatch gapopen ${ends} evalue bitscore btop`,
    );
    match(expected.join(), /^none 4 0 \*,r 0 31 \d+M9D\d+M$/);
    deepStrictEqual(
      await convert(`-f 6 qseqid sseqid ${ends} btop --unal 1 --header verbose`),
      expected,
    );
    match((await convert("--unal 1")).join(), /^none 4 0 \*,r 0 31 /);
  });

  it("of DIAMOND 2.2 have its headings", async () => {
    const fields = "Query Seq - id, Subject Seq - id, Percentage of identical matches, Alignment " +
      "length, Number of mismatches, Number of gap openings, Start of alignment in query, End of " +
      "alignment in query, Start of alignment in subject, End of alignment in subject, Expect value";
    const blast = `# DIAMOND v2.2.2\n# Fields: ${fields}\n${row("r", "c").slice(0, -1).join("\t")}`;
    deepStrictEqual(columns((await convertText({ blast })).lines, "name pos XE"), ["r 101 1e-40"]);
  });
});

it("a protein may have dots for stops", needs("tblastn"), async () => {
  const cds = codingSequence(random, 120);
  using folder = new Folder({
    "g.fa": fasta({ g: CHR + cds + CHR }),
    "last.fa": fasta({ p: `${translate(cds)}.` }),
    "inner.fa": fasta({ p: translate(cds).replace(/(?<=^.{60})./, ".") }),
  });
  const convert = async (file) =>
    parseSam(
      await folder.shell(
        `tblastn -query ${file} -subject g.fa -evalue 1e-9 -outfmt 5 | blast2bam - g.fa ${file} 2>said`,
      ),
    ).primary;
  deepStrictEqual(columns(await convert("last.fa"), "pos cigar"), ["601 360M"]);
  doesNotMatch(folder.read("said"), /warning/);
  deepStrictEqual(columns(await convert("inner.fa"), "pos"), ["601"]);
  match(folder.read("said"), /warning: inner.fa: a protein contains "\."/);
});

describe("--db", needs("blastn"), () => {
  const OTHER = random.bases(500);
  const FILES = {
    "a.fa": fasta({ a: CHR }),
    "b.fa": fasta({ b: OTHER }),
    "r.fa": fasta({ r1: READ, r2: OTHER.slice(50, 150) }),
    "stale.fa": fasta({ a: CHR.slice(0, 400) + reverseComplement(CHR.slice(400)) }),
  };

  it("names two databases, or one with a space in its path", async () => {
    using folder = new Folder(FILES);
    await folder.shell(`cat a.fa b.fa >both.fa; mkdir 'x y'
      for name in a b both; do makeblastdb -in $name.fa -dbtype nucl -out $name; done; mv both.n* 'x y'`);
    for (const database of ["a b", "x y/both"]) {
      const sam = await folder.shell(
        `blast2bam map --preset similar --db '${database}' both.fa r.fa`,
      );
      deepStrictEqual(columns(parseSam(sam).lines, "rname pos"), ["a 101", "b 51"]);
    }
  });

  it("is refused where its bases are not the reference's", async () => {
    using folder = new Folder(FILES);
    await folder.shell("makeblastdb -in stale.fa -dbtype nucl -out stale");
    match(
      await errorOf(folder, "blast2bam map --db stale a.fa r.fa"),
      /bases of "a" in the database differ/,
    );
  });
});

describe("a slip on the command line", () => {
  it("never replaces sequences of another format", async () => {
    using folder = new Folder({ "ref.fa": fasta({ c: CHR }), "r.fq": fastq([["r", READ]]) });
    await folder.shell(`gzip -k ref.fa; blast2bam -o x.bam ${DEMO.join(" ")}`);
    const before = await folder.shell("cksum *");
    for (
      const args of [
        ["--report", "ref.fa", ...DEMO],
        ["--stats", "x.bam", ...DEMO],
        ["-O", "sam", "-o", "ref.fa.gz", ...DEMO],
        ["fastq2fasta", "-o", "r.fq", DEMO[2]],
      ]
    ) {
      const { code, stderr } = await folder.attempt(args);
      strictEqual(code, 2);
      match(stderr, /holds .*, which this output would overwrite/);
    }
    strictEqual(await folder.shell("cksum *"), before);
  });

  it("is answered with what was meant", async () => {
    using folder = new Folder();
    for (
      const [args, message] of [
        [["map", ...DEMO.slice(1), "--", "-help"], /-help would stop the search/],
        [["map", ...DEMO.slice(1), "out.bam"], /use -o out.bam/],
        [["version"], /unknown command "version"; did you mean --version/],
        [["map", "--preset", "ont", ...DEMO.slice(1)], /auto, similar, .* or translated/],
        [[], /^(.*\n){3} {2}convert .*\n +\$ blast2bam convert[^]*\$ blast2bam map (.*\n){1,14}$/],
      ]
    ) {
      const { code, stderr } = await folder.attempt(args);
      strictEqual(code, 2);
      match(stderr, message);
    }
  });
});

it("blastn gets the user's GLIBC_TUNABLES after ours", needs("makeblastdb"), async () => {
  using folder = new Folder({ blastn: '#!/bin/sh\necho "$GLIBC_TUNABLES" >seen' });
  await folder.shell(`chmod +x blastn; export PATH=$PWD:$PATH GLIBC_TUNABLES=glibc.malloc.check=0
    blast2bam map --preset similar ${DEMO.slice(1).join(" ")}`);
  strictEqual(folder.read("seen"), "glibc.malloc.hugetlb=1:glibc.malloc.check=0\n");
});
