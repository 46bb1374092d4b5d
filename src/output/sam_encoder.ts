/**
 * Writes SAM as bytes, without building a string for each line. Each `write` helper adds one field
 * with the tab before it, or `*` if it is missing. `out.reserve` makes room before writing; text
 * needs at most 3 bytes per character in UTF-8.
 */

import type { ByteWriter } from "../io/byte_writer.ts";
import { encodeText, LINE_FEED, TAB } from "../model/util/ascii.ts";
import type { Cigar } from "../model/sam/cigar.ts";
import { COMPLEMENT } from "../model/sequence/nucleotides.ts";
import { NO_REFERENCE, REVERSE, type SamRecord } from "../model/sam/sam_record.ts";
import { type Encoder, recordBound, type TagWriter, writeCigarText, writeTags } from "./encoder.ts";
import { type Header, headerLines } from "./header.ts";

const [MISSING, SAME, COLON, CHARACTER, INTEGER, FLOAT, TEXT] = encodeText("*=:AifZ");

const TAGS: TagWriter = {
  integer(out, tag, value) {
    writeTagStart(out, tag, INTEGER);
    out.decimal(value);
  },
  character(out, tag, value) {
    writeTagStart(out, tag, CHARACTER);
    out.text(value);
  },
  float(out, tag, value) {
    writeTagStart(out, tag, FLOAT);
    out.text(String(value));
  },
  text(out, tag, value) {
    writeTagStart(out, tag, TEXT);
    if (typeof value === "string") out.text(value);
    else out.copy(value);
  },
  fields(out, text) {
    out.byte(TAB);
    out.text(text);
  },
};

/** Encodes the header and the records as SAM text (SAMv1, section 1). */
export class SamEncoder implements Encoder {
  readonly #header: Header;

  constructor(header: Header) {
    this.#header = header;
  }

  writeHeader(out: ByteWriter, isSorted: boolean): void {
    for (const line of headerLines(this.#header, isSorted)) out.reserve(3 * line.length).text(line);
  }

  writeRecord(out: ByteWriter, record: SamRecord): void {
    const { reference, mateReference } = record;
    const { readGroup } = this.#header;
    const name = this.#nameOf(reference);
    const mateName = this.#nameOf(mateReference);
    const isReversed = (record.flag & REVERSE) !== 0;
    out.reserve(recordBound(record, readGroup) + 3 * (name.length + mateName.length));

    out.text(record.name);
    writeNumber(out, record.flag);
    out.byte(TAB);
    out.text(name);
    writeNumber(out, record.position);
    writeNumber(out, record.mapq);
    writeCigar(out, record.cigar);
    out.byte(TAB);
    if (mateReference === reference && reference !== NO_REFERENCE) out.byte(SAME);
    else out.text(mateName);
    writeNumber(out, record.matePosition);
    writeNumber(out, record.templateLength);
    writeSequence(out, record.bases, isReversed);
    writeQualities(out, record.qualities, isReversed);
    writeTags(out, record, readGroup, TAGS);
    out.byte(LINE_FEED);
  }

  #nameOf(reference: number): string {
    return reference === NO_REFERENCE ? "*" : this.#header.sequences.names[reference];
  }
}

function writeNumber(out: ByteWriter, value: number): void {
  out.byte(TAB);
  out.decimal(value);
}

function writeCigar(out: ByteWriter, cigar: Cigar): void {
  out.byte(TAB);
  if (cigar.length === 0) return out.byte(MISSING);
  writeCigarText(out, cigar);
}

/**
 * Writes SEQ. The bases are as sequenced, so those of a minus-strand read are reverse-complemented.
 */
function writeSequence(out: ByteWriter, bases: Uint8Array, isReversed: boolean): void {
  out.byte(TAB);
  if (bases.length === 0) return out.byte(MISSING);
  if (!isReversed) return out.copy(bases);
  const { bytes } = out;
  let at = out.length;
  for (let i = bases.length - 1; i >= 0; i--) bytes[at++] = COMPLEMENT[bases[i]];
  out.length = at;
}

/** Writes QUAL, reversed for a minus-strand read so that it stays parallel to SEQ. */
function writeQualities(
  out: ByteWriter,
  qualities: Uint8Array | undefined,
  isReversed: boolean,
): void {
  out.byte(TAB);
  if (qualities === undefined || qualities.length === 0) return out.byte(MISSING);
  out.copy(qualities);
  if (isReversed) out.bytes.subarray(out.length - qualities.length, out.length).reverse();
}

/**
 * Writes a tab and `TAG:TYPE:`, before a tag's value. `type` is the ASCII code of the type letter.
 */
function writeTagStart(out: ByteWriter, tag: string, type: number): void {
  out.byte(TAB);
  out.byte(tag.charCodeAt(0));
  out.byte(tag.charCodeAt(1));
  out.byte(COLON);
  out.byte(type);
  out.byte(COLON);
}
