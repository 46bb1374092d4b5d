/**
 * The report's section on where the reads differ from the reference. The pileup holds the allele
 * counts at each position. A difference is a change that over half of the reads there have, and a
 * clip site is a position at which many reads are clipped. A read is reliable at a position unless
 * its base has low quality or lies in a noisy end. `files` holds the data of the embedded genome
 * browser, if the page has one. A table `Cell` is its content and an optional number to sort by.
 */

import { counted } from "../../../model/util/counted.ts";
import {
  type ClipSite,
  clipSitesIn,
  type Difference,
  differencesIn,
} from "../../../pileup/differences.ts";
import type { Pileup } from "../../../pileup/pileup.ts";
import { MAX_PILEUP_POSITIONS, type RecordPileup } from "../../../pileup/record_pileup.ts";
import type { BrowserFiles, ReportSequences } from "../browser/browser_data.ts";
import { rangeLink } from "../browser/browser_scripts.ts";
import { formatCount, formatPercent, type Html, markup } from "../page/html.ts";
import { type Cell, countCell, sortableTable } from "../page/table.ts";
import { describeChange, effectCells } from "./describe_change.ts";
import { type AnnotatedSequences, GeneEffects } from "./gene_effects.ts";
import { geneVerdictTable } from "./gene_verdicts.ts";

/** Enough for a 10 kb virus that differs at a fifth of its bases. */
const MAX_CONFIDENT_ROWS = 2000;
const MAX_OTHER_ROWS = 200;
/** This many reads are unlikely to share one error, however low their quality. */
const MIN_UNRELIABLE_READS = 8;

export interface DifferencesOptions {
  readonly title: string;
  readonly sequences: ReportSequences;
  readonly files: BrowserFiles | undefined;
  /** Clip sites for which this is true are not listed. */
  readonly isExpectedClip?: (site: ClipSite) => boolean;
}

/**
 * The positions where most reads differ from the reference, and those where many are clipped. There
 * is no section if no read was counted. A note replaces the tables if the pileup grew too large, or
 * if the reference's bases are unavailable.
 */
export function differencesSection(
  { pileup, isEmpty }: RecordPileup,
  options: DifferencesOptions,
): Html | undefined {
  if (isEmpty) return;
  const { title, sequences, files } = options;
  const heading = markup`<h2>${title}</h2>`;
  if (pileup === undefined) {
    return markup`${heading}<p>Differences are not listed, because the reads cover more than ${
      formatCount(MAX_PILEUP_POSITIONS)
    } bases.
Use a variant caller, such as bcftools.</p>`;
  }
  if (files === undefined && sequences.bases(0, 1, 1) === undefined) {
    return markup`${heading}<p>To list the differences of a run of this size, give a reference that includes its bases.</p>`;
  }
  return markup`${heading}\n${differenceTables(pileup, options)}\n${clipTable(pileup, options)}`;
}

/**
 * The tables of confident differences, of the state (verdict) of each gene, and of doubtful
 * differences. A difference is confident if two reliable reads have it, since one may be in error,
 * or if many reads of any quality do.
 */
function differenceTables(pileup: Pileup, options: DifferencesOptions): Html {
  const sequences = withReconstructedBases(options);
  const confident = new TopSites<Difference>(MAX_CONFIDENT_ROWS);
  const doubtful = new TopSites<Difference>(MAX_OTHER_ROWS);
  // Effects depend on all differences in a gene, including those that are not listed.
  const [allConfident, allDoubtful]: Difference[][] = [[], []];
  for (const difference of differencesIn(pileup, sequences)) {
    const isConfident = difference.reliableReads >= 2 || difference.reads >= MIN_UNRELIABLE_READS;
    (isConfident ? confident : doubtful).add(difference);
    if (sequences.features.has(difference.reference)) {
      (isConfident ? allConfident : allDoubtful).push(difference);
    }
  }
  const effects = sequences.features.size > 0
    ? new GeneEffects(sequences, pileup, allConfident, allDoubtful)
    : undefined;
  const geneHeadings = effects ? ["Gene", "Effect"] : [];
  const headings = ["Reference", "Position", "Change", ...geneHeadings, "Reads", "Depth"];
  const rowOf = (difference: Difference, last: Cell): Cell[] => [
    ...locationCells(difference, options),
    [describeChange(difference)],
    ...effects ? effectCells(effects.of(difference)) : [],
    countCell(difference.reads),
    countCell(difference.depth),
    last,
  ];
  const confidentTable = confident.table(
    "differences",
    [...headings, "Frequency"],
    (one) => rowOf(one, [formatPercent(one.reads, one.depth), one.reads / one.depth]),
  );
  const doubtfulTable = doubtful.table(
    "doubtful",
    [...headings, "Reason"],
    (one) => rowOf(one, [reasonForDoubt(one)]),
  );
  const verdicts = geneVerdictTable("verdicts", effects?.verdicts ?? []);
  const finding = confidentTable
    ? `Over half of the reads have the same well-supported change at ${confident.describeCount()}.`
    : "No well-supported change is present in over half of the reads.";
  return markup`${confidentTable}
<p class="note">${finding}
These are read counts, not variant calls: MAPQ is ignored.</p>
${verdicts && markup`<h3>Genes covered by the reads</h3>${verdicts}`}
${
    doubtfulTable && markup`<h3>Doubtful differences</h3>
${doubtfulTable}
<p class="note">The support is weak at ${doubtful.describeCount()}. Inspect the reads, or sequence the sample again.</p>`
  }`;
}

