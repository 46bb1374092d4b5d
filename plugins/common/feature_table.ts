/** The feature table that GenBank and EMBL share, as the INSDC defines it. */

import type { Feature, FeaturePart } from "../../src/model/reference.ts";

/** Where a feature's key starts in a line. */
const KEY_COLUMN = 5;
/** The qualifiers that may name a feature, the best first. Plasmid editors write `label`. */
const NAMING = ["gene", "label", "standard_name", "product", "locus_tag", "note"];

/** Takes the lines of one record's table. A feature that cannot be placed on it is left out. */
export function parseFeatureTable(lines: readonly string[]): Feature[] {
  const entries: string[][] = [];
  for (const line of lines) {
    const text = line.slice(KEY_COLUMN);
    if (/^\S/.test(text)) entries.push([]);
    entries.at(-1)?.push(text.trim());
  }
  return entries.flatMap((entry) => featureOf(entry.join("\n")) ?? []);
}

function featureOf(entry: string): Feature | undefined {
  const [, type, location] = /^(\S+)([^/]*)/.exec(entry)!;
  const parts = partsOf(location.replace(/[\s<>]/g, ""));
  if (type === "source" || parts === undefined) return;
  const qualifiers = new Map<string, string>();
  for (const [, key, quoted, bare] of entry.matchAll(/\n\/(\w+)=(?:"((?:[^"]|"")*)"|(.*))/g)) {
    if (!qualifiers.has(key)) {
      qualifiers.set(key, (quoted ?? bare).replaceAll("\n", " ").replaceAll('""', '"'));
    }
  }
  // The gene of a mature peptide is that of the whole polyprotein.
  const naming = type === "mat_peptide" ? ["product", ...NAMING] : NAMING;
  return {
    type,
    name: naming.map((key) => qualifiers.get(key)).find(Boolean) ?? type,
    parts,
    phase: (Number(qualifiers.get("codon_start")) || 1) - 1,
    geneticCode: Number(qualifiers.get("transl_table")) || undefined,
  };
}

function partsOf(location: string): FeaturePart[] | undefined {
  /** The parts within each bracket that is open, and whether it is that of a complement. */
  const open = [{ isComplement: false, parts: [] as FeaturePart[] }];
  for (const token of location.match(/\w+\(|[^,()]+|\)/g) ?? []) {
    const range = /^(\d+)(?:(?:\.\.|\^)(\d+))?$/.exec(token);
    if (range) {
      const [start, end] = [Number(range[1]), Number(range[2] ?? range[1])];
      // Some editors write a feature across the origin as one range.
      const ranges = start <= end ? [[start, end]] : [[start, Infinity], [1, end]];
      open.at(-1)!.parts.push(...ranges.map(([start, end]) => ({ start, end, reverse: false })));
    } else if (token.endsWith("(")) open.push({ isComplement: token === "complement(", parts: [] });
    else if (token === ")" && open.length > 1) {
      const { isComplement, parts } = open.pop()!;
      const turned = parts.map((part) => ({ ...part, reverse: !part.reverse })).reverse();
      open.at(-1)!.parts.push(...isComplement ? turned : parts);
    } else return;
  }
  return open.length === 1 && open[0].parts.length > 0 ? open[0].parts : undefined;
}
