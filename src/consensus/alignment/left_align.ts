/**
 * Normalizes the gaps of an alignment for `consensus`. A path is a list of packed CIGAR operations.
 */

import { addStep, type Path } from "../../engine/alignment/whole/path.ts";
import { codeOf, DELETION, lengthOf, MATCH, operation } from "../../model/sam/cigar.ts";

/**
 * Moves each gap as far left as the repeat around it allows, so that all reads over one indel
 * place it alike. The path starts at `queryStart` and `targetStart`, and keeps its first pair.
 */
export function leftAlign(
  path: Path,
  query: Uint8Array,
  queryStart: number,
  target: Uint8Array,
  targetStart: number,
): Path {
  if (path.length === 1) return path;
  const aligned: Path = [];
  for (let i = 0, queryAt = queryStart, targetAt = targetStart; i < path.length; i++) {
    const code = codeOf(path[i]);
    const length = lengthOf(path[i]);
    const last = aligned.length - 1;
    let shift = 0;
    if (code !== MATCH && last >= 0 && codeOf(aligned[last]) === MATCH) {
      const bases = code === DELETION ? target : query;
      const at = code === DELETION ? targetAt : queryAt;
      const room = lengthOf(aligned[last]) - (last === 0 ? 1 : 0);
      while (shift < room && bases[at - 1 - shift] === bases[at + length - 1 - shift]) shift++;
      aligned[last] -= operation(shift, 0);
      if (lengthOf(aligned[last]) === 0) aligned.pop();
    }
    addStep(aligned, length, code);
    addStep(aligned, shift, MATCH);
    if (code !== DELETION) queryAt += length;
    if (code === MATCH || code === DELETION) targetAt += length;
  }
  return aligned;
}
