import { decodeText } from "../../model/ascii.ts";
import { consumesReference, DELETION, HARD_CLIP } from "../../model/cigar.ts";
import { reverseComplement } from "../../model/nucleotides.ts";
import { REVERSE, type SamRecord } from "../../model/sam_record.ts";
import { copyBytes } from "../../model/slab.ts";

/** Writes into `sequence` the reference bases that a record's SEQ, CIGAR and MD tell. */
export function paintReference(sequence: Uint8Array, record: SamRecord): void {
  const bases = record.flag & REVERSE ? reverseComplement(copyBytes(record.bases)) : record.bases;
  let at = record.position - 1;
  let readAt = 0;
  for (const packed of record.cigar) {
    const [length, code] = [packed >>> 4, packed & 15];
    const consumesRead = code !== DELETION && code !== HARD_CLIP;
    if (consumesReference(code)) {
      if (consumesRead) sequence.set(bases.subarray(readAt, readAt + length), at);
      at += length;
    }
    if (consumesRead) readAt += length;
  }
  at = record.position - 1;
  for (const [, run, letter] of decodeText(record.hit!.md!).matchAll(/(\d+)|([A-Z])/g)) {
    if (run) at += Number(run);
    else sequence[at++] = letter.charCodeAt(0);
  }
}
