/**
 * The opening sections of the consensus report: what a person needs to accept or reject a genome.
 *
 * A `Genome` is one consensus sequence of the sample, with its quality metrics. A mixed site is a
 * position where a second allele has at least 20% of the reads. A tile is one large headline
 * figure. `files` holds the data of the embedded genome browser, if the page has one. A table
 * `Cell` is its content and an optional number to sort by. `markup` builds HTML, escaping its
 * values and omitting `false` and `undefined`.
 */

import { counted } from "../../../model/util/counted.ts";
import { type Genome, unknownBases } from "../../../model/genome.ts";
import type { ClipSite } from "../../../pileup/differences.ts";
import type { BrowserFiles } from "../browser/browser_data.ts";
import { rangeLink } from "../browser/browser_scripts.ts";
import { describeChange, effectCells } from "../differences/describe_change.ts";
import { geneVerdictTable, isDisrupted } from "../differences/gene_verdicts.ts";
import { formatCount, type Html, markup, type Tile, tiles, warningList } from "../page/html.ts";
import { cappedTable, type Cell, countCell, sortableTable } from "../page/table.ts";
import { ampliconSection, depthSection } from "./depth_sections.ts";

/**
 * All of these sections, in page order. The genomes must be in the order of the SAM header, because
 * `files` identifies a sequence by its index there.
 */
export function consensusSections(
  genomes: readonly Genome[],
  warnings: readonly string[],
  files: BrowserFiles | undefined,
): Html {
  if (genomes.length === 0) {
    return markup`${tiles([["0%", "complete: no consensus", true]])}${warningList(warnings)}`;
  }
  return markup`${tiles(headlineFigures(genomes))}
${warningList(warnings)}
${sequenceSection(genomes)}
${depthSection(genomes, files)}
${ampliconSection(genomes, files)}
${mixedSiteSection(genomes, files)}
${geneSection(genomes)}
${changeSection(genomes)}`;
}

/**
 * Whether reads are clipped at a site only because a trimmed primer or an N lies next to it. The
 * report leaves such sites out of its list of possible misassemblies. `position` is the aligned
 * base next to the clip, and `side` says where the clipped bases lie.
 */
export function isExpectedClip({ detail }: Genome, { position, side }: ClipSite): boolean {
  const firstClipped = side === "before" ? position - 1 : position + 1;
  return detail.bases[firstClipped - 1] === "N" ||
    detail.primerSites.some(({ start, end, isReverse }) =>
      side === "before" ? !isReverse && end === firstClipped : isReverse && start === firstClipped
    );
}

/**
 * Totals over all sequences. Amplicons and genes get a tile only if there are any. An amplicon has
 * failed if its median depth is below `--min-depth`. A gene is disrupted if the sample is known to
 * lack its full-length protein.
 */
function headlineFigures(genomes: readonly Genome[]): Tile[] {
  const total = (valueOf: (genome: Genome) => number): number =>
    genomes.reduce((sum, genome) => sum + valueOf(genome), 0);
  // In whole tenths of a percent and rounded down, so that 100% means that no base is missing.
  const completeness = Math.floor(
    total((one) => Math.round(10 * one.completeness) * one.referenceLength) /
      total((one) => one.referenceLength),
  ) / 10;
  const meanDepth = total((one) => one.meanDepth * one.length) / total((one) => one.length);
  const mixedSites = total((one) => one.mixedSites.length);
  const problemTile = <Item>(
    all: Item[],
    isProblem: (item: Item) => boolean,
    label: string,
  ): Tile[] => {
    const count = all.filter(isProblem).length;
    return all.length > 0
      ? [[`${formatCount(count)} of ${formatCount(all.length)}`, label, count > 0]]
      : [];
  };
  return [
    [
      `${completeness.toFixed(1)}%`,
      genomes.length > 1 ? `complete, in ${genomes.length} sequences` : "complete",
    ],
    [formatCount(total(unknownBases)), "N"],
    [formatCount(Number(meanDepth.toFixed(meanDepth < 10 ? 1 : 0))), "mean depth"],
    ...problemTile(
      genomes.flatMap((one) => one.amplicons),
      (one) => one.hasFailed,
      "amplicons failed",
    ),
    [formatCount(mixedSites), mixedSites === 1 ? "mixed site" : "mixed sites"],
    ...problemTile(genomes.flatMap((one) => one.genes), isDisrupted, "genes disrupted"),
  ];
}

