import { decodeText } from "../model/util/ascii.ts";
import type { ByteInput } from "../model/reader.ts";
import { ByteWindow } from "./byte_window.ts";

/**
 * Batches of lines, without their line ends. It serves the readers that parse text rather than
 * bytes. Each batch holds the whole lines of one refill of `ByteWindow`, the input buffer.
 */
export async function* readLines(input: Pick<ByteInput, "read">): AsyncGenerator<string[]> {
  let lineCount = 0;
  const window = new ByteWindow(input, () => `line ${lineCount + 1}`);
  while (await window.refill()) {
    const lines: string[] = [];
    for (let end; window.start < window.end && (end = window.lineEnd(window.start)) >= 0;) {
      lines.push(decodeText(window.bytes, window.start, window.trimLineEnd(window.start, end)));
      window.start = end + 1;
    }
    lineCount += lines.length;
    if (lines.length > 0) yield lines;
  }
}
