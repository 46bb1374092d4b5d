/**
 * The scripts and links of the report's genome browser, igv.js. `files` is the data embedded for
 * it. A locus is a range in its syntax, `name:start-end`.
 */

import igv from "igv/dist/igv.min.js" with { type: "text" };
import igvLicense from "igv/LICENSE" with { type: "text" };
import type { BrowserFiles } from "./browser_data.ts";
import { formatRange, type Html, markup } from "../page/html.ts";
import type { PlottedSequence } from "../alignments/top_sequences.ts";

/** In bases: wide enough to show whole short reads, and narrow enough to show their mismatches. */
const OPENING_WINDOW = 600;

/**
 * The bases shown on each side of a linked position: few enough for igv.js to draw their letters.
 */
const FLANK = 40;

/** Runs in the page: starts igv.js on the embedded files, and connects the links to it. */
const START_SCRIPT = `
const file = (name) => new File([Uint8Array.from(atob(data[name]), (c) => c.charCodeAt(0))], "x." + name);
const started = igv.createBrowser(document.getElementById("browser"), {
  loadDefaultGenomes: false,
  queryParametersSupported: false,
  showTrackLabels: false,
  showSampleNameButton: false,
  showMultiSelectButton: false,
  locus: data.locus,
  reference: { id: "reference", fastaURL: file("fasta"), indexURL: file("fai"), wholeGenomeView: false },
  tracks: [...data.genes.length === 0 ? [] : [{
    name: "Genes", type: "annotation", features: data.genes, displayMode: "EXPANDED", height: 70,
  }], {
    name: "Alignments", type: "alignment", format: "bam", url: file("bam"), indexURL: file("bai"),
    height: 400, visibilityWindow: 1e7, alignmentRowHeight: 8, samplingDepth: 20, colorBy: "none", color: "rgb(200, 205, 212)",
  }],
}).then((browser) => window.browser = browser);
for (const link of document.querySelectorAll("a[data-locus]")) {
  link.addEventListener("click", () => started.then((browser) => browser.search(link.dataset.locus)));
}`;

/**
 * The locus around the highest depth of a sequence, as igv.js takes it. The browser opens there, so
 * that it shows reads at once. The window spans two bins of the depth plot, to include the peak,
 * but at most 25 kb, so that reads stay legible.
 */
export function deepestWindow(
  files: BrowserFiles,
  sequence: PlottedSequence,
  length: number,
): string {
  const { bins: { depths, binWidth }, reference } = sequence;
  const peak = (depths.indexOf(Math.max(...depths)) + 0.5) * binWidth;
  const width = Math.max(OPENING_WINDOW, Math.min(2 * binWidth, 25_000));
  const start = Math.max(0, Math.min(Math.round(peak - width / 2), length - width));
  return `${files.nameOf(reference)}:${start + 1}-${Math.min(start + width, length)}`;
}

/** A link that scrolls to the genome browser and moves it to `locus` (see `START_SCRIPT`). */
export function browserLink(locus: string, text: string): Html {
  return markup`<a href="#browser" data-locus="${locus}">${text}</a>`;
}

/** A 1-based range as text, linked to the genome browser if that has the sequence. */
export function rangeLink(
  files: BrowserFiles | undefined,
  reference: number,
  start: number,
  end = start,
): Html | string {
  const [name, text] = [files?.nameOf(reference), formatRange(start, end)];
  if (name === undefined) return text;
  return browserLink(`${name}:${Math.max(1, start - FLANK)}-${end + FLANK}`, text);
}

/**
 * The scripts of a genome browser that opens on `locus`. The first is igv.js with its license, and
 * the second holds the data and starts it.
 */
export function browserScripts(files: BrowserFiles, locus: string): string[] {
  const data = {
    locus,
    genes: files.genes,
    fasta: files.fasta.toBase64(),
    fai: files.fai.toBase64(),
    bam: files.bam.toBase64(),
    bai: files.bai.toBase64(),
  };
  const library = `/* igv.js\n${igvLicense}*/\n${igv.replace(/^\/\/# sourceMappingURL=.*/m, "")}`;
  // Escape the only two strings that could end a script element early.
  return [library, `const data = ${JSON.stringify(data)};${START_SCRIPT}`]
    .map((script) => script.replaceAll("\r", "").replace(/<(?=\/script|!--)/gi, "\\x3c"));
}
