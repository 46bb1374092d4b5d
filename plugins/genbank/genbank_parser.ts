import type { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, SPACE, ZERO } from "../../src/model/ascii.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import { isMask, NORMAL_BASE } from "../../src/model/nucleotides.ts";
import type { ReferenceReaderOptions } from "../../src/model/reader.ts";
import type { ReferenceSequence } from "../../src/model/reference.ts";
import { firstWord } from "../common/names.ts";

/** Further in than this, a line goes on with the text of the keyword above it. */
const MAX_KEYWORD_INDENT = 4;

interface Entry {
  /** What follows the keyword LOCUS. */
  readonly locus: string;
  version: string;
  description: string;
  keyword: string;
  length: number;
  strayLetters: number;
}

/** Follows the lines of GenBank's flat files, as NCBI and plasmid editors write them. */
export class GenbankParser {
  lineNumber = 0;
  readonly #onBases: ReferenceReaderOptions["onBases"];
  #entry: Entry | undefined;
  #hasEntries = false;

  constructor(onBases: ReferenceReaderOptions["onBases"]) {
    this.#onBases = onBases;
  }

  /** Takes the line at the start of the window, and returns the sequence that it ends, if any. */
  addLine(window: ByteWindow, end: number): ReferenceSequence | undefined {
    this.lineNumber++;
    const entry = this.#entry;
    const hasOnlyBases = entry?.keyword === "ORIGIN" && this.#addBases(window, end, entry);
    if (hasOnlyBases) return;
    const line = decodeText(window.bytes, window.start, end);
    const [, indent, word, text] = /^\ufeff?( *)\s*(\S*)\s*(.*)$/s.exec(line)!;
    const keyword = indent.length <= MAX_KEYWORD_INDENT && line[0] !== "\t" ? word : "";
    if (keyword === "LOCUS") {
      this.finish();
      this.#entry = {
        locus: text,
        version: "",
        description: "",
        keyword,
        length: 0,
        strayLetters: 0,
      };
    } else if (entry === undefined) {
      if (word !== "" && this.#hasEntries) {
        throw this.#error("a record should start here, with LOCUS");
      }
    } else if (keyword === "//") return this.#close(entry);
    else if (entry.keyword === "ORIGIN") {
      throw this.#error(`${quote(line.trim())} is no line of bases`);
    } else {
      entry.keyword = keyword || entry.keyword;
      if (keyword === "VERSION") entry.version = firstWord(text);
      if (entry.keyword === "DEFINITION") entry.description += ` ${keyword ? text : line.trim()}`;
    }
  }

  finish(): void {
    if (this.#entry === undefined) return;
    const name = quote(firstWord(this.#entry.locus));
    throw this.#error(
      `the record ${name} is truncated: it has no // at its end; copy the file again`,
    );
  }

  /** Returns false, and takes nothing, where the line holds more than bases and their numbers. */
  #addBases({ bytes, start, offset }: ByteWindow, end: number, entry: Entry): boolean {
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (NORMAL_BASE[byte] === 0 && byte > SPACE && (byte < ZERO || byte > ZERO + 9)) return false;
    }
    for (let at = start; at < end; at++) {
      const first = at;
      for (; at < end && NORMAL_BASE[bytes[at]] !== 0; at++) {
        if (isMask(bytes[at])) entry.strayLetters++;
      }
      entry.length += at - first;
      if (at > first) this.#onBases?.(bytes, first, at, offset + first);
    }
    return true;
  }

  #close({ locus, version, description, keyword, length, strayLetters }: Entry): ReferenceSequence {
    this.#entry = undefined;
    this.#hasEntries = true;
    const [, before = locus, digits = ""] = /^(.*?)(\d+)\s+bp\b/i.exec(locus) ?? [];
    // A record of a scaffold lists its parts in place of its bases.
    const size = keyword === "ORIGIN" ? length : Number(digits);
    // A long name runs into the length.
    const isRunOn = /\S$/.test(before) && digits.endsWith(`${size}`);
    const ownName = firstWord(isRunOn ? before + digits.slice(0, -`${size}`.length) : before);
    const name = /\w/.test(version) ? version : ownName;
    if (digits !== "" && !isRunOn && Number(digits) !== size) {
      throw this.#error(
        `${
          quote(name)
        } has ${size} bases, and ${digits} by its LOCUS line; it is truncated or damaged`,
      );
    }
    return { name, length: size, description: description.trim().replace(/\.$/, ""), strayLetters };
  }

  #error(problem: string): InputError {
    const isProtein = /\d aa\b/.test(this.#entry?.locus ?? "");
    return new InputError(
      isProtein
        ? "this is a protein's record; give it as FASTA"
        : `line ${this.lineNumber}: ${problem}`,
    );
  }
}
