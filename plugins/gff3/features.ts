import type { Feature } from "../../src/model/reference.ts";
import { translationRules } from "../common/coding_qualifiers.ts";
import { groupRows, inReadingOrder, phasedParts } from "./join_rows.ts";
import { attributeOf, parentsOf, type Row } from "./rows.ts";

/** Types that are skipped: whole sequences, and parts that their gene or CDS already represents. */
const UNSHOWN =
  /^(region|chromosome|contig|databank_entry|source|exon|intron|mRNA|transcript|.*_codon)$/;
/** The attributes that can name a feature, in order of preference. */
const NAMING = ["gene", "gene_name", "Name", "name", "product", "locus_tag", "ID"];

/** The features made from the rows of one sequence. `circumference` is 0 if it is linear. */
export function featuresOf(rows: readonly Row[], circumference: number): Feature[] {
  const byId = new Map(rows.map((row) => [row.attributes.get("ID"), row]));
  byId.delete(undefined);
  const isTranscript = (id: string): boolean => /RNA|transcript/.test(byId.get(id)?.type ?? "");
  const shown = rows.filter(({ type }) => !UNSHOWN.test(type));
  return groupRows(shown, isTranscript).map((group) => {
    const ordered = inReadingOrder(group.rows, circumference);
    const parent = byId.get(group.parent);
    // A polycistronic transcript has several genes, and each CDS names its own.
    const gene = byId.get(ordered[0].attributes.get("Derives_from")) ??
      (parent && byId.get(parentsOf(parent).at(0)));
    // An operon above a gene does not name it.
    const ancestors = [gene?.type === "operon" ? undefined : gene, parent];
    return featureOf(ordered, ancestors.filter((row) => row !== undefined));
  });
}

/** Combines rows into one feature. Its name and pseudogene status may come from its `ancestors`. */
function featureOf(rows: readonly Row[], ancestors: readonly Row[]): Feature {
  const [first] = rows;
  const { type } = first;
  const lineage = [...ancestors, first];
  const own = (key: string): string | undefined =>
    rows.map((row) => attributeOf(row, key)).find(Boolean);
  // The gene of a mature peptide is that of the whole polyprotein.
  const naming = type === "mat_peptide" ? [own("product"), own("Name")] : [];
  for (const key of NAMING) naming.push(...lineage.map((row) => attributeOf(row, key)));
  const exceptions = new Set(rows.map((row) => attributeOf(row, "transl_except")));
  const rules = translationRules(own("transl_table"), [...exceptions].join(""));
  const isReversed = rows.some(({ start, end }) => start > end);
  return {
    type,
    name: naming.find(Boolean) ?? type,
    parts: isReversed
      ? []
      : type === "CDS"
      ? phasedParts(rows)
      : rows.map(({ start, end, reverse }) => ({ start, end, reverse })),
    ...rules,
    phase: first.phase ?? 0,
    product: own("product"),
    id: own("protein_id") ?? own("ID") ?? own("Parent"),
    lacksStart: first.attributes.has(first.reverse ? "end_range" : "start_range"),
    isPseudo: lineage.some(isPseudogene),
    problem: isReversed ? "its start is past its end" : rules.problem,
  };
}

function isPseudogene({ type, attributes }: Row): boolean {
  return type.startsWith("pseudogen") || attributes.has("pseudogene") ||
    /^(true)?$/i.test(attributes.get("pseudo") ?? "false");
}
