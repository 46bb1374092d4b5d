import { type Hsp, type QueryHits, SIGNIFICANT_EVALUE } from "../../src/model/hsp.ts";
import type { HitsReaderOptions } from "../../src/model/reader.ts";
import { firstWord } from "../common/names.ts";
import { checkHspCount } from "../common/refusals.ts";
import type { Cells } from "./cells.ts";
import { ABSENT } from "./layout.ts";
import type { RowReader } from "./row_reader.ts";

interface OpenQuery extends QueryHits {
  name: string;
  length: number | undefined;
  readonly hsps: Hsp[];
  skipped: number;
}

/** Groups consecutive table rows into queries. */
export class QueryGrouper {
  lastComplete: string | undefined;
  readonly #minLengthOf: HitsReaderOptions["minLength"];
  #finished: QueryHits[] = [];
  #query: OpenQuery | undefined;
  /** The raw query name cell of the current query, once it has a row. */
  #nameCell: Uint8Array | undefined;
  #minLength = 0;

  constructor(minLength: HitsReaderOptions["minLength"]) {
    this.#minLengthOf = minLength;
  }

  /** Starts a query that a comment names. It may have no rows. */
  announce(name: string): void {
    this.#start(name, false);
  }

  /**
   * Adds a row to its query. A short, insignificant HSP is only counted, which saves parsing it.
   */
  addRow(rows: RowReader, cells: Cells): void {
    const { queryName, queryLength } = rows.layout;
    const isSameQuery = this.#nameCell !== undefined &&
      (queryName === ABSENT || cells.equals(queryName, this.#nameCell)) &&
      (queryLength === ABSENT || rows.queryLength() === this.#query!.length);
    if (!isSameQuery) this.#startAtRow(rows, cells);
    const query = this.#query!;
    const length = rows.quickLength();
    // If the table lacks the query length, the row's query end is a lower bound on it.
    const isShort = length < this.#minLength || length < this.#minLengthOf(rows.queryEnd());
    if (isShort && !(rows.evalue()! <= SIGNIFICANT_EVALUE)) query.skipped++;
    else checkHspCount(query.hsps.push(rows.hsp()), query.name);
  }

  finish(): void {
    if (this.#query) this.#finished.push(this.#query);
    this.lastComplete = this.#query?.name;
    this.#query = this.#nameCell = undefined;
  }

  take(): QueryHits[] {
    const finished = this.#finished;
    this.#finished = [];
    return finished;
  }

  #start(name: string, mayRunTogether: boolean): void {
    this.finish();
    this.#query = { name, length: undefined, hsps: [], skipped: 0, mayRunTogether };
  }

  /** Starts a query at its first row, unless a comment has already announced that query. */
  #startAtRow(rows: RowReader, cells: Cells): void {
    const { queryName } = rows.layout;
    const announced = this.#nameCell === undefined ? this.#query?.name : undefined;
    if (queryName !== ABSENT) {
      const name = firstWord(cells.text(queryName));
      // The comment may have a wrapper (lcl|) that the rows lack, or the real name where they have
      // Query_1.
      const isAnnounced = announced !== undefined &&
        (announced === name || announced.includes(`|${name}`) || /^Query_\d+$/.test(name));
      if (!isAnnounced) this.#start(name, true);
    } else if (announced === undefined) this.#start(this.#query!.name, true);
    this.#nameCell = queryName === ABSENT ? new Uint8Array(0) : cells.copy(queryName);
    this.#query!.length = rows.queryLength();
    this.#minLength = this.#minLengthOf(this.#query!.length);
  }
}
