import { atQuery, InputError, quote } from "../../src/model/errors.ts";
import type { QueryRange } from "../../src/model/sam/hit.ts";
import { type Hsp, type QueryHits, SIGNIFICANT_EVALUE, type Subject } from "../../src/model/hsp.ts";
import { isLost } from "../../src/model/util/is_lost.ts";
import type { HitsReaderOptions } from "../../src/model/reader.ts";
import { descriptionIn, headerName, NO_TITLE } from "../common/names.ts";
import { orientedHsp } from "../common/oriented_hsp.ts";
import { residueSearchOf } from "../common/programs.ts";
import { brokenInput, checkHspCount } from "../common/refusals.ts";
import { residueHsp } from "../common/residue_hsp.ts";
import type { Fields } from "./fields.ts";
import type { XmlHandler } from "./scanner.ts";
import * as Field from "./vocabulary.ts";
import type { Role } from "./vocabulary.ts";

/** The name and length of a query or subject, collected from its elements. */
class Description {
  id = "";
  titleWord = "";
  /** The whole title, if the run needs descriptions. */
  title: string | undefined = undefined;
  /**
   * Under `-subject`, `Subject_N`: the only way to distinguish two sequences with the same header.
   */
  ordinal: string | undefined = undefined;
  length: number | undefined = undefined;

  get isNamed(): boolean {
    return this.id !== "" || this.titleWord !== "";
  }

  toSequence(): Subject {
    const { name, otherName } = headerName(this.id, this.titleWord);
    const description = this.title && descriptionIn(this.title, name);
    return { name, otherName: otherName ?? this.ordinal, length: this.length, description };
  }
}

interface OpenQuery extends QueryHits {
  readonly hsps: Hsp[];
  skipped: number;
  lost: number;
}

const PARENT_ROLE: Partial<Record<Role, Role>> = { query: "report", hit: "query", hsp: "hit" };
const REQUIRED_IN_HSP = [
  Field.QUERY_FROM,
  Field.QUERY_TO,
  Field.SUBJECT_FROM,
  Field.SUBJECT_TO,
  Field.QUERY_ROW,
  Field.SUBJECT_ROW,
];
const REQUIRED_BITS = REQUIRED_IN_HSP.reduce((bits, field) => bits | 1 << field, 0);

/** Builds the hits of each query from the elements of BLAST XML or XML2. */
export class QueryBuilder implements XmlHandler {
  /** The name of the last query that was read completely. */
  lastComplete: string | undefined;
  isOfDiamond = false;
  readonly #options: HitsReaderOptions;
  #finished: QueryHits[] = [];
  /** The innermost open report, query, hit or HSP. */
  #level: Role | undefined;
  /** Old programs name their only query in the report's header. */
  #reportQuery = new Description();
  #queryDescription = new Description();
  #hitDescription = new Description();
  /**
   * The current query. It is held until another begins, since old `-subject` runs repeat the query
   * for each subject.
   */
  #query: OpenQuery | undefined;
  /** The query ranges of its significant HSPs that were skipped as too short. */
  readonly #dropped: QueryRange[] = [];
  #isQueryStarted = false;
  #minLength = 0;
  #subject: Subject | undefined;
  #isHspRead = false;
  #isOfResidues = false;

  constructor(options: HitsReaderOptions) {
    this.#options = options;
  }

  take(): QueryHits[] {
    const finished = this.#finished;
    this.#finished = [];
    return finished;
  }

  /** Handles a container's opening tag, and checks that it is within the right parent. */
  open(role: Role): void {
    if (role === "other" || role === "description") return;
    if (this.#level !== PARENT_ROLE[role]) {
      const where = this.#level ? `directly inside a ${this.#level}` : "outside a report";
      throw this.broken(`the XML is truncated or badly nested: a ${role} starts ${where}`);
    }
    this.#level = role;
    if (role === "hsp") this.#isHspRead = false;
    else if (role === "hit") {
      this.#startQuery();
      this.#hitDescription = new Description();
      this.#subject = undefined;
    } else if (role === "query") {
      this.#queryDescription = new Description();
      this.#isQueryStarted = false;
    } else this.#reportQuery = new Description();
  }

  /**
   * Takes the text elements of a container: an HSP's values, or part of a sequence's description.
   */
  values(container: Role, fields: Fields): void {
    if (container === "hsp") this.#addHsp(fields);
    else if (container === "query") this.#describe(this.#queryDescription, fields);
    else if (container === "report") {
      if (fields.has(Field.PROGRAM)) {
        this.#isOfResidues = residueSearchOf(fields.text(Field.PROGRAM)) !== undefined;
      }
      if (fields.has(Field.VERSION)) {
        this.isOfDiamond = /^diamond/i.test(fields.text(Field.VERSION));
      }
      this.#describe(this.#reportQuery, fields);
    } else if (container !== "other") this.#describe(this.#hitDescription, fields);
  }

