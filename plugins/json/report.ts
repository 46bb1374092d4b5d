import { encodeText } from "../../src/model/util/ascii.ts";
import type { Hsp, QueryHits, Subject } from "../../src/model/hsp.ts";
import { descriptionIn, firstWord, headerName, NO_TITLE } from "../common/names.ts";
import { orientedHsp } from "../common/oriented_hsp.ts";
import { residueSearchOf } from "../common/programs.ts";
import { residueHsp } from "../common/residue_hsp.ts";

type JsonObject = Record<string, unknown>;

/** The queries of one parsed BLAST JSON report. Throws a TypeError if its structure is wrong. */
export function queriesOfReport(wrapper: JsonObject): QueryHits[] {
  const report = objectAt(wrapper, "report");
  const isOfResidues = residueSearchOf(optional(report, "program", "string") ?? "") !== undefined;
  const results = objectAt(report, "results");
  // With -subject, and in PSI-BLAST, the report has an array of searches instead of one.
  const searches = "search" in results ? [objectAt(results, "search")] : [
    ...listAt(results, "bl2seq"),
    ...listAt(results, "iterations").map((round) => objectAt(round, "search")),
  ];
  if (searches.length === 0) throw new TypeError("a report has no search");
  return searches.map((search) => ({
    ...sequenceOf(search, "query_id", "query_title"),
    length: optional(search, "query_len", "number"),
    hsps: listAt(search, "hits").flatMap((hit) => hspsOfHit(hit, isOfResidues)),
  }));
}

/**
 * The HSPs on one subject. If it lists several identical database sequences, the first names it.
 */
function hspsOfHit(hit: JsonObject, isOfResidues: boolean): Hsp[] {
  const [description = {}] = listAt(hit, "description");
  const subject = {
    ...sequenceOf(description, "id", "title"),
    length: optional(hit, "len", "number"),
  };
  return listAt(hit, "hsps").map((hsp) => {
    const written = {
      subject,
      queryFrom: required(hsp, "query_from", "number"),
      queryTo: required(hsp, "query_to", "number"),
      subjectFrom: required(hsp, "hit_from", "number"),
      subjectTo: required(hsp, "hit_to", "number"),
      isMarkedMinus: hsp.hit_strand === "Minus" || Number(hsp.hit_frame) < 0,
      alignment: {
        query: encodeText(required(hsp, "qseq", "string")),
        subject: encodeText(required(hsp, "hseq", "string")),
      },
      score: optional(hsp, "score", "number"),
      bitScore: optional(hsp, "bit_score", "number"),
      evalue: optional(hsp, "evalue", "number"),
    };
    return isOfResidues ? residueHsp(written, Number(hsp.query_frame) < 0) : orientedHsp(written);
  });
}

interface Types {
  string: string;
  number: number;
  object: JsonObject;
}

/** The value of a member. Throws a TypeError if it is missing or not of this type. */
function required<Type extends keyof Types>(
  owner: JsonObject,
  key: string,
  type: Type,
): Types[Type] {
  const value = owner[key];
  const found: string = typeof value;
  if (found !== type || value === null) {
    throw new TypeError(`"${key}" is missing, or is not of type ${type}`);
  }
  return value as Types[Type];
}

function optional<Type extends keyof Types>(
  owner: JsonObject,
  key: string,
  type: Type,
): Types[Type] | undefined {
  return key in owner ? required(owner, key, type) : undefined;
}

function objectAt(owner: JsonObject, key: string): JsonObject {
  return required(owner, key, "object");
}

function listAt(owner: JsonObject, key: string): JsonObject[] {
  const list = owner[key] ?? [];
  if (!Array.isArray(list)) throw new TypeError(`"${key}" is not an array`);
  return list;
}

/** The name and description of a query or subject, from its ID and title members. */
function sequenceOf(owner: JsonObject, idKey: string, titleKey: string): Subject {
  const [id, title] = [idKey, titleKey].map((key) => optional(owner, key, "string") ?? "");
  const { name, otherName } = headerName(
    firstWord(id),
    NO_TITLE.test(title) ? "" : firstWord(title),
  );
  return { name, otherName, description: descriptionIn(title, name) };
}
