import { chromium } from "playwright-core";
import { which } from "./programs.ts";

/** What a person would see on the page, and all that went wrong on the way. */
export async function lookAt(path, act) {
  const chrome = await chromium.launch({
    executablePath: which("chromium"),
    args: ["--disable-quic"],
  });
  try {
    const page = await chrome.newPage();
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
      globalThis.browser.genome.getSequence(globalThis.browser.referenceFrameList[0].chr, 0, 1500)
    );
    await act?.(page);
    return { problems, plots, reference, text: await page.innerText("body") };
  } finally {
    await chrome.close();
  }
}

/** The text of each cell in the body of a table. */
export function rowsOf(page, table) {
  return page.$$eval(
    `#${table} tbody tr`,
    (rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText)),
  );
}
