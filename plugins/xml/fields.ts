import { decodeText, encodeText, SPACE } from "../../src/model/util/ascii.ts";
import { copyBytes } from "../../src/model/util/slab.ts";
import { firstWord, firstWordOfBytes } from "../common/names.ts";
import { parseNumber, parseNumberBytes } from "../common/numbers.ts";
import { decodeEntities } from "./text.ts";

/**
 * The values of consecutive text elements, indexed by the field numbers of vocabulary.ts. They are
 * held as offsets into the input, and decoded only on demand.
 */
export class Fields {
  bytes: Uint8Array = new Uint8Array(0);
  /** The start and the end of each field's text. */
  spans: Int32Array = new Int32Array(0);
  /** A bit mask of the fields that are present. */
  present = 0;
  /** The values that needed the general XML parser, because they contain CDATA or comments. */
  parsed: ReadonlyMap<number, string> | undefined;

  has(field: number): boolean {
    return (this.present & 1 << field) !== 0;
  }

  /** The field's length in bytes, which is an upper bound on the length of its text. */
  rawLength(field: number): number {
    return this.spans[2 * field + 1] - this.spans[2 * field];
  }

  text(field: number): string {
    if (!this.has(field)) return "";
    const { bytes, spans } = this;
    const text = this.parsed?.get(field) ??
      decodeEntities(decodeText(bytes, spans[2 * field], spans[2 * field + 1]));
    return text.trim();
  }

  firstWord(field: number): string {
    if (this.parsed || !this.has(field)) return firstWord(this.text(field));
    const word = firstWordOfBytes(this.bytes, this.spans[2 * field], this.spans[2 * field + 1]);
    return word.includes("&") ? firstWord(decodeEntities(word)) : word;
  }

  /** NaN where the field is missing or not a number. */
  number(field: number): number {
    if (!this.has(field)) return NaN;
    const value = parseNumberBytes(this.bytes, this.spans[2 * field], this.spans[2 * field + 1]);
    return Number.isNaN(value) ? parseNumber(this.text(field)) : value;
  }

  /** A copy of a field that holds an aligned sequence, without any white space. */
  row(field: number): Uint8Array {
    const { bytes } = this;
    const start = this.spans[2 * field];
    const end = this.spans[2 * field + 1];
    const isPlain = !this.parsed && bytes[start] > SPACE && bytes[end - 1] > SPACE;
    return isPlain ? copyBytes(bytes, start, end) : encodeText(this.text(field).replace(/\s/g, ""));
  }
}
