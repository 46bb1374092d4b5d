import { encodeText } from "../../src/model/util/ascii.ts";
import { InputError } from "../../src/model/errors.ts";
import { MAX_RECORD_BYTES } from "../../src/model/limits.ts";
import type { ReadsReader } from "../../src/model/reader.ts";

/** White space and digits, which BLAST ignores too, so that a numbered listing can be pasted. */
const SPACING = /[\s\d]+/g;

export const bareReader: ReadsReader = {
  kind: "reads",
  name: "bases",
  description: "Bases without a header, as in a .seq file: one read, named Query_1 as in BLAST",

  detect(head) {
    const letters = head.replace(SPACING, "");
    const plain = letters.replace(/[^ACGTUN]/gi, "");
    return /^[ACGTURYKMSWBDHVNX]+$/i.test(letters) && 2 * plain.length > letters.length;
  },

  async *read(input) {
    let bases = "";
    for await (const lines of input.lines()) {
      bases += lines.join("").replace(SPACING, "");
      if (bases.length > MAX_RECORD_BYTES) {
        throw new InputError(`the read is past the limit of ${MAX_RECORD_BYTES / 2 ** 20} MiB`);
      }
    }
    yield [{ name: "Query_1", bases: encodeText(bases) }];
  },
};
