/**
 * The HTML report of `--report`. A record's `hit` is its alignment, which an unmapped record lacks.
 * A query is one read, or one sequence that was searched for. The pileup counts alleles at each
 * position, to find differences from the reference. `files` holds the data of the embedded genome
 * browser, if the page has one. `markup` builds HTML, escaping its values and omitting `false` and
 * `undefined`.
 */

import type { OpenScratch } from "../../io/spool.ts";
import type { Consensus } from "../../model/genome.ts";
import { isTranslated } from "../../model/sam/hit.ts";
import { type SamRecord, SECONDARY } from "../../model/sam/sam_record.ts";
import type { Summary } from "../../model/summary.ts";
import { VERSION } from "../../model/version.ts";
import { RecordPileup } from "../../pileup/record_pileup.ts";
import { Coverage } from "../coverage.ts";
import type { Statistics } from "../statistics.ts";
import { overview } from "./alignments/overview.ts";
import { Queries } from "./alignments/queries.ts";
import { locusOfQuery, queriesSection } from "./alignments/queries_section.ts";
import { referencesSection } from "./alignments/references_section.ts";
import { type PlottedSequence, topSequences } from "./alignments/top_sequences.ts";
import * as Limits from "./browser/browser_data.ts";
import { BrowserData, type BrowserFiles, type ReportSequences } from "./browser/browser_data.ts";
import { browserScripts, deepestWindow } from "./browser/browser_scripts.ts";
import { consensusSections, isExpectedClip } from "./consensus/consensus_sections.ts";
import { differencesSection } from "./differences/differences_section.ts";
import { formatCount, type Html, markup, warningList } from "./page/html.ts";
import { page } from "./page/page.ts";
import { SORTING_SCRIPT } from "./page/table.ts";
import { histogramPlots } from "./plots/histograms.ts";

export interface FinishedRun {
  readonly summary: Summary;
  readonly statistics: Statistics;
  readonly sequences: ReportSequences;
  readonly commandLine: string;
  /** Set for `consensus`, whose genomes are then the `sequences`, in the same order. */
  readonly consensus: Consensus | undefined;
}

/** Observes the records of a run in bounded memory, and then renders one self-contained page. */
export class Report {
  readonly #hasReads: boolean;
  /**
   * Without a read file, as when hits are stacked on a query, secondary records are results like
   * any other. The coverage of `Statistics` leaves them out, so such a run needs its own.
   */
  readonly #coverageWithSecondaries: Coverage | undefined;
  readonly #queries = new Queries();
  readonly #pileup = new RecordPileup();
  /** Undefined once the run is too large for the genome browser. */
  #browserData: BrowserData | undefined = new BrowserData();

  constructor(openScratch: OpenScratch, hasReads: boolean) {
    this.#hasReads = hasReads;
    this.#coverageWithSecondaries = hasReads ? undefined : new Coverage(openScratch);
  }

