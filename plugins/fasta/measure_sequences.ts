import type { ByteWindow } from "../../src/io/byte_window.ts";
import { decodeText, GREATER_THAN, LINE_FEED, SPACE } from "../../src/model/util/ascii.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import { isMask, NORMAL_BASE } from "../../src/model/sequence/nucleotides.ts";
import type { ReferenceReaderOptions } from "../../src/model/reader.ts";
import type { ReferenceSequence } from "../../src/model/reference.ts";
import { afterFirstWord, firstWordOfBytes, nameAcrossUnicodeSpace } from "../common/names.ts";

/** Its two bytes in UTF-8. Each is skipped alone, since the window may end between them. */
const NO_BREAK_SPACE = [0xc2, 0xa0];
const ALIGNMENT_GAPS = [..."-.~"].map((gap) => gap.charCodeAt(0));
const STRAY = 2;
/**
 * For each byte: 0 if it is not a nucleotide, `STRAY` for X (which BLAST deletes), and otherwise 1.
 */
const LETTER_KINDS = NORMAL_BASE.map((base, letter) => isMask(letter) ? STRAY : base && 1);

/**
 * Streams a FASTA reference from the window's position on, and yields each sequence's name and
 * length. The bases are passed to `onBases` and never held, so a line may be of any length.
 */
export async function* measureSequences(
  window: ByteWindow,
  { onBases, skipsGaps }: ReferenceReaderOptions,
  line = 1,
): AsyncGenerator<ReferenceSequence[]> {
  let current:
    | {
      name: string;
      description: string;
      nameInDatabase?: string;
      length: number;
      strayLetters: number;
    }
    | undefined;

  /** Consumes the window up to any incomplete header, adding completed sequences to `finished`. */
  function scan(finished: ReferenceSequence[]): void {
    const { bytes, end } = window;
    let at = window.start;
    while (at < end) {
      const start = at;
      for (let kind; at < end && (kind = LETTER_KINDS[bytes[at]]) !== 0; at++) {
        if (kind === STRAY) current!.strayLetters++;
      }
      if (at > start) {
        current!.length += at - start;
        onBases?.(bytes, start, at, window.offset + start);
      } else if (bytes[at] === GREATER_THAN) {
        const lineEnd = window.lineEnd(at);
        if (lineEnd < 0) break;
        if (current) finished.push(current);
        const name = firstWordOfBytes(bytes, at + 1, lineEnd);
        const description = afterFirstWord(decodeText(bytes, at + 1, lineEnd));
        const nameInDatabase = nameAcrossUnicodeSpace(bytes, at + 1, lineEnd, name);
        current = { name, description, nameInDatabase, length: 0, strayLetters: 0 };
        at = lineEnd;
      } else if (bytes[at] <= SPACE || NO_BREAK_SPACE.includes(bytes[at])) {
        if (bytes[at++] === LINE_FEED) line++;
      } else if (skipsGaps && ALIGNMENT_GAPS.includes(bytes[at])) at++;
      else {
        throw new InputError(
          `line ${line}: ${quote(String.fromCharCode(bytes[at]))} is not a nucleotide; ` +
            "the reference must be DNA or RNA without gaps. Protein FASTA is accepted only " +
            "with the results of blastp (see --program) or blastx",
        );
      }
    }
    window.start = at;
  }

  do {
    const finished: ReferenceSequence[] = [];
    scan(finished);
    if (window.isLast && current) finished.push(current);
    if (finished.length > 0) yield finished;
  } while (await window.refill());
}
