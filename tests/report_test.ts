import { deepStrictEqual, doesNotMatch, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { chromium } from "playwright-core";
import { CoverageCollector } from "../src/output/report/coverage.ts";
import { DEMO, Folder, needs, testdata, which } from "./support/programs.ts";

/** What a person would see on the page, and all that went wrong on the way. */
async function lookAt(path) {
  const browser = await chromium.launch({
    executablePath: which("chromium"),
    args: ["--disable-quic"],
  });
  try {
    const page = await browser.newPage();
    const problems = [];
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("dialog", (dialog) => problems.push(dialog.message()));
    page.on(
      "request",
      (request) =>
        /^(data|blob):/.test(request.url()) || request.url() === `file://${path}` ||
        problems.push(request.url()),
    );
    await page.goto(`file://${path}`);
    // Reads are drawn in this grey, and nothing else is.
    await page.waitForFunction(() =>
      [...document.getElementById("browser").shadowRoot?.querySelectorAll("canvas") ?? []].some(
        (canvas) => {
          const pixels = canvas.width * canvas.height &&
            canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
          return pixels &&
            new Uint32Array(pixels.buffer).filter((pixel) => (pixel & 0xffffff) === 0xd4cdc8)
                .length > 2000;
        },
      )
    );
    const plots = await page.$$eval(
      "figure .data",
      (paths) => paths.filter((path) => path.getBBox().height > 50).length,
    );
    const reference = await page.evaluate(() =>
      browser.genome.getSequence(browser.referenceFrameList[0].chr, 0, 1500)
    );
    return { problems, plots, reference, text: await page.innerText("body") };
  } finally {
    await browser.close();
  }
}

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

  it("pieces the reference together where there is none", async () => {
    using folder = new Folder();
    await folder.shell(
      `grep chr1 ${
        testdata("blast.tsv")
      } >hits; blast2bam --report r.html hits <(printf 'chr1\\t1500')`,
    );
    const { problems, text, reference } = await lookAt(folder.at("r.html"));
    deepStrictEqual(problems, []);
    match(text, /pieced together/);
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
  doesNotMatch(folder.read("r.html"), /<script/);
});

it("coverage is the mean depth of each bin", () => {
  const collector = new CoverageCollector();
  for (const [position, end] of [[1, 4], [2, 2], [1801, 1801]]) {
    collector.add({ reference: 0, position, hit: { start: position, end } });
  }
  const [{ binWidth, depths }] = collector.finish({ lengths: [1801] });
  deepStrictEqual([binWidth, ...depths.slice(0, 3), depths.at(-1)], [3, 4 / 3, 1 / 3, 0, 1]);
});
