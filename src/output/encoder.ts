import type { ByteWriter } from "../io/byte_writer.ts";
import type { HitNotes } from "../model/hit.ts";
import type { SamRecord } from "../model/sam_record.ts";
import type { ReadGroup } from "./header.ts";
import { formatEvalue } from "./format_evalue.ts";

/** Turns records into the bytes of SAM or of uncompressed BAM. */
export interface Encoder {
  writeHeader(out: ByteWriter, isSorted: boolean): void;
  writeRecord(out: ByteWriter, record: SamRecord): void;
}

/** Writes optional fields in one format's way. */
export interface TagWriter {
  integer(out: ByteWriter, tag: string, value: number): void;
  character(out: ByteWriter, tag: string, value: string): void;
  float(out: ByteWriter, tag: string, value: number): void;
  text(out: ByteWriter, tag: string, value: string | Uint8Array): void;
}

/** Room for the fixed fields and the short tags of any record, in either format. */
const FIXED_BYTES = 256;

/** No less than a record takes in either format, the names of its references aside. */
export function recordBound(record: SamRecord, readGroup: ReadGroup | undefined): number {
  const characters = record.name.length + (record.otherParts?.length ?? 0) +
    (readGroup?.id.length ?? 0);
  return FIXED_BYTES + 3 * characters + 10 * record.cigar.length + 2 * record.bases.length +
    (record.hit?.md?.length ?? 0);
}

export function writeTags(
  out: ByteWriter,
  { hit, isRescued, otherParts }: SamRecord,
  readGroup: ReadGroup | undefined,
  tags: TagWriter,
): void {
  if (readGroup) tags.text(out, "RG", readGroup.id);
  if (hit === undefined) return;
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

function writeNotes(out: ByteWriter, notes: HitNotes, tags: TagWriter): void {
  if (notes.spliceStrand) tags.character(out, "XS", notes.spliceStrand);
  if (notes.isApproximate) tags.integer(out, "XP", 1);
  if (notes.translation === undefined) return;
  tags.float(out, "XI", notes.translation.identity);
  tags.text(out, "XF", notes.translation.frames.join());
}
