import {
  codeOf,
  consumesQuery,
  consumesReference,
  EQUAL,
  INSERTION,
  lengthOf,
} from "../../../model/cigar.ts";
import { type Hit, querySpan } from "../../../model/hit.ts";
import { moved, type Point } from "./path.ts";

/** An exact match, from a point on. */
export interface MatchRun extends Point {
  readonly length: number;
}

/** One anchor for so many bases keeps matrices small, and leaves the gaps to them. */
const ANCHOR_SPACING = 150;
/** A shorter run may be a chance match beside the true path. */
const SURE_RUN = 12;
const LONG_GAP = 20;

/** Where a hit starts, in the reference's direction. */
export function startOf(hit: Hit, readLength: number): Point {
  const query = hit.reverse ? readLength - hit.queryEnd : hit.queryStart - 1;
  return { query, subject: hit.start - 1 };
}

/** Anchors are the points that the alignment of a chain must pass: the middles of long exact matches. */
export function anchorsOf(chain: readonly Hit[], readLength: number): Point[] {
  const anchors: Point[] = [];
  for (const hit of chain) {
    for (const run of chooseRuns(hit, readLength)) {
      // Where two hits overlap, as in a tandem repeat, a anchor moves along its run to stay in order.
      const last = anchors.length > 0 ? anchors[anchors.length - 1] : undefined;
      const behind = last ? Math.max(last.query - run.query, last.subject - run.subject) : -1;
      const shift = Math.max(run.length >> 1, behind + 1);
      if (shift < run.length) anchors.push(moved(run, shift));
    }
  }
  return anchors;
}

/**
 * The longest exact match in each `ANCHOR_SPACING` bases, if it has `SURE_RUN` bases or is the best
 * between two long gaps. An ungapped hit also gives its first and last such match, since the stretch
 * between those seldom needs a matrix.
 */
function chooseRuns(hit: Hit, readLength: number): MatchRun[] {
  const runs: MatchRun[] = [];
  const { cigar } = hit;
  const isUngapped = hit.columns === querySpan(hit) && hit.columns === hit.end - hit.start + 1;
  let { query, subject } = startOf(hit, readLength);
  let longest: MatchRun | undefined;
  let lastSure: MatchRun | undefined;
  let stretchStart = query;
  let hasAnchor = false;
  for (let i = 0; i < cigar.length; i++) {
    const length = lengthOf(cigar[i]);
    const code = codeOf(cigar[i]);
    if (code === EQUAL && isUngapped && length >= SURE_RUN) {
      lastSure = { query, subject, length };
      if (runs.length === 0) runs.push(lastSure);
    }
    if (code === EQUAL && length > (longest?.length ?? 0)) longest = { query, subject, length };
    if (consumesQuery(code)) query += length;
    if (consumesReference(code)) subject += length;
    const isEnd = i === cigar.length - 1 || code < EQUAL && length >= LONG_GAP;
    const isDue = query - stretchStart >= ANCHOR_SPACING && longest !== undefined &&
      longest.length >= SURE_RUN;
    if (!isEnd && !isDue) continue;
    const chosen = isEnd && lastSure ? lastSure : longest;
    const isNew = chosen !== undefined &&
      (runs.length === 0 || chosen.query > runs[runs.length - 1].query);
    if (isNew && (!hasAnchor || chosen.length >= SURE_RUN)) runs.push(chosen);
    longest = undefined;
    stretchStart = query;
    hasAnchor = !isEnd;
  }
  return runs;
}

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
    const length = lengthOf(hit.cigar[i]);
    const code = codeOf(hit.cigar[i]);
    if (consumesQuery(code)) {
      if (target < query + length) return code === INSERTION ? NaN : subject + target - query;
      query += length;
    }
    if (consumesReference(code)) subject += length;
  }
  return NaN;
}
