import { deepStrictEqual, doesNotMatch, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { COMMANDS } from "../../src/commands/command_table.ts";
import { describeProgress } from "../../src/commands/progress_line.ts";
import {
  CLI,
  DEMO,
  Folder,
  needs,
  output,
  ROOT,
  run,
  testdata,
  which,
} from "../support/programs.ts";
import { fasta, fastq, fastqOfMate, Random } from "../support/random.ts";
import { columns, parseSam } from "../support/sam.ts";

const linesOf = async (args, options) => parseSam(await output([...CLI, ...args], options)).lines;
const expected = await linesOf(DEMO);

describe("convert", () => {
  it("is the command without a name, and takes standard input", async () => {
    const input = Deno.readFileSync(DEMO[0]);
    deepStrictEqual(await linesOf(["convert", "-", ...DEMO.slice(1)], { input }), expected);
  });

  it("takes Blast2Bam's long options", async () => {
    const long = await linesOf([
      "--readGroup",
      "@RG\\tID:x",
      "--minAlignLength=90",
      "--shortCigar",
      "--posOnChr",
      ...DEMO,
    ]);
    deepStrictEqual(long, await linesOf(["-cz", "-W90", "-R", "@RG\tID:x", ...DEMO]));
    ok(
      long.length < expected.length &&
        long.every(({ cigar, tags }) => tags.RG === "x" && !cigar.includes("=")),
    );
  });

  it("takes reads without a reference, and from a pipe", async () => {
    using folder = new Folder();
    const text = await folder.shell(
      `blast2bam --no-ref ${DEMO[0]} <(cat ${DEMO[2]}) <(gzip <${DEMO[3]})`,
    );
    deepStrictEqual(parseSam(text).lines, expected);
  });

  it("needs no permission but to read, and to write with -o", async () => {
    using folder = new Folder();
    const deno = (
      ...permissions
    ) => [Deno.execPath(), "run", "--no-prompt", "--allow-read", ...permissions, CLI.at(-1)];
    deepStrictEqual(parseSam(await output([...deno(), ...DEMO])).lines, expected);
    await output([
      ...deno(`--allow-write=${folder.path}`),
      "--sort",
      "-o",
      folder.at("x.bam"),
      "--report",
      folder.at("x.html"),
      ...DEMO,
    ]);
    deepStrictEqual(folder.list(), ["x.bam", "x.bam.bai", "x.html"]);
    match(
      (await run([...deno(), "-o", folder.at("y"), ...DEMO])).stderr,
      /^blast2bam: error: .*--allow-write/,
    );
  });

  it("ends with a summary, unless --quiet", async () => {
    match(
      (await run([...CLI, ...DEMO])).stderr,
      /^blast2bam: 32 reads in 16 pairs, 29 mapped \(90\.6%\)/,
    );
    strictEqual((await run([...CLI, "--quiet", ...DEMO])).stderr, "");
    match(
      (await run([...CLI, "--quiet", "--max-tlen", "9", ...DEMO])).stderr,
      /^blast2bam: warning: .*\n$/,
    );
  });

  it("shows progress on a terminal only", needs("script"), async () => {
    using folder = new Folder({
      "ref.fa": ">a\nACGT\n",
      "empty": "",
      "reads": fastq(Array(999).fill(["r", "ACGTACGT"])),
    });
    folder.write(
      "job",
      `(cat reads; sleep 2; cat reads) | ${CLI.join(" ")} -o out.sam empty ref.fa -`,
    );
    match(await folder.shell("script -qec 'bash job' /dev/null"), /\d+ reads so far/);
    doesNotMatch(await folder.shell("bash job 2>&1"), /so far/);
  });

  it(
    "names the stage, and gives the share and the time left of a file",
    needs("script", "blastn"),
    async () => {
      const random = new Random(3);
      const reference = { a: random.bases(5000) };
      using folder = new Folder({
        "ref.fa": fasta(reference),
        "r.fq": fastqOfMate(random.pairs(reference, { count: 400 }), 0),
      });
      folder.write("blastn", `#!/bin/sh\nsleep 0.3; exec ${which("blastn")} "$@"`);
      folder.write(
        "job",
        `chmod +x blastn; PATH=$PWD:$PATH ${CLI.join(" ")} map -t 1 --sort -o x.bam ref.fa r.fq`,
      );
      match(
        await folder.shell("script -qec 'bash job' /dev/null"),
        /indexing the reference.*searching.*[1-3]\d\d reads so far, \d\d%, \d+ s left.*sorting and merging/s,
      );
      strictEqual(describeProgress(7, 0.25, 600), "7 reads so far, 25%, 30 min left");
    },
  );
});

describe("fastq2fasta", () => {
  it("alternates mates and numbers them, and leaves single reads their names", async () => {
    using folder = new Folder({
      one: fastq([["a.1 x", "acgu"], ["b/1", ""]]),
      two: fastq([["a.2", "GG"], ["b/2", "T"]]),
    });
    const paired = ">a/1\nACGT\n>a/2\nGG\n>b/1\n\n>b/2\nT\n";
    strictEqual(await folder.shell("blast2bam fastq2fasta one two"), paired);
    strictEqual(
      await folder.shell("blast2bam fastq2fasta -p -o out - && cat out", { input: paired }),
      paired,
    );
    strictEqual(await folder.shell("blast2bam fastq2fasta two"), ">a.2\nGG\n>b/2\nT\n");
  });
});

describe("a plugin", () => {
  const PLUGIN = ["--plugin", `${ROOT}/examples/paf_reader.ts`];

  it("is listed by formats", async () => {
    match(await output([...CLI, "formats", ...PLUGIN]), /^paf +hits .*\nxml +hits /);
  });

  it("reads its format, detected by content", async () => {
    const rows = Deno.readTextFileSync(testdata("btop.tsv")).split("\n").filter((line) =>
      /^r/.test(line)
    );
    const input = rows.map((row) => {
      const [query, subject, pident, length, , , qstart, qend, sstart, send, , , qlen, slen] = row
        .split("\t");
      const ends = [Math.min(sstart, send) - 1, Math.max(sstart, send)];
      return [
        query,
        qlen,
        qstart - 1,
        qend,
        +sstart < +send ? "+" : "-",
        subject,
        slen,
        ...ends,
        Math.round(pident * length / 100),
        length,
        60,
      ].join("\t");
    }).join("\n");
    const places = (lines) => columns(lines, "name rname pos NM").sort();
    deepStrictEqual(
      places(await linesOf([...PLUGIN, "-", ...DEMO.slice(1)], { input })),
      places(expected),
    );
  });

  it("has its errors reported as bad input", async () => {
    const { code, stderr } = await run([...CLI, ...PLUGIN, "--format", "paf", ...DEMO]);
    deepStrictEqual([code, stderr.split("\n").length], [1, 2]);
    match(stderr, /blast\.xml: not a PAF line/);
  });
});

it("--version gives the version of deno.json", async () => {
  const { version } = JSON.parse(Deno.readTextFileSync(`${ROOT}/deno.json`));
  strictEqual(await output([...CLI, "--version"]), `blast2bam ${version}\n`);
});

it("each command has help with an example, and the manual has each option", async () => {
  const manual = ["commands", "consensus"].map((page) =>
    Deno.readTextFileSync(`${ROOT}/docs/${page}.md`)
  ).join();
  for (const { name, groups } of COMMANDS) {
    match(await output([...CLI, name, "-h"]), new RegExp(`Examples:\n  blast2bam ${name}`));
    for (const option of groups.flatMap(([, options]) => options)) {
      ok(manual.includes(`--${option.name}`), option.name);
    }
  }
});
