/** tblastn runs on through a short intron, in frame, or past an exon's end into the next by chance. */

import * as Code from "../../../model/cigar.ts";
import { codeOf, lengthOf } from "../../../model/cigar.ts";
import type { Hit } from "../../../model/hit.ts";
import { startOf } from "../whole/anchors.ts";
import type { Point } from "../whole/path.ts";
import { MIN_INTRON } from "../whole/splicing/splice_signals.ts";

/** Unrelated residues, aligned at their best, stay under this identity. */
const MIN_IDENTITY = 0.2;
/** What a gap costs, and what ends a block, in units of an identical base. */
const GAP_COST = 6;
const DROP = 12;
/** A block with less than three identical residues' worth is chance. */
const MIN_SCORE = 6;

/** A well matching run of a hit's operations. */
interface Block {
  readonly firstOperation: number;
  readonly endOperation: number;
  readonly start: Point;
  readonly end: Point;
  readonly score: number;
}

/** The parts of a hit that may be exons. Each has its share of the bits, and has to be traced anew. */
export function cutAtIntrons(hit: Hit, readLength: number): Hit[] {
  const blocks: Block[] = [];
  for (const block of goodBlocks(hit, readLength)) {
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

/** X-drop segments, scored so that bases gain from half the hit's own identity on. */
function goodBlocks(hit: Hit, readLength: number): Block[] {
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
    if (isLongGap || score <= Math.max(0, (open?.score ?? 0) - DROP)) close();
  });
  close();
  return blocks;
}
