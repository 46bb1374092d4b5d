import type { FeaturePart } from "../../src/model/reference.ts";

/** One feature line of GFF3. */
export interface Row extends FeaturePart {
  readonly type: string;
  readonly phase: number | undefined;
  /** The values are still escaped, so that a list can be split at its commas. */
  readonly attributes: ReadonlyMap<string, string>;
}

/** Sequence Ontology terms and accessions, and their INSDC keys. */
const TRANSLATED_TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(CDS|SO:0000316)$/i, "CDS"],
  [/^(mature_protein_region|mature_polypeptide|SO:0000419)/, "mat_peptide"],
];
/** A line whose tabs an editor has turned into spaces. */
const SPACED = /^(\S+)\s+(.+?)\s+(\S+)\s+(\d+)\s+(\d+)\s+(\S+)\s+([-+.?])\s+([012.])(?:\s+(.*))?$/;

/** The columns of a line, if it has a start and an end. */
export function columnsOf(line: string): string[] | undefined {
  const columns = line.split("\t").map((column) => column.trim());
  const isPlaced = columns.length >= 7 && /^\d+$/.test(columns[3]) && /^\d+$/.test(columns[4]);
  return isPlaced ? columns : SPACED.exec(line)?.slice(1);
}

export function rowOf(columns: readonly string[]): Row {
  const [, , type, start, end, , strand, phase = "", attributes = ""] = columns;
  // A spreadsheet quotes a cell that has a comma or a semicolon.
  const pairs = attributes.replace(/^"(.*)"$/, "$1").split(";")
    .map((pair) => /^\s*([^=]*)=?(.*)/s.exec(pair)!);
  return {
    type: TRANSLATED_TYPES.find(([pattern]) => pattern.test(type))?.[1] ?? type,
    start: Number(start),
    end: Number(end),
    reverse: strand === "-",
    phase: /^[012]$/.test(phase) ? Number(phase) : undefined,
    attributes: new Map(pairs.map(([, key, value]) => [key, value])),
  };
}

export function attributeOf(row: Row | undefined, key: string): string | undefined {
  const value = row?.attributes.get(key);
  return value ? unescaped(value) : undefined;
}

export function parentsOf({ attributes }: Row): string[] {
  return attributes.get("Parent")?.split(",") ?? [];
}

export function unescaped(text: string): string {
  return text.replace(/%([0-7][\dA-F])/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
}
