import type { Feature, FeaturePart } from "../../src/model/reference.ts";

/** One line of GFF3. */
export interface Row extends FeaturePart {
  readonly type: string;
  readonly phase: number;
  readonly attributes: ReadonlyMap<string, string>;
}

/** These are whole sequences, or are shown by their genes and coding sequences. */
const UNSHOWN =
  /^(region|chromosome|contig|databank_entry|source|exon|intron|mRNA|transcript|.*_codon)$/;

export function rowOf([, , type, start, end, , strand, phase, attributes = ""]: string[]): Row {
  const pairs = attributes.split(";").map((pair) => /^\s*([^=]*)=?(.*)/s.exec(pair)!);
  return {
    type: type.startsWith("mature_protein_region") ? "mat_peptide" : type,
    start: Number(start),
    end: Number(end),
    reverse: strand === "-",
    phase: Number(phase) || 0,
    attributes: new Map(pairs.map(([, key, value]) => [key, value])),
  };
}

/** The features of the rows of one sequence. The CDS rows of one transcript are one feature. */
export function featuresOf(rows: readonly Row[], length: number): Feature[] {
  const byId = new Map(rows.map((row) => [row.attributes.get("ID"), row]));
  const parentOf = ({ attributes }: Row): Row | undefined =>
    attributes.has("Parent") ? byId.get(attributes.get("Parent")!.split(",")[0]) : undefined;
  const groups = new Map<string | Row, Row[]>();
  for (const row of rows.filter(({ type }) => !UNSHOWN.test(type))) {
    // The coding sequences of a gene without transcripts differ by their IDs.
    const isOfTranscript = row.type === "CDS" && /RNA|transcript/.test(parentOf(row)?.type ?? "");
    const keys = isOfTranscript
      ? row.attributes.get("Parent")!.split(",").map((parent) => `CDS of ${parent}`)
      : [row.attributes.get("ID") ?? (row.type === "CDS" && row.attributes.get("Parent") || row)];
    for (const key of keys) groups.set(key, [...groups.get(key) ?? [], row]);
  }
  return [...groups.values()].map((group) => {
    const [first] = group.sort((a, b) => (a.start - b.start) * (a.reverse ? -1 : 1));
    const parent = parentOf(first);
    const lineage = [parent && parentOf(parent), parent, first];
    const naming = first.type === "mat_peptide" ? [first.attributes.get("product")] : [];
    for (const key of ["gene", "gene_name", "Name", "product", "locus_tag", "ID"]) {
      naming.push(...lineage.map((row) => row?.attributes.get(key)));
    }
    return {
      type: first.type,
      name: unescaped(naming.find(Boolean) ?? first.type),
      parts: group.flatMap((row) => aroundOrigin(row, length)),
      phase: first.phase,
      geneticCode: Number(first.attributes.get("transl_table")) || undefined,
    };
  });
}

/** On a circle, GFF3 counts on past the origin. */
function aroundOrigin({ start, end, reverse }: Row, length: number): FeaturePart[] {
  if (end <= length) return [{ start, end, reverse }];
  const parts = [{ start, end: length, reverse }, {
    start: Math.max(1, start - length),
    end: end - length,
    reverse,
  }];
  return reverse ? parts.reverse() : parts;
}

export function unescaped(text: string): string {
  return text.replace(/%([0-7][\dA-F])/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
}
