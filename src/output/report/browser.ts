import igv from "igv/dist/igv.min.js" with { type: "text" };
import igvLicense from "igv/LICENSE" with { type: "text" };
import type { BrowserFiles } from "./browser_data.ts";
import { type Html, markup } from "./html.ts";
import type { PlottedSequence } from "./most_hit.ts";

/** Wide enough to show a pile of reads, and narrow enough to show their mismatches. */
const OPENING_WINDOW = 600;

const START = `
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

/** The locus around the deepest place of a sequence. */
export function deepestWindow(
  files: BrowserFiles,
  sequence: PlottedSequence,
  length: number,
): string {
  const { depths, binWidth, reference } = sequence;
  const peak = (depths.indexOf(Math.max(...depths)) + 0.5) * binWidth;
  const width = Math.max(OPENING_WINDOW, Math.min(2 * binWidth, 25_000));
  const start = Math.max(0, Math.min(Math.round(peak - width / 2), length - width));
  return `${files.nameOf(reference)}:${start + 1}-${Math.min(start + width, length)}`;
}

export function browserLink(locus: string, text: string): Html {
  return markup`<a href="#browser" data-locus="${locus}">${text}</a>`;
}

/** The scripts of a genome browser that opens on `locus`. */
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
  // Inside a script element, only these could end it early.
  return [library, `const data = ${JSON.stringify(data)};${START}`]
    .map((script) => script.replaceAll("\r", "").replace(/<(?=\/script|!--)/gi, "\\x3c"));
}
