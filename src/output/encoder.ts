/**
 * What the SAM and BAM encoders share, above all which tags a record gets.
 *
 * A record's `hit` is its alignment, which an unmapped record lacks. Its `readTags` are the tags
 * copied from the input read, as SAM text. Its `otherParts` is the value of the SA tag.
 */

import { ByteWriter } from "../io/byte_writer.ts";
import { encodeText, putDigits } from "../model/util/ascii.ts";
import { type Cigar, codeOf, lengthOf, OPERATION_LETTERS } from "../model/sam/cigar.ts";
import type { Hit, HitNotes } from "../model/sam/hit.ts";
import type { SamRecord } from "../model/sam/sam_record.ts";
import { hasTag } from "../model/sam/tags.ts";
import type { ReadGroup } from "./header.ts";
import { formatEvalue } from "./format_evalue.ts";

/** Turns records into the bytes of SAM or of uncompressed BAM. */
export interface Encoder {
  writeHeader(out: ByteWriter, isSorted: boolean): void;
  writeRecord(out: ByteWriter, record: SamRecord): void;
}

/** Writes tags in the encoding of one format. */
export interface TagWriter {
  integer(out: ByteWriter, tag: string, value: number): void;
  character(out: ByteWriter, tag: string, value: string): void;
  float(out: ByteWriter, tag: string, value: number): void;
  text(out: ByteWriter, tag: string, value: string | Uint8Array): void;
  /** Writes any valid tags, given as tab-separated SAM text. */
  fields(out: ByteWriter, text: string): void;
}

/** Room for the fixed fields and the short tags of any record, in either format. */
const FIXED_BYTES = 256;

/**
 * An upper bound on a record's size in either format, not counting RNAME and RNEXT. Encoders
 * reserve this much once, so that no later write need check for room. A character takes up to 3
 * bytes, a CIGAR operation up to 10, and each base 2 with its quality.
 */
export function recordBound(record: SamRecord, readGroup: ReadGroup | undefined): number {
  const characters = record.name.length + (record.otherParts?.length ?? 0) +
    (readGroup?.id.length ?? 0) + (record.readTags?.length ?? 0);
  const operations = record.cigar.length + (record.mateTags?.cigar?.length ?? 0);
  return FIXED_BYTES + 3 * characters + 10 * operations + 2 * record.bases.length +
    (record.hit?.md?.length ?? 0);
}

/**
 * Writes all tags of a record: RG, the alignment's, the mate's, and then the read's own. The mate's
 * are those of `samtools fixmate -m`: MC and MQ if it is mapped, and its score, ms.
 */
export function writeTags(
  out: ByteWriter,
  record: SamRecord,
  readGroup: ReadGroup | undefined,
  writer: TagWriter,
): void {
  const { hit, mateTags, readTags } = record;
  const tags = readTags ? skippingExisting(readTags, writer) : writer;
  if (readGroup) tags.text(out, "RG", readGroup.id);
  if (hit) writeAlignmentTags(out, hit, record, tags);
  if (mateTags?.cigar) {
    writeCigarText(cigarText.reserve(10 * mateTags.cigar.length), mateTags.cigar);
    tags.text(out, "MC", cigarText.take());
    tags.integer(out, "MQ", mateTags.mapq);
  }
  if (mateTags) tags.integer(out, "ms", mateTags.score);
  if (readTags) writer.fields(out, readTags);
}

const cigarText = new ByteWriter();
const OPERATION_BYTES = encodeText(OPERATION_LETTERS);

/** Writes a CIGAR as text. The caller must have reserved 10 bytes per operation. */
export function writeCigarText(out: ByteWriter, cigar: Cigar): void {
  const { bytes } = out;
  let at = out.length;
  for (let i = 0; i < cigar.length; i++) {
    at = putDigits(bytes, at, lengthOf(cigar[i]));
    bytes[at++] = OPERATION_BYTES[codeOf(cigar[i])];
  }
  out.length = at;
}

/**
 * A tag writer that skips the tags that the read already has, since a tag may occur only once. Only
 * names that start with X, which are free for any use, can collide.
 */
function skippingExisting(readTags: string, writer: TagWriter): TagWriter {
  if (!/(^|\t)X/.test(readTags)) return writer;
  const unlessTaken =
    <Value>(write: (out: ByteWriter, tag: string, value: Value) => void) =>
    (out: ByteWriter, tag: string, value: Value): void => {
      if (!hasTag(readTags, tag)) write(out, tag, value);
    };
  return {
    integer: unlessTaken(writer.integer),
    character: unlessTaken(writer.character),
    float: unlessTaken(writer.float),
    text: unlessTaken(writer.text),
    fields: writer.fields,
  };
}

/**
 * NM and MD; the raw score (AS), bit score (XB) and e-value (XE); XR for a rescued mate; and SA. NM
 * is written only with MD, since it is otherwise only the count that the search reported. A rescued
 * mate was aligned by searching near its partner.
 */
function writeAlignmentTags(
  out: ByteWriter,
  hit: Hit,
  { isRescued, otherParts }: SamRecord,
  tags: TagWriter,
): void {
  if (hit.md) {
    tags.integer(out, "NM", hit.editDistance);
    tags.text(out, "MD", hit.md);
  }
  if (hit.score !== undefined) tags.integer(out, "AS", Math.round(hit.score) | 0);
  if (hit.bitScore !== undefined) tags.float(out, "XB", hit.bitScore);
  if (hit.evalue !== undefined) tags.text(out, "XE", formatEvalue(hit.evalue));
  if (hit.notes) writeNotes(out, hit.notes, tags);
  if (isRescued) tags.integer(out, "XR", 1);
  if (otherParts !== undefined) tags.text(out, "SA", otherParts);
}

/** XS: splice strand. XP: approximate CIGAR. XI and XF: amino acid identity and reading frames. */
function writeNotes(out: ByteWriter, notes: HitNotes, tags: TagWriter): void {
  if (notes.spliceStrand) tags.character(out, "XS", notes.spliceStrand);
  if (notes.isApproximate) tags.integer(out, "XP", 1);
  if (notes.translation === undefined) return;
  tags.float(out, "XI", notes.translation.identity);
  tags.text(out, "XF", notes.translation.frames.join());
}
