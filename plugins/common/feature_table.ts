/** The feature table that GenBank and EMBL share, as the INSDC defines it. */

import type { Feature } from "../../src/model/reference.ts";
import { translationRules } from "./coding_qualifiers.ts";
import { parseLocation } from "./locations.ts";

/**
 * A feature key starts in column 6 and all else in column 22, so a key is indented less than this.
 */
const MAX_KEY_INDENT = 12;
/**
 * The qualifiers that can name a feature, in order of preference. Plasmid editors write `label`.
 */
const NAMING = ["gene", "label", "standard_name", "product", "locus_tag", "note"];

/** Parses the lines of one record's feature table. */
export function parseFeatureTable(lines: readonly string[]): Feature[] {
  const entries: string[][] = [];
  for (const line of lines) {
    const text = line.replace(/^FT/, "  ").replaceAll("\t", "        ");
    const indent = text.search(/\S/);
    if (indent < 0) continue;
    if (indent <= MAX_KEY_INDENT && text[indent] !== "/") entries.push([]);
    entries.at(-1)?.push(text.trim());
  }
  return withInheritedPseudo(entries.flatMap((entry) => featureOf(entry.join("\n")) ?? []));
}

/** Parses one entry: its key, location and qualifiers. The `source` feature is skipped. */
function featureOf(entry: string): Feature | undefined {
  const [, type, location] = /^(\S+)([^/]*)/.exec(entry)!;
  if (type === "source") return;
  const qualifiers = qualifiersOf(entry);
  const first = (key: string): string | undefined => qualifiers.get(key)?.[0];
  // The gene of a mature peptide is that of the whole polyprotein.
  const naming = type === "mat_peptide" ? ["product", ...NAMING] : NAMING;
  const rules = translationRules(first("transl_table"), qualifiers.get("transl_except")?.join(""));
  const phase = ["1", "2", "3"].indexOf(first("codon_start") ?? "1");
  const { problem, ...place } = parseLocation(location);
  return {
    type,
    name: naming.map(first).find(Boolean) ?? type,
    ...place,
    ...rules,
    phase: Math.max(0, phase),
    product: first("product"),
    id: first("protein_id") ?? first("locus_tag"),
    isPseudo: qualifiers.has("pseudo") || qualifiers.has("pseudogene"),
    translation: qualifiers.has("exception") ? first("translation")?.replace(/\s/g, "") : undefined,
    problem: problem ?? rules.problem ??
      (phase < 0 ? "its codon_start is not 1, 2 or 3" : undefined),
  };
}

/** The values of each qualifier. A value may be quoted, absent, or continued on further lines. */
function qualifiersOf(entry: string): Map<string, string[]> {
  const qualifiers = new Map<string, string[]>();
  const pattern = /\n\/(\w+)(?:=(?:"([^"]*(?:""[^"]*)*)"|(.*(?:\n[^/].*)*)))?/g;
  for (const [, key, quoted, bare = ""] of entry.matchAll(pattern)) {
    if (!qualifiers.has(key)) qualifiers.set(key, []);
    qualifiers.get(key)!.push((quoted ?? bare).replaceAll("\n", " ").replaceAll('""', '"'));
  }
  return qualifiers;
}

/** A record may mark only the gene as a pseudogene, and not the CDS within it. */
function withInheritedPseudo(features: Feature[]): Feature[] {
  const pseudogenes = Map.groupBy(
    features.filter(({ type, isPseudo }) => type === "gene" && isPseudo),
    ({ name }) => name,
  );
  return features.map((feature) => {
    const [own] = feature.parts;
    const isWithin = own &&
      pseudogenes.get(feature.name)?.some(({ parts }) =>
        parts.some(({ start, end, reverse }) =>
          reverse === own.reverse && start <= own.start && own.end <= end
        )
      );
    return isWithin ? { ...feature, isPseudo: true } : feature;
  });
}
