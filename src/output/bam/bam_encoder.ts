/**
 * The first half of writing BAM; `bam_container.ts` compresses the bytes. A record holds its bases
 * and qualities as sequenced, so they are reversed here for the minus strand. `out.reserve` makes
 * room before writing; text needs at most 3 bytes per character in UTF-8. `beginSized` and
 * `endSized` put a length prefix on what lies between them.
 */

import type { ByteWriter } from "../../io/byte_writer.ts";
import { encodeText } from "../../model/util/ascii.ts";
import { BAM_BASES, BAM_START, NO_QUALITY, PHRED_OFFSET } from "../../model/sam/bam.ts";
import { type Cigar, operation, SKIP, SOFT_CLIP } from "../../model/sam/cigar.ts";
import { COMPLEMENT } from "../../model/sequence/nucleotides.ts";
import { referenceSpan, REVERSE, type SamRecord } from "../../model/sam/sam_record.ts";
import { type Encoder, recordBound, writeTags } from "../encoder.ts";
import { type Header, headerLines } from "../header.ts";
import { BAM_TAGS } from "./bam_tags.ts";
import { BAI_DEPTH, binOf } from "./bins.ts";

/** BAM stores the number of CIGAR operations in 16 bits. */
const MAX_CIGAR_OPERATIONS = 0xffff;

const BASE_CODES = new Uint8Array(256);
encodeText(BAM_BASES).forEach((letter, code) => BASE_CODES[letter] = code);
const COMPLEMENT_CODES = COMPLEMENT.map((letter) => BASE_CODES[letter]);

/** Encodes the header and the records as uncompressed BAM (SAMv1, section 4.2). */
export class BamEncoder implements Encoder {
  readonly #header: Header;

  constructor(header: Header) {
    this.#header = header;
  }

  writeHeader(out: ByteWriter, isSorted: boolean): void {
    const { names, lengths } = this.#header.sequences;
    out.reserve(8).text(BAM_START);
    const text = out.beginSized();
    for (const line of headerLines(this.#header, isSorted)) out.reserve(3 * line.length).text(line);
    out.endSized(text);
    out.reserve(4).int32(names.length);
    names.forEach((name, index) => {
      const start = out.reserve(3 * name.length + 9).beginSized();
      out.text(name);
      out.byte(0);
      out.endSized(start);
      out.int32(lengths[index]);
    });
  }

  /**
   * Writes one record. A CIGAR of over 65,535 operations goes into the CG tag, and the CIGAR field
   * then holds a soft clip of the read and a skip of its span on the reference.
   */
  writeRecord(out: ByteWriter, record: SamRecord): void {
    const { readGroup } = this.#header;
    const start = record.position - 1;
    const span = referenceSpan(record);
    const isReversed = (record.flag & REVERSE) !== 0;
    // A CIGAR that is too long for its field goes into the CG tag, and a placeholder takes its
    // place.
    const hasLongCigar = record.cigar.length > MAX_CIGAR_OPERATIONS;
    const cigar = hasLongCigar
      ? Uint32Array.of(operation(record.bases.length, SOFT_CLIP), operation(span, SKIP))
      : record.cigar;

    const block = out.reserve(recordBound(record, readGroup)).beginSized();
    out.int32(record.reference);
    out.int32(start);
    const nameLengthAt = out.length++;
    out.byte(record.mapq);
    out.int16(binOf(start, start + span, BAI_DEPTH));
    out.int16(cigar.length);
    out.int16(record.flag);
    out.int32(record.bases.length);
    out.int32(record.mateReference);
    out.int32(record.matePosition - 1);
    out.int32(record.templateLength);
    const nameAt = out.length;
    out.text(record.name);
    out.byte(0);
    out.bytes[nameLengthAt] = out.length - nameAt;
    writeCigar(out, cigar);
    writeSequence(out, record.bases, isReversed);
    writeQualities(out, record, isReversed);
    writeTags(out, record, readGroup, BAM_TAGS);
    if (hasLongCigar) {
      out.text("CGBI");
      out.int32(record.cigar.length);
      writeCigar(out, record.cigar);
    }
    out.endSized(block);
  }
}

/** Writes the operations unchanged, since a `Cigar` is already in BAM's encoding. */
function writeCigar(out: ByteWriter, cigar: Cigar): void {
  for (let i = 0; i < cigar.length; i++) out.int32(cigar[i]);
}

/** Packs two bases into each byte, reverse-complementing them for a read on the minus strand. */
function writeSequence(out: ByteWriter, bases: Uint8Array, isReversed: boolean): void {
  const { bytes } = out;
  const codes = isReversed ? COMPLEMENT_CODES : BASE_CODES;
  const step = isReversed ? -1 : 1;
  let from = isReversed ? bases.length - 1 : 0;
  let at = out.length;
  for (const end = at + (bases.length >> 1); at < end; from += 2 * step) {
    bytes[at++] = codes[bases[from]] << 4 | codes[bases[from + step]];
  }
  if (bases.length % 2 === 1) bytes[at++] = codes[bases[from]] << 4;
  out.length = at;
}

/** Writes Phred scores without their ASCII offset, or 0xFF for each base if there are none. */
function writeQualities(
  out: ByteWriter,
  { bases, qualities }: SamRecord,
  isReversed: boolean,
): void {
  const { bytes, length: start } = out;
  const end = out.length += bases.length;
  if (qualities === undefined) bytes.fill(NO_QUALITY, start, end);
  else if (isReversed) {
    for (let i = 0; i < qualities.length; i++) bytes[end - 1 - i] = qualities[i] - PHRED_OFFSET;
  } else {
    for (let i = 0; i < qualities.length; i++) bytes[start + i] = qualities[i] - PHRED_OFFSET;
  }
}
