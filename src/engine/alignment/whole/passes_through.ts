import { consumesQuery, consumesReference, INSERTION } from "../../../model/cigar.ts";
import { type Hit, querySpan } from "../../../model/hit.ts";
import { startOf } from "./pins.ts";

/** Whether `hit` puts the middle base of `inner` where that does, or beside it. */
export function passesThrough(hit: Hit, inner: Hit, readLength: number): boolean {
  if (hit.reference !== inner.reference || hit.reverse !== inner.reverse) return false;
  const middle = querySpan(inner) >> 1;
  const target = startOf(inner, readLength).query + middle;
  if (inner.end < hit.start || inner.start > hit.end) return false;
  return Math.abs(positionAt(hit, target, readLength) - positionAt(inner, target, readLength)) <= 1;
}

/** Where a hit puts a base of the oriented read. NaN where it does not align it. */
function positionAt(hit: Hit, target: number, readLength: number): number {
  let { query, subject } = startOf(hit, readLength);
  for (let i = 0; i < hit.cigar.length && query <= target; i++) {
    const length = hit.cigar[i] >>> 4;
    const code = hit.cigar[i] & 15;
    if (consumesQuery(code)) {
      if (target < query + length) return code === INSERTION ? NaN : subject + target - query;
      query += length;
    }
    if (consumesReference(code)) subject += length;
  }
  return NaN;
}
