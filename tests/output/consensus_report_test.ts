/** The sections that the report has only for `consensus`. */

import { deepStrictEqual, doesNotMatch, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { ampliconSample, schemeFiles } from "../support/amplicons.ts";
import { lookAt, rowsOf } from "../support/chromium.ts";
import { Folder, needs } from "../support/programs.ts";

const MARKUP = "<img/src=x/onerror=alert(1)>";
const COMMAND = "blast2bam consensus -t 1 --primers primers.bed --pad --report r.html";

describe("the consensus report", needs("chromium", "blastn"), () => {
  it("shows completeness, each N, amplicons, mixed sites and genes, with names as text", async () => {
    using folder = new Folder(ampliconSample({ genes: [MARKUP, "two", "three"], scheme: MARKUP }));
    await folder.shell(`${COMMAND} --sample '${MARKUP}' ref.gb r?.fq`);
    const { problems } = await lookAt(folder.at("r.html"), async (page) => {
      const textsOf = (selector) => page.locator(selector).allTextContents();
      const columns = async (table, ...indexes) =>
        (await rowsOf(page, table)).map((row) => indexes.map((i) => row[i]).join(" "));
      deepStrictEqual(await textsOf("h1"), [`Consensus report: ${MARKUP}`]);
      // Without their primers, the amplicons cover 43-498 and 643-1,098 of 1,150 bases.
      deepStrictEqual(await textsOf(".tiles >> nth=0 >> b"), [
        "79.3%",
        "238",
        "18",
        "1 of 5",
        "1",
        "1 of 3",
      ]);
      deepStrictEqual((await textsOf("h2")).slice(0, 5), [
        "Sequences",
        "Depth",
        "Amplicons",
        "Mixed sites",
        "Genes",
      ]);
      const stretches = [
        "1-20 low depth",
        "21-42 primer only",
        "499-520 primer only",
        "521-620 low depth",
        "621-642 primer only",
        "1,099-1,120 primer only",
        "1,121-1,150 low depth",
      ];
      deepStrictEqual(await columns("unknown", 1, 3), stretches);
      deepStrictEqual(
        await textsOf(".depth .band title"),
        stretches.map((text) => `N at ${text.replace(" ", ": ")}`),
      );
      const [plot, band] = await Promise.all(
        [".depth .axis", ".depth .band >> nth=3"].map((one) => page.locator(one).boundingBox()),
      );
      ok(Math.abs((band.x - plot.x) / plot.width - 520 / 1150) < 0.005);
      deepStrictEqual((await columns("amplicons", 1, 2, 3, 4)).slice(0, 2), [
        `${MARKUP}_3 421-720 0 failed`,
        `${MARKUP}_1 21-320 20 passed`,
      ]);
      deepStrictEqual(await textsOf(".amplicons .band title"), [`${MARKUP}_3: failed`]);
      deepStrictEqual(await columns("mixed", 1, 2, 3, 4, 5), ["179 C T 30.0% 20"]);
      deepStrictEqual(await columns("genes", 1, 3, 5), [
        `${MARKUP} intact Y30H`,
        "two incomplete (144 bp unknown) ",
        "three truncated Q50*",
      ]);
      deepStrictEqual(await columns("changes", 1, 2, 3), [
        `148 T → C ${MARKUP}`,
        "988 C → T three",
      ]);
      // Every read is clipped at its primer, which is no finding.
      strictEqual(await page.locator("#clips").count(), 0);
      await page.click("#mixed a");
      await page.waitForFunction(() => {
        const { start, end } = globalThis.browser.referenceFrameList[0];
        return start > 120 && start < 178 && end > 179 && end < 240;
      });
    });
    deepStrictEqual(problems, []);
  });

  it("says nothing of effects on a FASTA reference", async () => {
    using folder = new Folder(ampliconSample());
    await folder.shell(`${COMMAND} ref.fa r?.fq`);
    const { problems, text } = await lookAt(folder.at("r.html"), async (page) => {
      deepStrictEqual(await rowsOf(page, "changes"), [["v", "148", "T → C"], [
        "v",
        "988",
        "C → T",
      ]]);
    });
    deepStrictEqual(problems, []);
    doesNotMatch(text, /synonymous|disrupted|Verdict/i);
  });

  it("says why a negative control has no consensus", async () => {
    using folder = new Folder({ ...schemeFiles(), "r1.fq": "" });
    await folder.shell(`${COMMAND} ref.fa r1.fq`);
    match(folder.read("r.html"), /<b>0%<\/b>complete[^]*because the input has no reads/);
  });
});
