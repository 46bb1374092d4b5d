/**
 * Splits translated HSPs at likely introns. tblastn can align straight through a short in-frame
 * intron, or run past the end of an exon by chance. Scores here are in units of one identical base.
 *
 * With `--spliced`, this runs before hits (HSPs with a CIGAR) are chained, so that the joining of
 * the parts can place each intron at its splice signals. A block is a well-matching part of a hit.
 */

import * as Code from "../../../model/sam/cigar.ts";
import { codeOf, lengthOf } from "../../../model/sam/cigar.ts";
import type { Hit } from "../../../model/sam/hit.ts";
import { startOf } from "../whole/anchors.ts";
import type { Point } from "../whole/path.ts";
import { MIN_INTRON } from "../whole/splicing/splice_signals.ts";

/** Optimally aligned unrelated proteins stay below this identity. */
const MIN_IDENTITY = 0.2;
/** A gap costs as much as two identical residues, and a drop of four ends a block. */
const GAP_COST = 6;
const X_DROP = 12;
/** A block that scores less than about three identical residues is a chance match. */
const MIN_SCORE = 6;

/** A well-matching range of a hit's CIGAR operations. */
interface Block {
  readonly firstOperation: number;
  readonly endOperation: number;
  readonly start: Point;
  readonly end: Point;
  readonly score: number;
}

/**
 * Splits a hit into its likely exons: well-matching blocks, merged unless an intron-sized gap
 * separates them. Each part gets a proportional share of the bit score. Its MD tag and edit
 * distance are stale, so the caller must recompute them. A hit without such a block is returned
 * whole.
 */
export function cutAtIntrons(hit: Hit, readLength: number): Hit[] {
  const blocks: Block[] = [];
  for (const block of highScoringBlocks(hit, readLength)) {
    const last = blocks.at(-1);
    const skip = last &&
      block.start.subject - last.end.subject - (block.start.query - last.end.query);
    if (last && Math.abs(skip!) < MIN_INTRON) {
      const { endOperation, end } = block;
      blocks[blocks.length - 1] = { ...last, endOperation, end, score: last.score + block.score };
    } else blocks.push(block);
  }
  const total = blocks.reduce((sum, { score }) => sum + score, 0);
  const { translation } = hit.notes!;
  return blocks.length === 0 ? [hit] : blocks.map(({ start, end, score, ...block }) => ({
    ...hit,
    start: start.subject + 1,
    end: end.subject,
    queryStart: (hit.reverse ? readLength - end.query : start.query) + 1,
    queryEnd: hit.reverse ? readLength - start.query : end.query,
    cigar: hit.cigar.subarray(block.firstOperation, block.endOperation),
    notes: {
      ...hit.notes,
      translation: { ...translation!, bits: translation!.bits * score / total },
    },
  }));
}

/**
 * Finds the high-scoring segments of a hit by x-drop. Scores are set so that a segment gains where
 * its identity is more than half that of the whole hit. That threshold is at least `MIN_IDENTITY`.
 * An intron-sized gap always ends a segment.
 */
function highScoringBlocks(hit: Hit, readLength: number): Block[] {
  const threshold = Math.max(MIN_IDENTITY, (1 - hit.editDistance / hit.columns) / 2);
  const blocks: Block[] = [];
  let point = startOf(hit, readLength);
  let [open, score]: [Block | undefined, number] = [undefined, 0];
  const close = (): void => {
    if (open && open.score >= MIN_SCORE) blocks.push(open);
    [open, score] = [undefined, 0];
  };
  hit.cigar.forEach((packed, index) => {
    const [code, length] = [codeOf(packed), lengthOf(packed)];
    const start = point;
    point = {
      query: start.query + (Code.consumesQuery(code) ? length : 0),
      subject: start.subject + (Code.consumesReference(code) ? length : 0),
    };
    if (code === Code.EQUAL) {
      score += length * (1 - threshold);
      if (score <= (open?.score ?? 0)) return;
      open = { firstOperation: index, start, ...open, endOperation: index + 1, end: point, score };
      return;
    }
    score -= code === Code.DIFFERENT ? length * threshold : GAP_COST;
    const isLongGap = code !== Code.DIFFERENT && length >= MIN_INTRON;
    if (isLongGap || score <= Math.max(0, (open?.score ?? 0) - X_DROP)) close();
  });
  close();
  return blocks;
}
