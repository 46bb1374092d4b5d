import { deepStrictEqual, match, rejects, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import { convert } from "../../mod.ts";
import { DEMO, Folder, testdata } from "../support/programs.ts";
import { chunked, convertText } from "../support/sam.ts";

const [XML, REFERENCE, ONE, TWO] = DEMO.map((path) => Deno.readTextFileSync(path));
const TABLE = Deno.readTextFileSync(testdata("blast.tsv"));
const GOOD = { "blast": XML, "ref": REFERENCE, "one": ONE, "two": TWO, "out.sam": "earlier" };
const records = (fastq) => fastq.match(/(.*\n){4}/g);

describe("bad input gets exit code 1 and one line, and changes no file", () => {
  const CASES = {
    "results of blastn that claim to be of blastp": [
      { blast: XML.replace(">blastn<", ">blastp<") },
      /blast: query "r1.2": the coordinates of a protein are reversed/,
    ],
    "text ASN.1": [{ blast: "Blast4-archive ::= {\n" }, /ASN\.1.*blast_formatter/],
    "binary ASN.1": [{ blast: Uint8Array.of(0x30, 0x80, 0xa3, 0x80) }, /ASN\.1.*blast_formatter/],
    "ZIP": [{ blast: "PK\x03\x04...." }, /ZIP archive is truncated/],
    "the index of -outfmt 14": [
      { blast: '<BlastXML2>\n<xi:include href="a"/>' },
      /index file.*member files/,
    ],
    "an unknown format": [{ blast: "Dear all,\n" }, /not a known format.*--columns/],
    "inputs in the wrong order": [{ ref: ONE }, /ref: this looks like FASTQ; the order is/],
    "truncated XML": [
      { blast: XML.slice(0, XML.indexOf(">r3/1")) },
      /truncated\. The last complete query is "r2\/2"/,
    ],
    "badly nested XML": [
      { blast: XML.replace(/(>r2\/1<[^]*?)<\/Hit_hsps>/, "$1") },
      /badly nested.*last complete query is "r1\/2"/,
    ],
    "XML nested too deeply": [{ blast: `<BlastOutput>${"<a>".repeat(99)}` }, /limit of 64 levels/],
    "JSON nested too deeply": [
      { blast: `{"BlastOutput2":${"[".repeat(99)}` },
      /limit of 64 levels/,
    ],
    "truncated gzip": [{ one: gzipSync(ONE).subarray(0, 500) }, /one: the gzip data is truncated/],
    "truncated FASTQ": [{ two: TWO.slice(0, -50) }, /two: line 64: .*truncated.*"r16"/],
    "too many qualities": [
      { one: ONE.replace("\n@r2", "II\n@r2") },
      /one: line 4: read "r1" has different numbers of qualities/,
    ],
    "a quality out of range": [
      { one: ONE.replace("+\nIHG", "+\nI G") },
      /one: read "r1" needs one quality/,
    ],
    "reads of protein": [
      { one: ">r1\nMEEPQ\n" },
      /one: read "r1" contains "E".*Protein FASTA is accepted only/,
    ],
    "a read name that SAM cannot hold": [
      { one: `>${"x".repeat(255)}\nA\n` },
      /one: the read name .*254/,
    ],
    "a shorter second file": [
      { two: records(TWO).slice(0, 15).join("") },
      /two: the file ends before the mate of "r16"/,
    ],
    "a longer second file": [
      { two: `${TWO}@r17\nA\n+\nI\n` },
      /one: the file ends before the mate of "r17"/,
    ],
    "unrelated mates": [
      { two: TWO.replace("@r2\n", "@other\n") },
      /two: expected the mate of "r2", but found "other"/,
    ],
    "bases that contradict the read": [{
      blast: TABLE,
      one: ONE.replace(/(@r2\n.{50}).{8}/, "$1ACACACAC"),
    }, /blast: query "r2\/1": the bases .* do not match the read/],
    "a read of another length": [
      { blast: XML.replace(/(<Iteration_query-len>)\d+/, "$1999") },
      /query "r1\/1": the query has 999 bases in the results but \d+ in the reads/,
    ],
    "other reads": [
      { blast: XML.replaceAll(">r1/1<", ">nobody<") },
      /query "nobody" is not among the reads/,
    ],
    "results out of order": [
      { blast: TABLE.trim().split("\n").reverse().join("\n") },
      /--unordered/,
    ],
    "an unknown subject": [
      { ref: REFERENCE.replace(">chr1", ">chr7") },
      /query "r1\/1": subject "chr1" is not in the reference/,
    ],
    "a subject of another length": [
      { ref: REFERENCE.replace("first\n", "first\nA") },
      /"chr1" has 1500 bases here and 1501 in the reference/,
    ],
    "a hit past the end of its subject": [
      { blast: TABLE, ref: "chr1\t1300\n" },
      /"chr1", which has 1300 bases/,
    ],
    "two sequences of one name": [
      { ref: `${REFERENCE}>chr1\nA\n` },
      /ref: two sequences are named "chr1"/,
    ],
    "a reference with gaps": [{ ref: ">a\nAC\nA-C\n" }, /ref: line 3: "-" is not a nucleotide/],
    "swapped mates": [{ one: TWO, two: ONE }, /READS_1 and READS_2 may be swapped/],
    "files joined without a newline": [
      { one: ">r1\nACGT>r2\nACGT" },
      /contains ">", within a line/,
    ],
    "an empty reference": [{ ref: "" }, /ref: the file is empty/],
  };
  for (const [label, [files, message]] of Object.entries(CASES)) {
    it(label, async () => {
      using folder = new Folder({ ...GOOD, ...files });
      const { code, stderr } = await folder.attempt([
        "-o",
        "out.sam",
        "blast",
        "ref",
        "one",
        "two",
      ]);
      match(stderr, /^blast2bam: error: .*\n$/);
      match(stderr, message);
      deepStrictEqual([code, folder.read("out.sam"), folder.list()], [
        1,
        "earlier",
        Object.keys(GOOD).sort(),
      ]);
    });
  }

  it("a missing file of mates", async () => {
    using folder = new Folder(GOOD);
    match((await folder.attempt(["blast", "ref", "one"])).stderr, /is READS_2 missing/);
  });

  it("a missing file, or a folder", async () => {
    using folder = new Folder();
    for (
      const [path, message] of [["nothing.xml", /nothing.xml: cannot read: No such file/], [
        ".",
        /\.: cannot read: Is a directory/,
      ]]
    ) {
      const { code, stderr } = await folder.attempt([path]);
      match(stderr, message);
      strictEqual(code, 1);
    }
  });
});

describe("bad usage gets exit code 2", () => {
  const CASES = [
    [[], /Commands/],
    [["--nope", ...DEMO], /unknown option "--nope"/],
    [["-o"], /-o needs a value/],
    [["-o", "--sort", ...DEMO], /-o needs a value/],
    [["-W", "x", ...DEMO], /--min-length takes a whole number/],
    [["-R", "@RG\\tSM:a", ...DEMO], /needs an ID/],
    [["-R", "@RG\\tID:a\nb", ...DEMO], /not TAG:value/],
    [["--format", "nope", ...DEMO], /--format takes one of xml/],
    [["--columns", "6 nope", testdata("blast.tsv")], /"nope" is not a column/],
    [["-z", "--lift", "genome.fa", ...DEMO], /-z and --lift/],
    [["--insert-size", "400,50", ...DEMO], /--policy mapper/],
    [["-o", "out.cram", ...DEMO], /CRAM and gzip output are not supported/],
    [[...DEMO, "more"], /one or two files of reads/],
    [["-", "-"], /only one input can be standard input/],
    [["--plugin", "nothing.ts", ...DEMO], /cannot load the plugin/],
    [["map", "--shard", "3/2", "a", "b"], /--shard takes/],
    [["map", "a", "b", "--", "-remote"], /-remote cannot be passed to blastn/],
    [
      ["map", "-task", "blastn", "a", "b"],
      /-task is a BLAST option; put BLAST options last, after --/,
    ],
    [["mpa", "a", "b"], /unknown command "mpa"; did you mean map/],
    [["fastq2fasta"], /one or two read files/],
  ];
  for (const [args, message] of CASES) {
    it(message.source, async () => {
      using folder = new Folder();
      const { code, stdout, stderr } = await folder.attempt(args);
      match(stderr, message);
      deepStrictEqual([code, stdout, folder.list()], [2, "", []]);
    });
  }

  it("an output that is an input, under any name", async () => {
    using folder = new Folder(GOOD);
    await folder.shell("ln -s ref soft; ln ref hard");
    for (
      const command of [
        "-o ./ref blast",
        "-o soft blast",
        "--stats hard blast",
        "-o blast - <blast",
      ]
    ) {
      match(
        await folder.shell(`blast2bam ${command} ref one two 2>&1 || echo "exit $?"`),
        /is also an input.*\nexit 2/,
      );
    }
    deepStrictEqual([folder.read("ref"), folder.read("blast")], [REFERENCE, XML]);
  });
});

describe("input without end is refused at the limit", () => {
  async function* endless(start) {
    yield* chunked(start);
    for (const chunk = new Uint8Array(1 << 20).fill(65);;) yield chunk;
  }
  const CASES = {
    "XML": () => ({ blast: endless("<BlastOutput><Iteration><Iteration_query-def>") }),
    "a table": () => ({ blast: endless("# BLASTN 2.12.0+\n") }),
    "JSON": () => ({ blast: endless('{"BlastOutput2":[{"a":"') }),
    "a read": () => ({ blast: chunked(""), reads: [endless("@r\n")] }),
  };
  for (const [label, inputs] of Object.entries(CASES)) {
    it(label, () => rejects(convert(inputs(), new WritableStream()), /past the limit of 128 MiB/));
  }
});

it("the library rejects with its own errors, and aborts its output", async () => {
  await rejects(convertText({ blast: XML }, { minLength: -1 }), { name: "UsageError" });
  let reason;
  const output = new WritableStream({ abort: (error) => void (reason = error) });
  await rejects(convert({ blast: chunked("PK\x03\x04") }, output), {
    name: "InputError",
    file: "BLAST results",
  });
  match(reason.message, /ZIP/);
});
