/** The elements of BLAST XML and XML2 that are read. All others are ignored. */

/** The meaning of a container: an element that holds other elements. */
export type Role = "report" | "query" | "hit" | "description" | "hsp" | "other";

export const CONTAINER_ROLES: ReadonlyMap<string, Role> = new Map<string, Role>([
  ["BlastOutput", "report"],
  ["Report", "report"],
  ["Iteration", "query"],
  ["Search", "query"],
  ["Hit", "hit"],
  ["HitDescr", "description"],
  ["Hsp", "hsp"],
]);

/** The numbers of the fields: the text elements whose values are read. */
export const IGNORED = 0;
export const PROGRAM = 1;
export const ID = 2;
export const TITLE = 3;
export const LENGTH = 4;
export const BIT_SCORE = 5;
export const SCORE = 6;
export const EVALUE = 7;
export const QUERY_FROM = 8;
export const QUERY_TO = 9;
export const SUBJECT_FROM = 10;
export const SUBJECT_TO = 11;
export const SUBJECT_STRAND = 12;
export const QUERY_ROW = 13;
export const SUBJECT_ROW = 14;
export const ACCESSION = 15;
export const QUERY_FRAME = 16;
export const VERSION = 17;

/**
 * The element names of each field above. The container shows whether it is the query's or the
 * hit's.
 */
export const FIELD_ELEMENTS: readonly (readonly string[])[] = [
  [],
  ["BlastOutput_program", "program"],
  ["BlastOutput_query-ID", "Iteration_query-ID", "Hit_id", "query-id", "id"],
  ["BlastOutput_query-def", "Iteration_query-def", "Hit_def", "query-title", "title"],
  ["BlastOutput_query-len", "Iteration_query-len", "Hit_len", "query-len", "len"],
  ["Hsp_bit-score", "bit-score"],
  ["Hsp_score", "score"],
  ["Hsp_evalue", "evalue"],
  ["Hsp_query-from", "query-from"],
  ["Hsp_query-to", "query-to"],
  ["Hsp_hit-from", "hit-from"],
  ["Hsp_hit-to", "hit-to"],
  ["Hsp_hit-frame", "hit-frame", "hit-strand"],
  ["Hsp_qseq", "qseq"],
  ["Hsp_hseq", "hseq"],
  ["Hit_accession", "accession"],
  ["Hsp_query-frame", "query-frame"],
  ["BlastOutput_version"],
];

export const FIELD_OF_ELEMENT: ReadonlyMap<string, number> = new Map(
  FIELD_ELEMENTS.flatMap((names, field) => names.map((name) => [name, field] as const)),
);