  /**
   * Passes a written record to each collector that needs it. With reads, secondary records are left
   * out of the pileup, so that no read counts twice.
   */
  add(record: SamRecord): void {
    this.#queries.add(record);
    if (record.hit === undefined) return;
    this.#coverageWithSecondaries?.add(record);
    const isCounted = !(record.flag & SECONDARY) || !this.#hasReads;
    if (isCounted) this.#pileup.add(record);
    // The secondary records of a protein are its other exons and homologues, so they are shown.
    const isShown = isCounted || isTranslated(record.hit);
    if (isShown && !this.#browserData?.add(record)) this.#browserData = undefined;
  }

  /** Builds the page, once all records have been added. It can be called only once. */
  async render(run: FinishedRun): Promise<string> {
    const { summary, statistics, sequences, commandLine, consensus } = run;
    const coverage = this.#coverageWithSecondaries ?? statistics.coverage;
    const { listed, coveredCount } = topSequences(coverage, sequences.lengths);
    this.#coverageWithSecondaries?.close();
    const hasAlignments = listed.length > 0;
    const files = hasAlignments ? await this.#browserData?.finish(sequences) : undefined;
    const noun = this.#queries.areProteins ? "protein" : this.#hasReads ? "read" : "sequence";
    const counts = overview(summary, statistics, noun);
    const opening = consensus
      ? markup`${consensusSections(consensus.genomes, summary.warnings, files)}
<h2>Reads aligned to the consensus</h2>${counts}`
      : markup`${counts}\n${warningList(summary.warnings)}`;
    const references = hasAlignments && !consensus &&
      referencesSection(listed, coveredCount, sequences, files, !this.#hasReads);
    const body = markup`<code>${commandLine}</code>
${opening}
${queriesSection(this.#queries, noun, sequences.names, files)}
${references}
${
      hasAlignments
        ? this.#alignmentSections(run, files, noun)
        : markup`<p>There are no alignments to show.</p>`
    }
<p class="note">Made by blast2bam ${VERSION}${files && " with igv.js"}.</p>`;
    const scripts = files ? browserScripts(files, this.#firstLocus(files, listed[0], run)) : [];
    return page(titleOf(consensus), body, [SORTING_SCRIPT, ...scripts]);
  }

  /** The differences, the genome browser and the histograms. */
  #alignmentSections(run: FinishedRun, files: BrowserFiles | undefined, noun: string): Html {
    const { statistics, sequences, consensus } = run;
    const differences = differencesSection(this.#pileup, {
      title: consensus
        ? "Differences between the reads and the consensus"
        : "Differences from the reference",
      sequences,
      files,
      isExpectedClip: consensus &&
        ((site) => isExpectedClip(consensus.genomes[site.reference], site)),
    });
    const countLabel = `${noun[0].toUpperCase()}${noun.slice(1)}s`;
    return markup`${differences}
<h2>Genome browser</h2>
${browserSection(files)}
<h2>Primary alignments</h2>
<div class="row">${histogramPlots(statistics, countLabel)}</div>`;
  }

  /**
   * Where the genome browser opens: at the highest depth of the `top` sequence. For proteins that
   * would be part of one exon, so it shows the whole of the first mapped protein instead.
   */
  #firstLocus(files: BrowserFiles, top: PlottedSequence, { sequences }: FinishedRun): string {
    const { all, areProteins } = this.#queries;
    const protein = areProteins && all?.find(({ alignments }) => alignments.length > 0);
    return protein
      ? locusOfQuery(protein, files)
      : deepestWindow(files, top, sequences.lengths[top.reference]);
  }
}

/** The title of the page, which names the sample of a `consensus` run if it has a name. */
function titleOf(consensus: Consensus | undefined): string {
  if (consensus === undefined) return "BLAST alignment report";
  return consensus.sample ? `Consensus report: ${consensus.sample}` : "Consensus report";
}

/** The element in which igv.js starts, or, if the run is too large for it, an explanation. */
function browserSection(files: BrowserFiles | undefined): Html {
  if (files === undefined) {
    const [alignments, readBases, sequences, bases] = [
      Limits.MAX_BROWSER_ALIGNMENTS,
      Limits.MAX_BROWSER_READ_BASES,
      Limits.MAX_BROWSER_SEQUENCES,
      Limits.MAX_BROWSER_BASES,
    ].map(formatCount);
    return markup`<p>This run is too large for the embedded browser, which is limited to ${alignments}
alignments with ${readBases} read bases, on ${sequences} sequences with ${bases} bases in total.
Write a sorted BAM file and open it in IGV.</p>`;
  }
  const reconstruction = files.isReconstructed &&
    " The reference is reconstructed from the alignments, with N where there are none.";
  return markup`<div id="browser"></div>
<p class="note">Coloured marks are mismatches. Deep regions are downsampled.${reconstruction}</p>`;
}
