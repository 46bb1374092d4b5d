/** Makes the next draft of a round's calls: contigs are extended by reads, and joined where they meet. */

import { decodeText } from "../model/ascii.ts";
import { type Calls, MARGIN } from "./call_bases.ts";
import { basesUpTo, type Evidence } from "./evidence.ts";
import { bestOverhang } from "./overhangs.ts";
import { findOverlap } from "./overlap.ts";
import { reversed } from "./words.ts";

/** A run of called positions, and what reads have beyond a point near each end, going outwards. */
interface Contig {
  readonly first: number;
  readonly last: number;
  readonly before: string[];
  readonly after: string[];
}

interface Extended {
  readonly bases: string;
  /** Where its ends would lie on the old draft. */
  readonly first: number;
  readonly last: number;
}

/** The last bases of a contig may be wrong, so the reads take over this far back. */
const TIP = 2 * MARGIN;
const MIN_CONTIG = 2 * TIP + 1;
/** Enough to tell the majority, and to reach nearly as far as any read does. */
const MAX_OVERHANGS = 200;
/** The next round corrects this much of one noisy read well. */
const MAX_OVERHANG_BASES = 1000;
/** Contigs this short in all are dropped where their neighbours overlap: they lay at a wrong place. */
const MAX_SKIPPED_BASES = 300;
/** For a gap whose length is not known. */
const MIN_GAP = 10;

export function assemble(calls: readonly Calls[], evidence: Iterable<Evidence>): string[] {
  const contigs = calls.map(({ draft }) =>
    runsOf(draft, MIN_CONTIG).map((run): Contig => ({ ...run, before: [], after: [] }))
  );
  for (const read of evidence) {
    if (!read.isSecondary) {
      addOverhangs(read, contigs[read.reference], calls[read.reference].draft);
    }
  }
  return calls.map(({ draft }, reference) => {
    const all = contigs[reference];
    if (all.length === 0) return "";
    const extended = all.map((contig, i) => extend(contig, draft, i > 0, i < all.length - 1));
    return cutAtOrigin(scaffold(extended), extended[0], all[0], all.at(-1)!, extended.at(-1)!);
  });
}

/** The runs of called positions that have at least `least` of them. */
export function runsOf(draft: Calls["draft"], least: number): { first: number; last: number }[] {
  const runs = [];
  for (let start = 0, end = 0; start < draft.length; start = ++end) {
    while (draft[end] !== undefined) end++;
    if (end - start >= least) runs.push({ first: start + 1, last: end });
  }
  return runs;
}

/** For a read that starts to follow a contig only within its tip, the calls fill in up to there. */
function addOverhangs(read: Evidence, contigs: readonly Contig[], draft: Calls["draft"]): void {
  const { bases, own: [start, end] } = read;
  for (const block of read.blocks) {
    for (const { first, last, before, after } of contigs) {
      if (first + MARGIN > block.last) break;
      if (block.first > last - MARGIN) continue;
      if (block.first <= first + TIP && before.length < MAX_OVERHANGS) {
        const anchor = Math.min(first + TIP, block.last);
        const to = basesUpTo(read, anchor) - 1;
        const overhang =
          decodeText(bases, Math.min(to, Math.max(start, to - MAX_OVERHANG_BASES)), to) +
          called(draft, anchor, first + TIP - 1);
        if (overhang.length > TIP) before.push(reversed(overhang));
      }
      if (block.last >= last - TIP && after.length < MAX_OVERHANGS) {
        const anchor = Math.max(last - TIP, block.first);
        const from = basesUpTo(read, anchor);
        const overhang = called(draft, last - TIP + 1, anchor) +
          decodeText(bases, from, Math.max(from, Math.min(end, from + MAX_OVERHANG_BASES)));
        if (overhang.length > TIP) after.push(overhang);
      }
    }
  }
}

function called(draft: Calls["draft"], first: number, last: number): string {
  return draft.slice(first - 1, last).join("");
}

/** One read may close a gap, but not lead out of the genome, where it may be a chimera with the host. */
function extend(
  { first, last, before, after }: Contig,
  draft: Calls["draft"],
  hasPrevious: boolean,
  hasNext: boolean,
): Extended {
  const [head, tail] = [called(draft, first, first + TIP - 1), called(draft, last - TIP + 1, last)];
  const newHead = reversed(bestOverhang(before, head.length, hasPrevious) ?? "") || head;
  const newTail = bestOverhang(after, tail.length, hasNext) ?? tail;
  return {
    bases: newHead + called(draft, first + TIP, last - TIP) + newTail,
    first: first - (newHead.length - head.length),
    last: last + (newTail.length - tail.length),
  };
}

/** Joins the contigs that overlap, and puts N between the others. */
function scaffold(contigs: readonly Extended[]): string {
  let [done, open] = ["", contigs[0]];
  for (let next = 1; next < contigs.length;) {
    const joined = joinNext(open, contigs.slice(next));
    if (joined) {
      open = joined.contig;
      next += joined.taken;
    } else {
      done += open.bases + "N".repeat(Math.max(MIN_GAP, contigs[next].first - open.last - 1));
      open = contigs[next++];
    }
  }
  return done + open.bases;
}

function joinNext(
  left: Extended,
  rest: readonly Extended[],
): { contig: Extended; taken: number } | undefined {
  let skipped = 0;
  for (const [index, right] of rest.entries()) {
    const joint = findOverlap(left.bases, right.bases);
    if (joint) {
      const longer = (a: string, b: string): string => b.length > a.length ? b : a;
      const bases = longer(left.bases.slice(0, joint.left), right.bases.slice(0, joint.right)) +
        longer(right.bases.slice(joint.right), left.bases.slice(joint.left));
      return { contig: { bases, first: left.first, last: right.last }, taken: index + 1 };
    }
    if ((skipped += right.bases.length) > MAX_SKIPPED_BASES) return;
  }
}

/** Where the extensions of a genome's two ends have come to overlap, it is a circle, and starts as before. */
function cutAtOrigin(
  bases: string,
  head: Extended,
  first: Contig,
  last: Contig,
  tail: Extended,
): string {
  const [before, after] = [first.first - head.first, tail.last - last.last];
  const joint = before + after > 0 &&
    findOverlap(bases.slice(bases.length >> 1), bases.slice(0, bases.length >> 1));
  if (!joint) return bases;
  const turn = (bases.length >> 1) + joint.left - joint.right;
  // A longer overlap was there before: a terminal repeat.
  const isCircle = bases.length - turn <= before + after + MARGIN;
  return isCircle ? bases.slice(0, turn).repeat(2).slice(before, before + turn) : bases;
}