/** The table of each sequence's metrics. It names the reference only if that name differs. */
function sequenceSection(genomes: readonly Genome[]): Html {
  const areRenamed = genomes.some(({ name, reference }) => name !== reference);
  const rows = genomes.map((genome): Cell[] => [
    [genome.name],
    ...areRenamed ? [[genome.reference] as const] : [],
    countCell(genome.length),
    [`${genome.completeness.toFixed(1)}%`, genome.completeness],
    countCell(unknownBases(genome)),
    countCell(Math.round(genome.meanDepth)),
    [`${genome.identity.toFixed(1)}%`, genome.identity],
    countCell(genome.mixedSites.length),
  ]);
  const names = areRenamed ? ["Sequence", "Reference"] : ["Sequence"];
  const figures = ["Length", "Completeness", "N", "Mean depth", "Identity", "Mixed sites"];
  return markup`<h2>Sequences</h2>
${sortableTable("genomes", [...names, ...figures], rows)}
<p class="note">Completeness is the percentage of the reference's positions at which the sample is known, so
uncalled ends lower it even where they are trimmed. Identity is to the reference, without N.</p>`;
}

/** The table of mixed sites, by which a reader can spot contamination or a mixed infection. */
function mixedSiteSection(genomes: readonly Genome[], files: BrowserFiles | undefined): Html {
  const rows = genomes.flatMap(({ name, mixedSites }, index) =>
    mixedSites.map(({ position, major, minor, minorShare, depth }): Cell[] => [
      [name],
      [rangeLink(files, index, position), position],
      [major || "–"],
      [minor || "–"],
      [`${(100 * minorShare).toFixed(1)}%`, minorShare],
      countCell(depth),
    ])
  );
  const headings = [
    "Sequence",
    "Position",
    "Major allele",
    "Minor allele",
    "Minor frequency",
    "Depth",
  ];
  const note = rows.length === 0
    ? "No site has a second allele in at least 20% of the reads."
    : `A second allele has at least 20% of the reads at ${
      counted(rows.length, "site", formatCount)
    }. ` +
      "Many such sites suggest contamination, a mixed infection or a diverse population.";
  return markup`<h2>Mixed sites</h2>
${cappedTable("mixed", headings, rows)}
<p class="note">${note}</p>`;
}

/** The table of each gene's state, such as intact or truncated. False if there is no annotation. */
function geneSection(genomes: readonly Genome[]): Html | false {
  const table = geneVerdictTable(
    "genes",
    genomes.map(({ reference, genes }) => ({ name: reference, genes })),
  );
  return table && markup`<h2>Genes</h2>\n${table}`;
}

/** The differences of the genomes from their references, with effects if those are annotated. */
function changeSection(genomes: readonly Genome[]): Html {
  const isAnnotated = genomes.some(({ genes, differences }) =>
    genes.length > 0 || differences.some(({ effects }) => effects.length > 0)
  );
  const rows = genomes.flatMap(({ reference, differences }) =>
    differences.map((change): Cell[] => [
      [reference],
      countCell(change.position),
      [describeChange(change)],
      ...isAnnotated ? effectCells(change.effects) : [],
    ])
  );
  const headings = ["Reference", "Position", "Change", ...isAnnotated ? ["Gene", "Effect"] : []];
  return markup`<h2>Differences from the reference</h2>
${cappedTable("changes", headings, rows)}
<p class="note">The consensus has ${
    counted(rows.length, "difference", formatCount)
  }, in the coordinates of the reference.
${!isAnnotated && "To see effects on genes, use a GenBank, EMBL or GFF3 reference."}</p>`;
}
