import { consumesQuery, consumesReference, EQUAL } from "../../../model/cigar.ts";
import { type Hit, querySpan } from "../../../model/hit.ts";
import { moved, type Point } from "./path.ts";

/** Bases that match, from a point on. */
export interface Run extends Point {
  readonly length: number;
}

/** One pin for so many bases keeps matrices small, and leaves the gaps to them. */
const PIN_SPACING = 150;
/** A shorter run may be a chance match beside the true path. */
const SURE_RUN = 12;
const LONG_GAP = 20;

/** Where a hit starts, in the reference's direction. */
export function startOf(hit: Hit, readLength: number): Point {
  const query = hit.reverse ? readLength - hit.queryEnd : hit.queryStart - 1;
  return { query, subject: hit.start - 1 };
}

/** The points that the alignment of a chain is to pass: the middles of long runs of matches. */
export function pinsOf(chain: readonly Hit[], readLength: number): Point[] {
  const pins: Point[] = [];
  for (const hit of chain) {
    for (const run of chooseRuns(hit, readLength)) {
      // Where two hits overlap, as in a tandem repeat, a pin moves along its run to stay in order.
      const last = pins.length > 0 ? pins[pins.length - 1] : undefined;
      const behind = last ? Math.max(last.query - run.query, last.subject - run.subject) : -1;
      const shift = Math.max(run.length >> 1, behind + 1);
      if (shift < run.length) pins.push(moved(run, shift));
    }
  }
  return pins;
}

/**
 * The longest run of each stretch, if it is sure or the best between two long gaps. In a hit without
 * gaps it takes the first and last sure runs too, between which there is seldom anything to do.
 */
function chooseRuns(hit: Hit, readLength: number): Run[] {
  const runs: Run[] = [];
  const { cigar } = hit;
  const isUngapped = hit.columns === querySpan(hit) && hit.columns === hit.end - hit.start + 1;
  let { query, subject } = startOf(hit, readLength);
  let longest: Run | undefined;
  let lastSure: Run | undefined;
  let stretchStart = query;
  let isPinned = false;
  for (let i = 0; i < cigar.length; i++) {
    const length = cigar[i] >>> 4;
    const code = cigar[i] & 15;
    if (code === EQUAL && isUngapped && length >= SURE_RUN) {
      lastSure = { query, subject, length };
      if (runs.length === 0) runs.push(lastSure);
    }
    if (code === EQUAL && length > (longest?.length ?? 0)) longest = { query, subject, length };
    if (consumesQuery(code)) query += length;
    if (consumesReference(code)) subject += length;
    const isEnd = i === cigar.length - 1 || code < EQUAL && length >= LONG_GAP;
    const isDue = query - stretchStart >= PIN_SPACING && longest !== undefined &&
      longest.length >= SURE_RUN;
    if (!isEnd && !isDue) continue;
    const chosen = isEnd && lastSure ? lastSure : longest;
    const isNew = chosen !== undefined &&
      (runs.length === 0 || chosen.query > runs[runs.length - 1].query);
    if (isNew && (!isPinned || chosen.length >= SURE_RUN)) runs.push(chosen);
    longest = undefined;
    stretchStart = query;
    isPinned = !isEnd;
  }
  return runs;
}
