/**
 * Chooses anchors: points that the base-level alignment of a chain must pass through. They lie
 * inside long exact matches, where the search's alignment is unlikely to be wrong. The "oriented
 * read" is the read on the reference's strand, so it is reverse-complemented for a reverse hit.
 *
 * A hit is a local alignment with a CIGAR, and a chain is a list of collinear hits of one read. A
 * point is a position on the oriented read (`query`) and on the reference (`subject`). Anchors let
 * the aligner fill small matrices between them instead of one for the whole read.
 */

import {
  codeOf,
  consumesQuery,
  consumesReference,
  EQUAL,
  INSERTION,
  lengthOf,
} from "../../../model/sam/cigar.ts";
import { type Hit, querySpan } from "../../../model/sam/hit.ts";
import { moved, type Point } from "./path.ts";

/** An exact match of `length` bases that starts at this point. */
export interface MatchRun extends Point {
  readonly length: number;
}

/**
 * Read bases per anchor. This keeps each alignment matrix small, yet leaves it free to place gaps.
 */
const ANCHOR_SPACING = 150;
/**
 * The shortest exact match that is trusted. A shorter one may be a chance match off the true path.
 */
const MIN_TRUSTED_MATCH = 12;
/**
 * A gap of this length gets an anchor on each side, because an extension's band cannot cross it.
 */
const LONG_GAP = 20;

/** The 0-based start of a hit, on the oriented read and on the reference. */
export function startOf(hit: Hit, readLength: number): Point {
  const query = hit.reverse ? readLength - hit.queryEnd : hit.queryStart - 1;
  return { query, subject: hit.start - 1 };
}

/** The anchors of a chain of hits, in increasing order: the midpoints of selected exact matches. */
export function anchorsOf(chain: readonly Hit[], readLength: number): Point[] {
  const anchors: Point[] = [];
  for (const hit of chain) {
    for (const run of chooseRuns(hit, readLength)) {
      // Where two hits overlap, as in a tandem repeat, the anchor moves right along its match until
      // it follows the previous anchor on both sequences.
      const last = anchors.length > 0 ? anchors[anchors.length - 1] : undefined;
      const behind = last ? Math.max(last.query - run.query, last.subject - run.subject) : -1;
      const shift = Math.max(run.length >> 1, behind + 1);
      if (shift < run.length) anchors.push(moved(run, shift));
    }
  }
  return anchors;
}

/**
 * Selects the exact matches of a hit that will hold anchors: the longest in each `ANCHOR_SPACING`
 * bases, if it has at least `MIN_TRUSTED_MATCH` bases or is the best between two long gaps. An
 * ungapped hit also gives its first and last trusted match, because the stretch between them can
 * usually be aligned without a matrix.
 */
function chooseRuns(hit: Hit, readLength: number): MatchRun[] {
  const runs: MatchRun[] = [];
  const { cigar } = hit;
  const isUngapped = hit.columns === querySpan(hit) && hit.columns === hit.end - hit.start + 1;
  let { query, subject } = startOf(hit, readLength);
  let longest: MatchRun | undefined;
  let lastTrusted: MatchRun | undefined;
  let stretchStart = query;
  let hasAnchor = false;
  for (let i = 0; i < cigar.length; i++) {
    const length = lengthOf(cigar[i]);
    const code = codeOf(cigar[i]);
    if (code === EQUAL && isUngapped && length >= MIN_TRUSTED_MATCH) {
      lastTrusted = { query, subject, length };
      if (runs.length === 0) runs.push(lastTrusted);
    }
    if (code === EQUAL && length > (longest?.length ?? 0)) longest = { query, subject, length };
    if (consumesQuery(code)) query += length;
    if (consumesReference(code)) subject += length;
    // The codes below `EQUAL` in a hit are the gaps: I, D and N.
    const isEnd = i === cigar.length - 1 || code < EQUAL && length >= LONG_GAP;
    const isDue = query - stretchStart >= ANCHOR_SPACING && longest !== undefined &&
      longest.length >= MIN_TRUSTED_MATCH;
    if (!isEnd && !isDue) continue;
    const chosen = isEnd && lastTrusted ? lastTrusted : longest;
    const isNew = chosen !== undefined &&
      (runs.length === 0 || chosen.query > runs[runs.length - 1].query);
    if (isNew && (!hasAnchor || chosen.length >= MIN_TRUSTED_MATCH)) runs.push(chosen);
    longest = undefined;
    stretchStart = query;
    hasAnchor = !isEnd;
  }
  return runs;
}

/**
 * Whether `hit` aligns the middle base of `inner` to the same reference position as `inner` does,
 * within one base. If so, both describe the same alignment of the read. Callers use it to avoid
 * aligning or reporting one locus twice.
 */
export function passesThrough(hit: Hit, inner: Hit, readLength: number): boolean {
  if (hit.reference !== inner.reference || hit.reverse !== inner.reverse) return false;
  const middle = querySpan(inner) >> 1;
  const target = startOf(inner, readLength).query + middle;
  if (inner.end < hit.start || inner.start > hit.end) return false;
  return Math.abs(positionAt(hit, target, readLength) - positionAt(inner, target, readLength)) <= 1;
}

/**
 * The 0-based reference position of base `target` of the oriented read, or NaN if it is unaligned.
 */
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
