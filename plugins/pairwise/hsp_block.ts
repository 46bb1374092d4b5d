import { encodeText } from "../../src/model/util/ascii.ts";
import type { Hsp, Subject } from "../../src/model/hsp.ts";
import { parseNumber } from "../common/numbers.ts";
import { orientedHsp } from "../common/oriented_hsp.ts";
import { RESIDUE_LETTERS } from "../common/programs.ts";
import { residueHsp } from "../common/residue_hsp.ts";

const EXPECT = String.raw`,\s*Expect(?:\(\d+\+?\))? ?[=:]\s*(?<evalue>[^\s,]+)`;
/** The score line as NCBI's programs and web page write it, and as WU-BLAST does. */
const SCORE_LINES = [
  String.raw`(?<bits>\S+) bits ?\((?<score>\d+)\)`,
  String.raw`(?<score>\d+) \((?<bits>\S+) bits\)`,
].map((scores) => new RegExp(String.raw`^\s*Score ?[=:]\s*${scores}${EXPECT}`));
const ROW_LINE = /^(Query|Sbjct):?\s+(\d+)?\s*([A-Za-z*/\\-]+)\s*(\d+)?\s*$/;

interface Row {
  from: number;
  to: number;
  letters: string;
}

/** Collects the lines of one pairwise alignment, from its `Score =` line on. */
export class HspBlock {
  readonly #scores: number[];
  readonly #query: Row = { from: NaN, to: NaN, letters: "" };
  readonly #subject: Row = { from: NaN, to: NaN, letters: "" };
  #columns = NaN;
  #isMarkedMinus = false;

  private constructor(scores: string[]) {
    this.#scores = scores.map(parseNumber);
  }

  /** The block that `line` starts, if it starts one. */
  static startingAt(line: string): HspBlock | undefined {
    const found = (SCORE_LINES[0].exec(line) ?? SCORE_LINES[1].exec(line))?.groups;
    return found && new HspBlock([found.bits, found.score, found.evalue]);
  }

  /** Adds a line: a `Query` or `Sbjct` row, or the line with the identities or the strand. */
  addLine(line: string): void {
    const match = ROW_LINE.exec(line);
    if (match) {
      const [, label, from, letters, to] = match;
      const row = label === "Query" ? this.#query : this.#subject;
      // A row that consists only of gaps has no coordinates of its own.
      if (/[^-]/.test(letters)) {
        if (Number.isNaN(row.from)) row.from = Number(from);
        row.to = Number(to);
      }
      row.letters += letters;
      return;
    }
    const columns = /Identities ?[=:] *\d+\/(\d+)/.exec(line);
    if (columns) this.#columns = Number(columns[1]);
    if (/Strand ?[=:]/.test(line)) this.#isMarkedMinus = /\/\s*Minus/.test(line);
  }

  /** The finished HSP, or nothing if some of its lines are missing. */
  toHsp(subject: Subject, isOfResidues: boolean): Hsp | undefined {
    // DIAMOND does not count the column of a frameshift.
    const columns = this.#columns + this.#query.letters.replace(/[^/\\]/g, "").length;
    const rows = [this.#query, this.#subject];
    const isWhole = rows.every((row) => row.letters.length === columns && row.from + row.to);
    if (!isWhole || this.#scores.some(Number.isNaN)) return;
    const [bitScore, score, evalue] = this.#scores;
    const written = {
      subject,
      queryFrom: this.#query.from,
      queryTo: this.#query.to,
      subjectFrom: this.#subject.from,
      subjectTo: this.#subject.to,
      isMarkedMinus: this.#isMarkedMinus,
      alignment: {
        query: encodeText(this.#query.letters),
        subject: encodeText(this.#subject.letters),
      },
      score,
      bitScore,
      evalue,
    };
    // An excerpt may lack the line that names the program, so check the letters too.
    return isOfResidues || RESIDUE_LETTERS.test(this.#query.letters)
      ? residueHsp(written, false)
      : orientedHsp(written);
  }
}
