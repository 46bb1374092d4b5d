import { decodeText } from "../../model/ascii.ts";
import { codeOf, consumesQuery, consumesReference, lengthOf, SKIP } from "../../model/cigar.ts";
import { IDENTICAL } from "../../model/hsp.ts";
import { orientedBases, type SamRecord } from "../../model/sam_record.ts";

/** Writes into `sequence` the reference bases that a record's SEQ, CIGAR and MD tell. */
export function paintReference(sequence: Uint8Array, record: SamRecord): void {
  const bases = orientedBases(record);
  let at = record.position - 1;
  let readAt = 0;
  /** The MD tag, as a letter for each base that it speaks of. */
  const marks = decodeText(record.hit!.md!).replace(
    /\d+|\^/g,
    (run) => "=".repeat(Number(run) || 0),
  );
  let markAt = 0;
  for (const packed of record.cigar) {
    const [length, code] = [lengthOf(packed), codeOf(packed)];
    for (let i = 0; consumesReference(code) && code !== SKIP && i < length; i++) {
      const mark = marks.charCodeAt(markAt++);
      sequence[at + i] = mark === IDENTICAL ? bases[readAt + i] : mark;
    }
    if (consumesReference(code)) at += length;
    if (consumesQuery(code)) readAt += length;
  }
}
