/** What the report tells a biologist: of each query, of genes, and of a consensus. */

import { deepStrictEqual, doesNotMatch, match, ok } from "node:assert/strict";
import { describe, it } from "node:test";
import { lookAt, rowsOf } from "../support/chromium.ts";
import { mapFiles } from "../support/mapping.ts";
import { plasmidFiles } from "../support/plasmid.ts";
import { Folder, needs } from "../support/programs.ts";
import { codingSequence, translate } from "../support/proteins.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";

const plainText = (html) =>
  html.replace(/<script>[^]*/, "").replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");

describe("the report", needs("chromium", "blastn", "tblastn"), () => {
  it("names each Sanger read, a change with its gene, and sets noise apart", async () => {
    using folder = new Folder(plasmidFiles());
    await folder.shell("blast2bam map --report r.html plasmid.gb sanger.fa");
    const { problems, text } = await lookAt(folder.at("r.html"), async (page) => {
      // Codon 66 starts 195 bases into a gene that is read from 1,320 down.
      deepStrictEqual(await rowsOf(page, "differences"), [[
        "pGFP",
        "1,125",
        "A → G",
        "EGFP",
        "Y66H",
        "2",
        "2",
        "100.0%",
      ]]);
      const [egfp, bla] = await rowsOf(page, "verdicts");
      // The gene's start has only the noisy end of one read.
      match(
        egfp.join("|"),
        /^pGFP\|EGFP\|601-1,320\|incomplete \(\d bp unknown\)\|239 → \? aa\|Y66H$/,
      );
      // The plasmid's bla is random sequence.
      match(bla[3], /^unknown \(its reference sequence has a stop at codon/);
      const doubts = (await rowsOf(page, "doubtful")).map((row) => row.at(-1));
      deepStrictEqual([...new Set(doubts)], ["low quality or a noisy end", "only one read"]);
      const queries = await rowsOf(page, "queries");
      deepStrictEqual(queries[1].slice(0, 6), [
        "reverse",
        "550",
        "pGFP:701-1,250",
        "−",
        "100.0%",
        "99.8%",
      ]);
      deepStrictEqual(queries[4].slice(0, 3), ["failed", "400", "no hit"]);
      deepStrictEqual(await page.locator(".genes text").allTextContents(), [
        "<script>",
        "EGFP",
        "bla",
        "ori",
      ]);
      ok(
        await page.evaluate(() =>
          globalThis.browser.trackViews.some(({ track }) => track.name === "Genes")
        ),
      );
    });
    deepStrictEqual(problems, []);
    doesNotMatch(text, /tier/);
  });

  it("warns of a feature that cannot be used", async () => {
    const files = plasmidFiles();
    files["plasmid.gb"] = files["plasmid.gb"].replace("1800..2660", "join(1800..2660");
    using folder = new Folder(files);
    match(
      await folder.shell("blast2bam map --report r.html -o o.sam plasmid.gb sanger.fa 2>&1"),
      /warning: 1 feature of the reference cannot be used.*bla.*location cannot be read/,
    );
  });

  for (const options of ["-W 1", "--policy mapper --spliced"]) {
    it(`opens all exons of a protein from its row, under ${options}`, async () => {
      const random = new Random(2);
      const [first, cds] = [codingSequence(random, 100), codingSequence(random, 300)];
      const gene = [0, 300, 600].map((at) => cds.substr(at, 300)).join(`GT${random.bases(1996)}AG`);
      using folder = new Folder({
        "ref.fa": fasta({ chr: first + random.bases(9700) + gene + random.bases(9000) }),
        "p.faa": fasta({ first: translate(first), spliced: translate(cds) }),
      });
      await folder.shell(`tblastn -query p.faa -subject ref.fa -evalue 1e-9 -outfmt 5 |
        blast2bam ${options} --report r.html - ref.fa p.faa`);
      const { problems, text } = await lookAt(folder.at("r.html"), async (page) => {
        const [name, residues, place, , aligned, , , others] = (await rowsOf(page, "queries"))[1];
        deepStrictEqual([name, residues, aligned, others], ["spliced", "300", "100.0%", "0"]);
        match(place, /^chr:10,001-14,900/);
        await page.click("#queries a:has-text('spliced')");
        await page.waitForFunction(() => {
          const { start, end } = globalThis.browser.referenceFrameList[0];
          return start > 9000 && start < 10_000 && end > 14_900 && end < 16_000;
        });
      });
      deepStrictEqual(problems, []);
      match(text, /2\s+proteins/);
    });
  }

  it("lists differences and clipped reads where the run is too large for the browser", async () => {
    const random = new Random(3);
    const chr = random.bases(1000);
    const changed = chr.slice(100, 150) + reverseComplement(chr[150]) + chr.slice(151, 200);
    const broken = chr.slice(500, 560) + random.mutate(chr.slice(560, 600), 1);
    using folder = new Folder(
      mapFiles({ chr }, [...Array(100_001).fill(changed), ...Array(5).fill(broken)]),
    );
    await folder.shell("blast2bam map --report r.html ref.fa r1.fq");
    const text = plainText(folder.read("r.html"));
    match(
      text,
      /chr 151 . → . 100,001 100,001 100.0%.*chr 560 after this position 5 5.*too large for the embedded browser/,
    );
  });

  it("gives the one planted change of a consensus of Sanger reads, and its gaps", async () => {
    const files = plasmidFiles();
    // Drop the last 70 bases of the first read: at a depth of 1, their errors would be called.
    files["sanger.fa"] = files["sanger.fa"].replace(
      /^>forward\n([^>]*)/,
      (_, lines) => fasta({ forward: lines.replaceAll("\n", "").slice(0, -70) }),
    );
    using folder = new Folder(files);
    await folder.shell("blast2bam consensus --min-depth 1 --report r.html plasmid.gb sanger.fa");
    const { problems } = await lookAt(folder.at("r.html"), async (page) => {
      deepStrictEqual((await rowsOf(page, "unknown")).map((row) => row.join(" ")), [
        "pGFP 451-500 50 low depth",
        "pGFP 1,301-1,900 600 low depth",
        "pGFP 2,601-2,700 100 low depth",
      ]);
      deepStrictEqual(
        (await rowsOf(page, "genes"))[0].join("|"),
        "pGFP|EGFP|601-1,320|incomplete (20 bp unknown)|239 → ? aa|Y66H",
      );
    });
    deepStrictEqual(problems, []);
  });
});
