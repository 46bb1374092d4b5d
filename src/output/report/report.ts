import type { OpenScratch } from "../../io/spool.ts";
import type { Genome } from "../../model/genome.ts";
import { isTranslated } from "../../model/hit.ts";
import { type SamRecord, SECONDARY } from "../../model/sam_record.ts";
import type { Summary } from "../../model/summary.ts";
import { VERSION } from "../../model/version.ts";
import { Coverage } from "../coverage.ts";
import type { Statistics } from "../statistics.ts";
import { browserScripts, deepestWindow } from "./browser.ts";
import * as Limits from "./browser_data.ts";
import { BrowserData, type BrowserFiles, type ReportSequences } from "./browser_data.ts";
import { consensusSection } from "./consensus_section.ts";
import { differencesSection } from "./differences_section.ts";
import { formatCount, type Html, markup } from "./html.ts";
import { mostHit } from "./most_hit.ts";
import { overview } from "./overview.ts";
import { page } from "./page.ts";
import { histogramPlots } from "./plots.ts";
import { Queries } from "./queries.ts";
import { queriesSection, wholeAlignment } from "./queries_section.ts";
import { ReadPile } from "./read_pile.ts";
import { referencesSection } from "./references_section.ts";
import { SORTING_SCRIPT } from "./table.ts";

export interface FinishedRun {
  readonly summary: Summary;
  readonly statistics: Statistics;
  readonly sequences: ReportSequences;
  readonly commandLine: string;
  /** Those of `consensus`. */
  readonly genomes: readonly Genome[] | undefined;
}

/** Watches the records of a run in bounded memory, and then makes one self-contained page. */
export class Report {
  readonly #coverage: Coverage;
  readonly #hasReads: boolean;
  readonly #queries = new Queries();
  readonly #pile = new ReadPile();
  #browserData: BrowserData | undefined = new BrowserData();

  constructor(openScratch: OpenScratch, hasReads: boolean) {
    this.#coverage = new Coverage(openScratch);
    this.#hasReads = hasReads;
  }

  add(record: SamRecord): void {
    this.#queries.add(record);
    if (record.hit === undefined) return;
    // Without reads, as when hits are stacked on a query, a secondary line is a result like any other.
    const isCounted = !(record.flag & SECONDARY) || !this.#hasReads;
    if (isCounted) {
      this.#coverage.add(record);
      this.#pile.add(record);
    }
    // So are the exons and the relatives of a protein, though they are not its place.
    const isShown = isCounted || isTranslated(record.hit);
    if (isShown && !this.#browserData?.add(record)) this.#browserData = undefined;
  }

  async render(run: FinishedRun): Promise<string> {
    const { summary, statistics, sequences, commandLine, genomes } = run;
    const { listed, sequencesHit } = mostHit(this.#coverage, sequences.lengths);
    const [top] = listed;
    const files = top && await this.#browserData?.finish(sequences);
    const { all: queries, areProteins } = this.#queries;
    const noun = areProteins ? "protein" : this.#hasReads ? "read" : "sequence";
    const plural = `${noun}s`;
    const differences = genomes
      ? "Where most reads still differ from the new genomes"
      : "Differences from the reference";
    const findings = top &&
      markup`${
        referencesSection(listed, sequencesHit, sequences, files, {
          plural,
          countsAllHits: !this.#hasReads,
        })
      }
${differencesSection(this.#pile, sequences, files, differences)}
<h2>Genome browser</h2>
${browserSection(files)}
<h2>The best alignment of each ${noun}</h2>
<div class="row">${histogramPlots(statistics, plural[0].toUpperCase() + plural.slice(1))}</div>`;
    const body = markup`<code>${commandLine}</code>
${overview(summary, statistics, noun, plural)}
${genomes && consensusSection(genomes)}
${queriesSection(this.#queries, noun, sequences.names, files)}
${findings ?? markup`<p>No alignment was written, so there is nothing to plot.</p>`}
<p class="note">Made by blast2bam ${VERSION}${files && " with igv.js"}.</p>`;
    // Proteins do not pile up, and the deepest place would be a part of one exon.
    const first = areProteins ? queries?.find(({ lines }) => lines.length > 0) : undefined;
    const scripts = files
      ? browserScripts(
        files,
        first
          ? wholeAlignment(first, files)
          : deepestWindow(files, top, sequences.lengths[top.reference]),
      )
      : [];
    return page(genomes ? "Consensus report" : "BLAST alignment report", body, [
      SORTING_SCRIPT,
      ...scripts,
    ]);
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
