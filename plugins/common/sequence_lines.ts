import { InputError } from "../../src/model/errors.ts";
import type { ByteInput } from "../../src/model/reader.ts";
import type { ReferenceSequence } from "../../src/model/reference.ts";

/**
 * Reads sequence names and lengths, one per line. `fieldsOf` returns nothing for a line to skip.
 */
export async function* readSequenceLines(
  input: ByteInput,
  fieldsOf: (line: string) => { name?: string; length?: string } | undefined,
): AsyncGenerator<ReferenceSequence[]> {
  let lineNumber = 0;
  for await (const lines of input.lines()) {
    const sequences: ReferenceSequence[] = [];
    for (const line of lines) {
      lineNumber++;
      const fields = line.trim() === "" ? undefined : fieldsOf(line.trim());
      if (fields === undefined) continue;
      const { name, length = "" } = fields;
      if (!name || !/^\d+$/.test(length)) {
        throw new InputError(
          `line ${lineNumber}: expected a sequence name and length; create the file again`,
        );
      }
      sequences.push({ name, length: Number(length) });
    }
    yield sequences;
  }
}
