/**
 * The names under which the effects of changes on genes are reported. A feature is an annotated
 * coding sequence (CDS) or mature peptide, and its `parts` are its ranges on the reference.
 */

import type { GeneName } from "../model/effect.ts";
import type { Feature } from "../model/reference.ts";

/**
 * Names each CDS, and its protein too where a gene has several. A CDS that repeats another one's
 * name and location, as for two transcripts that differ only outside it, is left out.
 */
export function nameProteins(features: readonly Feature[]): Map<Feature, GeneName> {
  const names = new Map<Feature, GeneName>();
  for (const [gene, all] of Map.groupBy(features, ({ name }) => name)) {
    const distinct = [...Map.groupBy(all, locationOf).values()].map(([first]) => first);
    // Use the first kind of label that every protein of the gene has, and no two share.
    const labels = [({ product }: Feature) => product, ({ id }: Feature) => id, locationOf]
      .map((labelOf) => distinct.map(labelOf))
      .find((labels) => labels.every(Boolean) && new Set(labels).size === labels.length)!;
    distinct.forEach((feature, i) =>
      names.set(feature, distinct.length === 1 ? { gene } : { gene, protein: labels[i] })
    );
  }
  return names;
}

/** A feature's location as text, which names it where its product and ID do not. */
function locationOf({ parts, phase }: Feature): string {
  const ranges = parts.map(({ start, end, reverse }) =>
    reverse ? `${end}-${start}` : `${start}-${end}`
  );
  return ranges.join(",") + (phase ? ` phase ${phase}` : "");
}
