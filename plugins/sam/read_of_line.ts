import { InputError, quote } from "../../src/model/errors.ts";
import { reverseComplement } from "../../src/model/nucleotides.ts";
import type { Read } from "../../src/model/read.ts";
import * as Flag from "../../src/model/sam_record.ts";

/** The read of a primary line, as it was sequenced. The arrays are turned round in place. */
export function readOfLine(
  name: string,
  flag: number,
  bases: Uint8Array,
  qualities: Uint8Array | undefined,
): Read {
  if (bases.length === 0 && !(flag & Flag.UNMAPPED)) {
    throw new InputError(`the line of ${quote(name)} has no SEQ; give a file that holds the reads`);
  }
  if (flag & Flag.REVERSE) {
    reverseComplement(bases);
    qualities?.reverse();
  }
  const order = flag & Flag.PAIRED ? flag & (Flag.FIRST_MATE | Flag.SECOND_MATE) : 0;
  const mate = order === Flag.FIRST_MATE ? 1 : order === Flag.SECOND_MATE ? 2 : undefined;
  return { name, bases, qualities, mate };
}
