import { counted } from "../../model/counted.ts";
import { type Effect, geneLabel } from "../../model/effect.ts";
import {
  type ClipSite,
  clipSitesIn,
  type Difference,
  differencesIn,
} from "../../pileup/differences.ts";
import { browserLink } from "./browser.ts";
import type { BrowserFiles, ReportSequences } from "./browser_data.ts";
import { describeChange, describeEffect } from "./changes.ts";
import { type AnnotatedSequences, GeneEffects } from "./gene_effects.ts";
import { geneVerdictTable } from "./gene_verdicts.ts";
import { formatCount, formatShare, type Html, markup } from "./html.ts";
import { MAX_PILED_POSITIONS, type ReadPile } from "./read_pile.ts";
import { type Cell, sortableTable } from "./table.ts";

/** Enough for a virus that differs at a fifth of its bases. */
const MAX_FIRM = 2000;
const MAX_OTHERS = 200;
/** So few bases on each side that the browser shows their letters. */
const FLANK = 40;
/** So many reads do not agree on one error, however poor each is. */
const MANY_READS = 8;

/** The places where most reads differ from the reference, and those where many are clipped. */
export function differencesSection(
  { pileup, isEmpty }: ReadPile,
  sequences: ReportSequences,
  files: BrowserFiles | undefined,
  title: string,
): Html | undefined {
  if (isEmpty) return;
  const heading = markup`<h2>${title}</h2>`;
  if (pileup === undefined) {
    return markup`${heading}<p>None are listed, as the reads cover over ${
      formatCount(MAX_PILED_POSITIONS)
    } bases.
Use a variant caller, such as bcftools.</p>`;
  }
  const known: AnnotatedSequences = {
    names: sequences.names,
    lengths: sequences.lengths,
    circles: sequences.circles,
    features: sequences.features,
    bases: (index, start, end) =>
      sequences.bases(index, start, end) ?? files?.basesOf(index).subarray(start - 1, end),
  };
  if (files === undefined && sequences.bases(0, 1, 1) === undefined) {
    return markup`${heading}<p>To have them listed for a run of this size, give the reference with its bases.</p>`;
  }
  const [firm, doubtful] = [new Listing<Difference>(MAX_FIRM), new Listing<Difference>(MAX_OTHERS)];
  // Effects depend on all differences of a gene, also on those that are not listed.
  const [allFirm, allDoubtful]: Difference[][] = [[], []];
  for (const one of differencesIn(pileup, known)) {
    (isFirm(one) ? firm : doubtful).add(one);
    if (known.features.has(one.reference)) (isFirm(one) ? allFirm : allDoubtful).push(one);
  }
  const clips = new Listing<ClipSite>(MAX_OTHERS);
  for (const site of clipSitesIn(pileup, sequences.lengths)) clips.add(site);

  const placeOf = ({ reference, position }: Difference | ClipSite): Cell[] => {
    const window = `${Math.max(1, position - FLANK)}-${position + FLANK}`;
    const shown = formatCount(position);
    return [[sequences.names[reference]], [
      files ? browserLink(`${files.nameOf(reference)}:${window}`, shown) : shown,
      position,
    ]];
  };
  const effects = known.features.size > 0
    ? new GeneEffects(known, pileup, allFirm, allDoubtful)
    : undefined;
  const genesOf = (one: Difference): Cell[] => effects ? geneCells(effects.of(one)) : [];
  const genes = effects ? ["Gene", "Effect"] : [];
  const verdicts = geneVerdictTable("verdicts", effects?.verdicts ?? []);
  const start = (
    one: Difference,
  ): Cell[] => [...placeOf(one), [describeChange(one)], ...genesOf(one), ...countsOf(one)];
  const headings = ["Reference", "Position", "Change", ...genes, "Reads", "Depth"];
  return markup`${heading}
${
    firm.table(
      "differences",
      [...headings, "Share"],
      (one) => [...start(one), [formatShare(one.reads, one.depth), one.reads / one.depth]],
    )
  }
<p class="note">Most reads, and at least two good ones, have the same change at ${firm.extent()}.
This is no variant caller: it counts reads, and does not weigh MAPQ.</p>
${verdicts && markup`<h3>Genes that the reads cover</h3>${verdicts}`}
${
    doubtful.count > 0 && markup`<h3>Doubtful differences</h3>
${
      doubtful.table(
        "doubtful",
        [...headings, "Why doubtful"],
        (one) => [...start(one), [doubtOf(one)]],
      )
    }
<p class="note">Set apart: ${doubtful.extent()}. Look at the reads, or sequence again.</p>`
  }
${
    clips.count > 0 && markup`<h3>Where many reads break off</h3>
${
      clips.table(
        "clips",
        ["Reference", "Position", "Unaligned bases", "Reads", "Depth"],
        (site) => [...placeOf(site), [`${site.side} it`], ...countsOf(site)],
      )
    }
<p class="note">At ${clips.extent()}, reads go on with bases that the reference lacks there. That is the sign of an
insertion or a rearrangement, or of a primer's tail.</p>`
  }`;
}

function isFirm({ reads, weight }: Difference): boolean {
  return weight >= 2 || reads >= MANY_READS;
}

function doubtOf({ reads, weight }: Difference): string {
  return weight === 0
    ? "low quality or a noisy end"
    : reads === 1
    ? "only one read"
    : "only one good read";
}

function countsOf({ reads, depth }: Difference | ClipSite): Cell[] {
  return [[formatCount(reads), reads], [formatCount(depth), depth]];
}

function geneCells(effects: readonly Effect[]): Cell[] {
  return [[effects.map(geneLabel).join("; ")], [effects.map(describeEffect).join("; ")]];
}

/** Keeps the places with the most reads, and of those the most good ones. */
class Listing<Item extends Difference | ClipSite> {
  count = 0;
  #items: Item[] = [];
  readonly #most: number;

  constructor(most: number) {
    this.#most = most;
  }

  add(item: Item): void {
    this.count++;
    if (this.#items.push(item) > 2 * this.#most) this.#items = this.items();
  }

  /** In the order of the sequences. */
  items(): Item[] {
    const rank = (item: Item): number => item.reads + ("weight" in item ? item.weight : 0);
    return this.#items.toSorted((a, b) => rank(b) - rank(a)).slice(0, this.#most)
      .sort((a, b) => a.reference - b.reference || a.position - b.position);
  }

  table(id: string, headings: readonly string[], rowOf: (item: Item) => Cell[]): Html | false {
    return this.count > 0 && sortableTable(id, headings, this.items().map(rowOf));
  }

  extent(): string {
    const cut = this.count > this.#most
      ? `, of which the ${formatCount(this.#most)} with the most reads are listed`
      : "";
    return counted(this.count, "place", formatCount) + cut;
  }
}
