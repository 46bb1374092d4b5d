import type { OpenScratch } from "../../io/spool.ts";
import { type SamRecord, SECONDARY } from "../../model/sam_record.ts";
import type { Summary } from "../../model/summary.ts";
import { VERSION } from "../../model/version.ts";
import type { Statistics } from "../statistics.ts";
import { browserScripts } from "./browser.ts";
import * as Limits from "./browser_data.ts";
import { BrowserData, type BrowserFiles, type ReportSequences } from "./browser_data.ts";
import { CoverageCollector } from "./coverage.ts";
import { formatCount, type Html, markup } from "./html.ts";
import { overview } from "./overview.ts";
import { page } from "./page.ts";
import { coveragePlot, histogramPlots } from "./plots.ts";

export interface FinishedRun {
  readonly summary: Summary;
  readonly statistics: Statistics;
  readonly sequences: ReportSequences;
  readonly commandLine: string;
}

/** Watches the records of a run in bounded memory, and then makes one self-contained page. */
export class Report {
  readonly #coverage: CoverageCollector;
  #browserData: BrowserData | undefined = new BrowserData();

  constructor(openScratch: OpenScratch) {
    this.#coverage = new CoverageCollector(openScratch);
  }

  add(record: SamRecord, sequences: ReportSequences): void {
    // A secondary line counts where it has bases, as when hits are stacked on a query.
    if (!record.hit || record.flag & SECONDARY && !record.hit.bases) return;
    this.#coverage.add(record);
    if (!this.#browserData?.add(record, sequences)) this.#browserData = undefined;
  }

  async render({ summary, statistics, sequences, commandLine }: FinishedRun): Promise<string> {
    const coverages = this.#coverage.finish(sequences);
    const [top] = coverages;
    const files = top && await this.#browserData?.finish();
    const { sequencesHit } = this.#coverage;
    const plots = markup`<h2>Coverage</h2>
${coverages.map((coverage) => coveragePlot(coverage, sequences))}
${
      sequencesHit > coverages.length &&
      markup`<p class="note">These are the ${coverages.length} most-hit of ${
        formatCount(sequencesHit)
      } sequences with alignments.</p>`
    }
<h2>Primary alignments</h2>
<div class="row">${histogramPlots(statistics)}</div>
<h2>Genome browser</h2>
${browserSection(files)}`;
    const body = markup`<code>${commandLine}</code>
${overview(summary, statistics)}
${top ? plots : markup`<p>No alignment was written, so there is nothing to plot.</p>`}
<p class="note">Made by blast2bam ${VERSION}${files && " with igv.js"}.</p>`;
    const scripts = files ? browserScripts(files, top, sequences.lengths[top.reference]) : [];
    return page("BLAST alignment report", body, scripts);
  }
}

function browserSection(files: BrowserFiles | undefined): Html {
  if (files === undefined) {
    return markup`<p>This run is too large for the embedded browser, which takes up to
${formatCount(Limits.MAX_BROWSER_ALIGNMENTS)} alignments of ${
      formatCount(Limits.MAX_BROWSER_READ_BASES)
    } read bases,
on up to ${formatCount(Limits.MAX_BROWSER_SEQUENCES)} sequences of ${
      formatCount(Limits.MAX_BROWSER_BASES)
    } bases in all.
Write a BAM with <code>--sort -o out.bam</code> and open it in IGV.</p>`;
  }
  const painted = files.isPainted &&
    " The reference is pieced together from the alignments, with N elsewhere.";
  return markup`<div id="browser"></div>
<p class="note">Coloured marks are differences from the reference. Deep piles are sampled.${painted}</p>`;
}
