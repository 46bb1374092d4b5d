/**
 * The parser that GenBank and EMBL share. A record consists of keyword lines, then numbered lines
 * of bases, then `//`.
 */

import { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, SPACE, ZERO } from "../../src/model/util/ascii.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import { isMask, NORMAL_BASE } from "../../src/model/sequence/nucleotides.ts";
import type { ByteInput, ReferenceReaderOptions } from "../../src/model/reader.ts";
import type { ReferenceSequence } from "../../src/model/reference.ts";
import { parseFeatureTable } from "./feature_table.ts";
import { firstWord } from "./names.ts";

/** The text under each keyword of a record, with its lines joined. */
export type Fields = Record<string, string | undefined>;

/** What differs between GenBank and EMBL. */
export interface Dialect {
  /** The keywords that start a record, its bases and its feature table. */
  readonly firstKeyword: string;
  readonly basesKeyword: string;
  readonly featuresKeyword: string;
  /** The keywords whose text `describe` needs. */
  readonly keptKeywords: readonly string[];
  /** Where the record names come from, for the error about duplicate names. */
  readonly nameSource: string;
  /** Splits a line into its keyword and text. The keyword is empty on a continuation line. */
  split(line: string): { keyword: string; text: string };
  /** A record's name, description and stated length, if any. `bases` is its actual length. */
  describe(fields: Fields, bases: number): { name: string; length?: number; description: string };
}

interface OpenRecord {
  readonly fields: Fields;
  readonly featureLines: string[];
  keyword: string;
  bases: number;
  strayLetters: number;
}

/** Streams the records of a GenBank or EMBL file. Their bases go to `options.onBases`. */
export async function* readFlatFile(
  input: ByteInput,
  options: ReferenceReaderOptions,
  dialect: Dialect,
): AsyncGenerator<ReferenceSequence[]> {
  const parser = new FlatFileParser(dialect, options);
  const window = new ByteWindow(input, () => `line ${parser.lineNumber + 1}`);
  while (await window.refill()) {
    const sequences: ReferenceSequence[] = [];
    for (let end; window.start < window.end && (end = window.lineEnd(window.start)) >= 0;) {
      const sequence = parser.addLine(window, window.trimEnd(window.start, end));
      if (sequence) sequences.push(sequence);
      window.start = end + 1;
    }
    if (sequences.length > 0) yield sequences;
  }
  parser.checkRecordEnded();
}

class FlatFileParser {
  lineNumber = 0;
  readonly #dialect: Dialect;
  readonly #options: ReferenceReaderOptions;
  readonly #names = new Set<string>();
  #record: OpenRecord | undefined;

  constructor(dialect: Dialect, options: ReferenceReaderOptions) {
    this.#dialect = dialect;
    this.#options = options;
  }

  /**
   * Parses the line at the start of the window. Returns the sequence if that line ends a record.
   */
  addLine(window: ByteWindow, end: number): ReferenceSequence | undefined {
    this.lineNumber++;
    const { firstKeyword, basesKeyword, keptKeywords, split } = this.#dialect;
    const record = this.#record;
    if (record?.keyword === basesKeyword && this.#addBases(window, end, record)) return;
    const line = decodeText(window.bytes, window.start, end).replace(/^\ufeff/, "");
    const { keyword, text } = split(line);
    if (keyword === firstKeyword) {
      this.checkRecordEnded();
      this.#record = {
        fields: { [keyword]: text },
        featureLines: [],
        keyword,
        bases: 0,
        strayLetters: 0,
      };
    } else if (record === undefined) {
      if (line.trim() !== "" && this.#names.size > 0) {
        throw this.#error(
          `expected the ${firstKeyword} line of a new record; the file may be damaged`,
        );
      }
    } else if (keyword === "//") return this.#close(record);
    else if (record.keyword === basesKeyword) {
      throw this.#error(`${quote(line.trim())} is not a line of bases; the record may be damaged`);
    } else {
      const current = record.keyword = keyword || record.keyword;
      const isFeature = current === this.#dialect.featuresKeyword && !line.startsWith("FEATURES");
      if (isFeature && this.#options.keepsFeatures) record.featureLines.push(line);
      if (keptKeywords.includes(current)) {
        record.fields[current] = `${record.fields[current] ?? ""} ${text}`.trim();
      }
    }
  }

  checkRecordEnded(): void {
    if (this.#record === undefined) return;
    const name = quote(firstWord(this.#firstLine));
    throw this.#error(
      `the record ${name} is truncated: it has no // at its end; copy the file again`,
    );
  }

  get #firstLine(): string {
    return this.#record?.fields[this.#dialect.firstKeyword] ?? "";
  }

  /**
   * Passes on the bases of a sequence line. Returns false if it has anything but bases and numbers.
   */
  #addBases({ bytes, start, offset }: ByteWindow, end: number, record: OpenRecord): boolean {
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (NORMAL_BASE[byte] === 0 && byte > SPACE && (byte < ZERO || byte > ZERO + 9)) return false;
    }
    for (let at = start; at < end; at++) {
      const first = at;
      for (; at < end && NORMAL_BASE[bytes[at]] !== 0; at++) {
        if (isMask(bytes[at])) record.strayLetters++;
      }
      record.bases += at - first;
      if (at > first) this.#options.onBases?.(bytes, first, at, offset + first);
    }
    return true;
  }

  /** Completes a record, and checks its length and the uniqueness of its name. */
  #close({ fields, featureLines, keyword, bases, strayLetters }: OpenRecord): ReferenceSequence {
    const { firstKeyword, basesKeyword, nameSource, describe } = this.#dialect;
    this.#record = undefined;
    const { name, length = bases, description } = describe(fields, bases);
    // A scaffold's record lists its contigs instead of its bases.
    const lacksBases = keyword !== basesKeyword && length > 0;
    if (length !== bases && !lacksBases) {
      throw this.#error(
        `${quote(name)} has ${bases} bases, but its ${firstKeyword} line says ${length}; it is ` +
          "truncated or damaged",
      );
    }
    if (this.#names.has(name)) {
      throw this.#error(`two records are named ${quote(name)}; make their ${nameSource} unique`);
    }
    this.#names.add(name);
    return {
      name,
      length,
      description: description.replace(/\.$/, ""),
      strayLetters,
      lacksBases,
      features: parseFeatureTable(featureLines),
      isCircular: /\scircular[\s;]/i.test(`${fields[firstKeyword]} `),
    };
  }

  #error(problem: string): InputError {
    return new InputError(
      /\d aa\b/i.test(this.#firstLine)
        ? "this is a protein record; give it as FASTA"
        : `line ${this.lineNumber}: ${problem}`,
    );
  }
}