/**
 * The table of clip sites, which hint at changes too large to align across. False if there are
 * none.
 */
function clipTable(pileup: Pileup, options: DifferencesOptions): Html | false {
  const clips = new TopSites<ClipSite>(MAX_OTHER_ROWS);
  for (const site of clipSitesIn(pileup, options.sequences.lengths)) {
    if (!options.isExpectedClip?.(site)) clips.add(site);
  }
  const table = clips.table(
    "clips",
    ["Reference", "Position", "Clipped bases", "Reads", "Depth"],
    (site) => [
      ...locationCells(site, options),
      [`${site.side} this position`],
      countCell(site.reads),
      countCell(site.depth),
    ],
  );
  return table && markup`<h3>Positions where many reads are clipped</h3>
${table}
<p class="note">Many reads are clipped at ${clips.describeCount()}. This can indicate an insertion, a
rearrangement, or an untrimmed adapter or primer tail.</p>`;
}

/** The sequences, falling back on the genome browser's bases if the reference file has none. */
function withReconstructedBases({ sequences, files }: DifferencesOptions): AnnotatedSequences {
  const { names, lengths, circles, features } = sequences;
  const bases: AnnotatedSequences["bases"] = (index, start, end) =>
    sequences.bases(index, start, end) ?? files?.basesOf(index).subarray(start - 1, end);
  return { names, lengths, circles, features, bases };
}

/** The "Reference" and "Position" cells of a row, with a link to the genome browser. */
function locationCells(
  { reference, position }: Difference | ClipSite,
  { sequences, files }: DifferencesOptions,
): Cell[] {
  return [[sequences.names[reference]], [rangeLink(files, reference, position), position]];
}

/** Why a difference is not confident, for the "Reason" column. */
function reasonForDoubt({ reads, reliableReads }: Difference): string {
  if (reliableReads === 0) return "low quality or a noisy end";
  return reads === 1 ? "only one read" : "only one reliable read";
}

/** Counts sites, and keeps up to `limit` of them: those with the most reads and reliable reads. */
class TopSites<Site extends Difference | ClipSite> {
  #count = 0;
  #sites: Site[] = [];
  readonly #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Counts a site. The list is pruned only at twice the limit, so that it is rarely sorted. */
  add(site: Site): void {
    this.#count++;
    if (this.#sites.push(site) > 2 * this.#limit) this.#sites = this.#best();
  }

  /** Returns false if there are no sites. */
  table(id: string, headings: readonly string[], rowOf: (site: Site) => Cell[]): Html | false {
    return this.#count > 0 && sortableTable(id, headings, this.#best().map(rowOf));
  }

  /** As in "3 positions", with a remark if the table does not list them all. */
  describeCount(): string {
    const truncation = this.#count > this.#limit
      ? `, of which the ${formatCount(this.#limit)} with the most reads are listed`
      : "";
    return counted(this.#count, "position", formatCount) + truncation;
  }

  /** The best-supported sites, in coordinate order. */
  #best(): Site[] {
    const support = (site: Site): number =>
      site.reads + ("reliableReads" in site ? site.reliableReads : 0);
    return this.#sites.toSorted((a, b) => support(b) - support(a)).slice(0, this.#limit)
      .sort((a, b) => a.reference - b.reference || a.position - b.position);
  }
}
