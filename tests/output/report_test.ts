import { deepStrictEqual, doesNotMatch, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { Coverage } from "../../src/output/coverage.ts";
import { topSequences } from "../../src/output/report/alignments/top_sequences.ts";
import { lookAt } from "../support/chromium.ts";
import { DEMO, Folder, needs, testdata } from "../support/programs.ts";
import { codingSequence, translate } from "../support/proteins.ts";
import { fasta, fastq, Random, reverseComplement } from "../support/random.ts";

const CHR1 = Deno.readTextFileSync(DEMO[1]).split(">")[1].replace(/^.*|\n/g, "");

describe("the report in Chromium", needs("chromium"), () => {
  it("shows its counts, plots and reads, offline", async () => {
    using folder = new Folder();
    await folder.shell(`blast2bam --max-tlen 255 --report r.html ${DEMO.join(" ")}`);
    const { problems, plots, text } = await lookAt(folder.at("r.html"));
    deepStrictEqual([problems, plots], [[], 5]);
    match(text, /32\s+reads, in 16 pairs[^]*Warning: \d+ of 16 pairs/);
  });

  it("keeps names as text", async () => {
    using folder = new Folder();
    const names = "s/chr1/<script>/; s/^\\(@*\\)r1\\b/\\1<img\\/src=x\\/onerror=alert(1)>/";
    await folder.shell(
      `for file in ${testdata("blast.tsv")} ${
        DEMO.slice(1).join(" ")
      }; do sed '${names}' $file >$(basename $file); done
      grep script blast.tsv >'<b>'; blast2bam --report r.html '<b>' ref.fa reads_1.fq reads_2.fq`,
    );
    const { problems, plots, text, reference } = await lookAt(folder.at("r.html"));
    deepStrictEqual([problems, plots, reference], [[], 4, CHR1]);
    match(text, /'<b>'[^]*<script>\s*1,500 bp/);
  });

  it(
    "sorts its table, and leads to a plot and to a planted mutation",
    needs("blastn"),
    async () => {
      const random = new Random(4);
      const [plasmid, ...others] = [3000, 500, 600, 700, 800].map((length) => random.bases(length));
      const changed = "CGTA"["ACGT".indexOf(plasmid[2344])];
      const mutant = plasmid.slice(0, 2344) + changed + plasmid.slice(2345);
      const reads = [
        ...[0, 1, 2, 3, 4, 5, 6, 7].map((i) => mutant.substr(100 + 10 * i, 700)),
        mutant.slice(2000, 2700),
        reverseComplement(mutant.slice(2100, 2800)),
        plasmid.slice(2200, 2900),
        ...others.map((bases) => bases.slice(0, 400)),
      ];
      using folder = new Folder({
        "ref.fa": fasta({ "p <script>alert(1)</script>": plasmid, ...others }),
        "reads.fq": fastq(reads.map((bases, i) => [`r${i}`, bases])),
      });
      await folder.shell("blast2bam map --report r.html ref.fa reads.fq");
      const { problems, text } = await lookAt(folder.at("r.html"), async (page) => {
        const column = (table, n) => page.locator(`#${table} td:nth-child(${n})`).allInnerTexts();
        strictEqual((await column("references", 2))[0], "<script>alert(1)</script>");
        // 770 and 900 bases of the plasmid, and 400 of each of the others.
        await page.click("#references th:has-text('Covered')");
        deepStrictEqual(await column("references", 5), [
          "80.0%",
          "66.7%",
          "57.1%",
          "55.7%",
          "50.0%",
        ]);
        await page.click("#references th:has-text('Covered')");
        strictEqual((await column("references", 5))[0], "50.0%");

        strictEqual(await page.isVisible("figure:has-text('800 bp')"), false);
        await page.click("#references td a");
        strictEqual(await page.isVisible("figure:has-text('800 bp')"), true);
        await page.click("#references a:has-text('browse')");
        await page.waitForFunction(() => globalThis.browser.referenceFrameList[0].chr === "3");

        deepStrictEqual(await page.locator("#differences td").allInnerTexts(), [
          "p",
          "2,345",
          `${plasmid[2344]} → ${changed}`,
          "2",
          "3",
          "66.7%",
        ]);
        await page.click("#differences a");
        await page.waitForFunction(() => {
          const { chr, start, end } = globalThis.browser.referenceFrameList[0];
          return chr === "p" && start > 2290 && start < 2344 && end > 2345 && end < 2400;
        });
      });
      deepStrictEqual(problems, []);
      match(text, /not variant calls/);
    },
  );

  it("shows the hits of tblastn, which have no bases", needs("tblastn"), async () => {
    const random = new Random(6);
    const genes = [codingSequence(random, 150), codingSequence(random, 120)];
    using folder = new Folder({
      "ref.fa": fasta({
        chr: random.bases(100) + genes[0] + random.bases(200) + reverseComplement(genes[1]),
      }),
      "p.faa": fasta({ a: translate(genes[0]), b: translate(genes[1]) }),
    });
    await folder.shell(
      "tblastn -query p.faa -subject ref.fa -evalue 1e-9 -outfmt 5 | blast2bam --report r.html - ref.fa p.faa",
    );
    const { problems, text } = await lookAt(folder.at("r.html"));
    deepStrictEqual(problems, []);
    match(text, /1,110 bp, 2 alignments, 73.0% covered/);
  });

  it("reconstructs the reference where there is none", async () => {
    using folder = new Folder();
    await folder.shell(
      `grep chr1 ${
        testdata("blast.tsv")
      } >hits; blast2bam --report r.html hits <(printf 'chr1\\t1500')`,
    );
    const { problems, text, reference } = await lookAt(folder.at("r.html"));
    deepStrictEqual(problems, []);
    match(text, /reconstructed from the alignments/);
    ok(reference.replaceAll("N", "").length > 500);
    strictEqual(reference.replace(/N/g, (_, at) => CHR1[at]), CHR1);
  });
});

it("the report says when the run is too large for the browser", async () => {
  using folder = new Folder({ ref: "chr1\t9000000\ngi|12|ref|NC_9.1|\t1100\n" });
  await folder.shell(
    `blast2bam --report r.html ${testdata("blast.tsv")} ref ${DEMO.slice(2).join(" ")}`,
  );
  match(folder.read("r.html"), /too large for the embedded browser[^]*6,000,000 bases/);
  doesNotMatch(folder.read("r.html"), /igv\.createBrowser/);
});

it("the report lists the 200 most-hit sequences, with the mean depth of each bin", () => {
  const coverage = new Coverage();
  const add = (reference, position, ...cigar) =>
    coverage.add({ reference, position, cigar, hit: { columns: 1, editDistance: 0 } });
  const [M, D] = [(length) => 16 * length, (length) => 16 * length + 2];
  for (let reference = 0; reference < 300; reference++) add(reference, 1801, M(1));
  add(250, 1, M(1), D(1), M(2));
  add(250, 1, M(2));
  const { listed, coveredCount } = topSequences(coverage, Array(300).fill(1801));
  const [{ reference, coveredBases, bins: { binWidth, depths } }] = listed;
  deepStrictEqual([coveredCount, listed.length, reference, coveredBases], [300, 200, 250, 5]);
  deepStrictEqual(
    [binWidth, ...depths.slice(0, 3), depths.at(-1)].map((value) => +value.toFixed(4)),
    [3, 1.3333, 0.3333, 0, 1],
  );
});
