import { InputError } from "../../src/model/errors.ts";
import type { Hsp, QueryHits, Subject } from "../../src/model/hsp.ts";
import { firstWord, type Naming } from "../common/names.ts";
import { brokenInput, checkHspCount, checkProgram } from "../common/refusals.ts";
import { HspBlock } from "./hsp_block.ts";

export const PROGRAM_LINE = /^(\w*BLAST\w*) \d+\.\d+/;
const LENGTH_LINE = /^\s*(?:Length ?= ?([\d,]+)|\(([\d,]+) letters\))\s*$/;
/** BLAST+ breaks a query's header after this many characters, even inside its name. */
const QUERY_LINE_WIDTH = 68;
/** Lines of a header that can hold a part of a name that SAM allows. */
const MAX_NAME_LINES = 8;

/** Follows the lines of pairwise text and builds the hits of each query. */
export class PairwiseParser {
  #finished: QueryHits[] = [];
  #lineNumber = 0;
  #lastComplete: string | undefined;
  /** A query's or a subject's header, until its length ends it. */
  #header: { isQuery: boolean; lines: string[] } | undefined;
  #query: QueryHits & { hsps: Hsp[] } | undefined;
  #subject: Subject | undefined;
  #block: HspBlock | undefined;
  #announcesHits = false;
  #isFooterDue = false;

  addLine(line: string): void {
    this.#lineNumber++;
    if (this.#header) return this.#continueHeader(line);
    if (line === "") return;
    const block = HspBlock.startingAt(line);
    if (block) {
      this.#finishBlock();
      this.#block = block;
    } else if (line.startsWith("Query=")) {
      this.#finishQuery();
      this.#header = { isQuery: true, lines: [line.slice("Query=".length).trim()] };
    } else if (line[0] === ">" || line.startsWith("Subject=")) {
      this.#finishBlock();
      this.#header = { isQuery: false, lines: [line.replace(/^(>|Subject=)/, "")] };
    } else if (PROGRAM_LINE.test(line)) {
      this.#finishQuery();
      checkProgram(firstWord(line));
      this.#isFooterDue = true;
    } else if (/^(Matrix|RID):/.test(line)) {
      // The web service, which gives a request ID, may leave the footer out.
      this.#isFooterDue = false;
    } else if (line.startsWith("Sequences producing")) this.#announcesHits = true;
    else this.#block?.addLine(line);
  }

  finish(): void {
    if (this.#isFooterDue || this.#header) throw this.#broken("the text is truncated");
    this.#finishQuery();
  }

  take(): QueryHits[] {
    const finished = this.#finished;
    this.#finished = [];
    return finished;
  }

  #continueHeader(line: string): void {
    const { isQuery, lines } = this.#header!;
    const match = LENGTH_LINE.exec(line);
    if (match === null) {
      if (line.startsWith("Query=") || HspBlock.startingAt(line)) {
        throw this.#broken("a length is missing");
      }
      if (lines.length < MAX_NAME_LINES) lines.push(line.trim());
      return;
    }
    const length = Number((match[1] ?? match[2]).replaceAll(",", ""));
    if (isQuery) this.#query = { ...queryName(lines), length, hsps: [] };
    else this.#subject = { name: firstWord(lines[0]), length };
    this.#header = undefined;
  }

  #finishBlock(): void {
    if (this.#block === undefined) return;
    const hsp = this.#subject && this.#block.toHsp(this.#subject);
    if (!hsp || !this.#query) throw this.#broken("an alignment is truncated or damaged");
    checkHspCount(this.#query.hsps.push(hsp), this.#query.name);
    this.#block = undefined;
  }

  #finishQuery(): void {
    this.#finishBlock();
    const query = this.#query;
    if (query === undefined) return;
    if (this.#announcesHits && query.hsps.length === 0) {
      throw new InputError(
        `line ${this.#lineNumber}: hits are listed without pairwise alignments, as by -outfmt 1 ` +
          "to 4 or -num_alignments 0; search with -outfmt 5",
      );
    }
    this.#finished.push(query);
    this.#lastComplete = query.name;
    this.#query = this.#subject = undefined;
    this.#announcesHits = false;
  }

  #broken(problem: string): InputError {
    return brokenInput(`line ${this.#lineNumber}: ${problem}`, this.#lastComplete);
  }
}

/** A full line may end at the end of the name or inside it, so both are offered. */
function queryName(lines: readonly string[]): Naming {
  let name = "";
  let otherName: string | undefined;
  for (const line of lines) {
    if (line === "") break;
    otherName = name || undefined;
    name += firstWord(line);
    if (/\s/.test(line) || line.length < QUERY_LINE_WIDTH && !/[-,]$/.test(line)) break;
  }
  return { name, otherName };
}
