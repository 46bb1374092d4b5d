import { InputError } from "../../src/model/errors.ts";
import type { Hsp, QueryHits, Subject } from "../../src/model/hsp.ts";
import { firstWord } from "../common/names.ts";
import { residueSearchOf } from "../common/programs.ts";
import { brokenInput, checkHspCount } from "../common/refusals.ts";
import { Header } from "./headers.ts";
import { HspBlock } from "./hsp_block.ts";

export const PROGRAM_LINE = /^([\w-]*BLAST\w*) \d+\.\d+/;
/** DIAMOND always starts with this line, whatever the search, and writes no footer. */
const DIAMOND_LINE = "BLASTP 2.3.0+";
const QUERY_START = /^Query(=| #\d+:)/;
const SUBJECT_START = /^(>|Subject=)/;
/** A row of the query-anchored formats (-outfmt 1 to 4), which starts with a sequence name. */
const ANCHORED_ROW = /^\S+ +\d+ +[A-Za-z.*-]+ +\d+ *$/;
/**
 * The start of the footer in NCBI's programs, BLAT and WU-BLAST. A missing footer means that the
 * file is truncated, except for output of the web service, which has a request ID (RID).
 */
const FOOTER_LINE = /^(Matrix:| {2}Database:|Parameters:)/;

/** A line-by-line parser of BLAST's pairwise text. It yields the HSPs of each query. */
export class PairwiseParser {
  #finished: QueryHits[] = [];
  #lineNumber = 0;
  #queryCount = 0;
  #lastComplete: string | undefined;
  #header: Header | undefined;
  #query: QueryHits & { hsps: Hsp[] } | undefined;
  #subject: Subject | undefined;
  /**
   * Set until the subject has an alignment. The web page lists identical subjects before theirs.
   */
  #isSubjectUnused = false;
  #block: HspBlock | undefined;
  #announcesHits = false;
  #isFooterDue = false;
  /** Old blastall has no footer after a query without hits. */
  #isOldProgram = false;
  #isOfResidues = false;

  /** Classifies a line by how it starts, and passes it to the current header or alignment. */
  addLine(line: string): void {
    this.#lineNumber++;
    if (this.#header) return this.#continueHeader(line);
    if (line === "") return;
    const block = HspBlock.startingAt(line);
    if (block) {
      this.#finishBlock();
      this.#block = block;
      this.#isSubjectUnused = false;
    } else if (QUERY_START.test(line)) {
      this.#finishQuery();
      this.#isFooterDue ||= this.#isOldProgram;
      this.#header = new Header(true);
      this.#continueHeader(line.replace(QUERY_START, ""));
    } else if (SUBJECT_START.test(line)) {
      this.#finishBlock();
      this.#header = new Header(false);
      this.#continueHeader(line.replace(SUBJECT_START, ""));
    } else if (PROGRAM_LINE.test(line)) {
      this.#finishQuery();
      this.#setProgram(line);
      this.#isFooterDue = line !== DIAMOND_LINE;
      this.#isOldProgram = !line.includes("+");
    } else if (line.startsWith("RID:")) this.#isFooterDue = this.#isOldProgram = false;
    else if (FOOTER_LINE.test(line)) this.#isFooterDue = false;
    else if (this.#block) this.#block.addLine(line);
    else if (line.startsWith("Program:")) this.#setProgram(line.slice("Program:".length));
    else if (line.startsWith("Sequences producing") || ANCHORED_ROW.test(line)) {
      this.#announcesHits = true;
    } else if (/No hits found|\*\*\* NONE \*\*\*/.test(line)) {
      this.#announcesHits = false;
      this.#isFooterDue &&= !this.#isOldProgram;
    }
  }

  /** Ends the input. Throws if it stopped in the middle of a report. */
  finish(): void {
    if (this.#isFooterDue || this.#header || this.#isSubjectUnused && this.#announcesHits) {
      throw this.#broken("the text is truncated");
    }
    this.#finishQuery();
  }

  /** Returns the queries that have been completed since the last call. */
  take(): QueryHits[] {
    const finished = this.#finished;
    this.#finished = [];
    return finished;
  }

  #setProgram(text: string): void {
    this.#isOfResidues = residueSearchOf(firstWord(text)) !== undefined;
  }

  /**
   * Adds a line to the current header. Once that is complete, it becomes the query or the subject.
   */
  #continueHeader(line: string): void {
    if (QUERY_START.test(line) || HspBlock.startingAt(line)) {
      throw this.#broken("a header has no Length line");
    }
    const sequence = this.#header!.add(line);
    if (sequence === undefined) return;
    if (this.#header!.isQuery) {
      this.#queryCount++;
      this.#query = { ...sequence, name: sequence.name || `Query_${this.#queryCount}`, hsps: [] };
    } else if (!(this.#isSubjectUnused && line.startsWith("Sequence ID"))) {
      this.#subject = sequence;
      this.#isSubjectUnused = true;
    }
    this.#header = undefined;
  }

  #finishBlock(): void {
    if (this.#block === undefined) return;
    const hsp = this.#subject && this.#block.toHsp(this.#subject, this.#isOfResidues);
    if (!hsp || !this.#query) throw this.#broken("an alignment is truncated or damaged");
    checkHspCount(this.#query.hsps.push(hsp), this.#query.name);
    this.#block = undefined;
  }

  /** Completes the current query. Throws if it listed hits but had no alignments. */
  #finishQuery(): void {
    this.#finishBlock();
    const query = this.#query;
    if (query === undefined) return;
    if (this.#announcesHits && query.hsps.length === 0) {
      throw new InputError(
        `line ${this.#lineNumber}: hits are listed without pairwise alignments, as by -outfmt 1 ` +
          "to 4 or -num_alignments 0, or the text is truncated; search with -outfmt 5",
      );
    }
    this.#finished.push(query);
    this.#lastComplete = query.name;
    this.#query = this.#subject = undefined;
    this.#announcesHits = this.#isSubjectUnused = false;
  }

  #broken(problem: string): InputError {
    return brokenInput(`line ${this.#lineNumber}: ${problem}`, this.#lastComplete);
  }
}