  close(role: Role): void {
    if (role === "other" || role === "description") return;
    this.#level = PARENT_ROLE[role];
    if (role === "hsp") {
      if (!this.#isHspRead) throw this.#error("an HSP is empty");
    } else if (role === "query") {
      // Old megablast ends with a nameless iteration that holds only statistics.
      if (this.#queryDescription.isNamed || this.#reportQuery.isNamed) this.#startQuery();
      this.lastComplete = this.#query?.name;
    } else if (role === "report") this.#finishQuery();
  }

  /**
   * If the HSP is too short to keep, counts it and returns true, without decoding its alignment.
   */
  skipsHsp(fields: Fields): boolean {
    if (!isComplete(fields) || fields.rawLength(Field.QUERY_ROW) >= this.#minLength) return false;
    if (fields.number(Field.EVALUE) <= SIGNIFICANT_EVALUE) {
      if (!this.#options.dropsSignificant) return false;
      const [from, to] = [fields.number(Field.QUERY_FROM), fields.number(Field.QUERY_TO)];
      this.#dropped.push({ queryStart: Math.min(from, to), queryEnd: Math.max(from, to) });
    }
    this.#query!.skipped++;
    return true;
  }

  broken(problem: string): Error {
    return brokenInput(problem, this.lastComplete);
  }

  /**
   * Fills in a description. The first name is kept; later ones are of identical database sequences.
   */
  #describe(description: Description, fields: Fields): void {
    description.id ||= fields.firstWord(Field.ID);
    description.titleWord ||= titleWordOf(fields);
    if (this.#options.needs.descriptions) {
      description.title ||= fields.text(Field.TITLE);
      description.ordinal ??= /^Subject_\d+$/.exec(fields.text(Field.ACCESSION))?.[0];
    }
    description.length ??= this.#optionalNumber(fields, Field.LENGTH);
  }

  /** Starts the current query once its name is known, unless it continues the previous one. */
  #startQuery(): void {
    if (this.#isQueryStarted) return;
    this.#isQueryStarted = true;
    const description = this.#queryDescription.isNamed ? this.#queryDescription : this.#reportQuery;
    // The later rounds of an old PSI-BLAST do not name their query again.
    if (!description.isNamed && this.#isOfResidues && this.#query) return;
    if (!description.isNamed) throw this.broken("a query has hits but no name");
    if (this.#reportQuery.isNamed) this.#reportQuery = new Description();
    const { name, otherName, length, description: rest } = description.toSequence();
    const held = this.#query;
    if (otherName !== undefined && held?.otherName === otherName && held.name === name) return;
    this.#finishQuery();
    this.#query = { name, otherName, length, description: rest, hsps: [], skipped: 0, lost: 0 };
    this.#minLength = this.#isOfResidues ? 0 : this.#options.minLength(length);
  }

  #finishQuery(): void {
    const query = this.#query;
    if (query === undefined) return;
    for (let range; (range = this.#dropped.pop());) if (isLost(range, query.hsps)) query.lost++;
    this.#finished.push(query);
    this.#query = undefined;
  }

  #addHsp(fields: Fields): void {
    const query = this.#query!;
    this.#isHspRead = true;
    if (this.skipsHsp(fields)) return;
    if (!isComplete(fields)) {
      const missing = REQUIRED_IN_HSP.find((field) => !fields.has(field))!;
      throw this.#error(`an HSP has no ${Field.FIELD_ELEMENTS[missing].at(-1)} element`);
    }
    checkHspCount(query.hsps.push(this.#readHsp(fields)), query.name);
  }

  /** Decodes and validates the fields of an HSP. */
  #readHsp(fields: Fields): Hsp {
    const written = {
      subject: this.#subject ??= this.#hitDescription.toSequence(),
      queryFrom: this.#number(fields, Field.QUERY_FROM),
      queryTo: this.#number(fields, Field.QUERY_TO),
      subjectFrom: this.#number(fields, Field.SUBJECT_FROM),
      subjectTo: this.#number(fields, Field.SUBJECT_TO),
      isMarkedMinus: isMinus(fields.text(Field.SUBJECT_STRAND)),
      alignment: { query: fields.row(Field.QUERY_ROW), subject: fields.row(Field.SUBJECT_ROW) },
      score: this.#optionalNumber(fields, Field.SCORE),
      bitScore: this.#optionalNumber(fields, Field.BIT_SCORE),
      evalue: this.#optionalNumber(fields, Field.EVALUE),
    };
    if (!this.#isOfResidues) return orientedHsp(written);
    try {
      return residueHsp(written, isMinus(fields.text(Field.QUERY_FRAME)));
    } catch (error) {
      throw atQuery(error, this.#query!);
    }
  }

  #number(fields: Fields, field: number): number {
    const value = fields.number(field);
    if (!Number.isNaN(value)) return value;
    const element = Field.FIELD_ELEMENTS[field].at(-1);
    throw this.broken(`the ${element} element contains ${quote(fields.text(field))}, not a number`);
  }

  #optionalNumber(fields: Fields, field: number): number | undefined {
    return fields.has(field) ? this.#number(fields, field) : undefined;
  }

  #error(problem: string): InputError {
    return new InputError(`query ${quote(this.#query!.name)}: ${problem}; the file is damaged`);
  }
}

function isComplete(fields: Fields): boolean {
  return (fields.present & REQUIRED_BITS) === REQUIRED_BITS;
}

function titleWordOf(fields: Fields): string {
  const word = fields.firstWord(Field.TITLE);
  return (word === "No" || word === "unnamed") && NO_TITLE.test(fields.text(Field.TITLE))
    ? ""
    : word;
}

function isMinus(strand: string): boolean {
  return strand[0] === "-" || strand === "Minus";
}
