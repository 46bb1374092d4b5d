import { ZERO } from "../../src/model/util/ascii.ts";
import { type AlignedRows, IDENTICAL } from "../../src/model/hsp.ts";
import { MAX_RECORD_BYTES } from "../../src/model/limits.ts";
import { allocateBytes } from "../../src/model/util/slab.ts";

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

/**
 * Expands a BTOP (BLAST traceback operations) string into aligned rows, or returns nothing if it is
 * malformed. A number is a run of matches, which become `=` in both rows. Two characters are one
 * column: the query's letter, then the subject's.
 */
export function expandBtop(btop: Uint8Array): AlignedRows | undefined {
  const differences: number[] = [];
  let columns = 0;
  for (let at = 0; at < btop.length;) {
    if (isDigit(btop[at])) {
      let run = 0;
      while (at < btop.length && isDigit(btop[at])) run = run * 10 + btop[at++] - ZERO;
      columns += run;
    } else {
      if (at + 1 === btop.length || isDigit(btop[at + 1])) return;
      differences.push(columns++, at);
      at += 2;
    }
  }
  if (columns === 0 || columns > MAX_RECORD_BYTES) return;
  const query = allocateBytes(columns).fill(IDENTICAL);
  const subject = allocateBytes(columns).fill(IDENTICAL);
  for (let i = 0; i < differences.length; i += 2) {
    query[differences[i]] = btop[differences[i + 1]];
    subject[differences[i]] = btop[differences[i + 1] + 1];
  }
  return { query, subject };
}
