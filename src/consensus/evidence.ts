/** What the lines of a template say of a draft. */

import { PHRED_OFFSET } from "../model/bam.ts";
import * as Code from "../model/cigar.ts";
import { codeOf, lengthOf } from "../model/cigar.ts";
import * as Flag from "../model/sam_record.ts";
import { isPrimary, orientedBases, type SamRecord } from "../model/sam_record.ts";
import type { PiledRead } from "../pileup/pileup.ts";
import type { Adapters } from "./adapters.ts";

/** A stretch in which a read follows the draft. Offsets are into the read as it lies there. */
export interface Block {
  readonly first: number;
  readonly last: number;
  readonly startOffset: number;
  readonly endOffset: number;
}

export interface Evidence extends PiledRead {
  readonly blocks: readonly Block[];
  /** The offsets between which the read is of the sample, and not adapter. */
  readonly own: readonly [number, number];
  /** The positions that it counts for. Mates share out those that they both cover. */
  readonly counted: readonly [number, number];
  /** Whether the read fits another copy of a repeat better. */
  readonly isSecondary: boolean;
}

/** Among a million foreign reads, about one has a hit so good. */
const SURE_EVALUE = 1e-6;
/** For reads without qualities. */
const USUAL_QUALITY = 30;
/** A gap this long is assembled across, since the reads that end in it cannot vote on it. */
const LONG_GAP = 15;
/** A block ends where it has lost so many matches' worth, and needs as many to count. */
const DROP = 15;

/** `editCost` is what a difference costs a block, in matches. */
export function evidenceOf(
  lines: readonly SamRecord[],
  adapters: Adapters,
  editCost: number,
): Evidence[] {
  const primaries = lines.filter(({ flag }) => isPrimary(flag));
  const isSameRead = (a: SamRecord, b: SamRecord): boolean =>
    !((a.flag ^ b.flag) & Flag.FIRST_MATE);
  return lines.flatMap((line) => {
    const { flag, reference, position, cigar, qualities, hit } = line;
    const isSecondary = (flag & Flag.SECONDARY) !== 0;
    const isPaired = isPrimary(flag) && (flag & Flag.PROPER_PAIR) !== 0;
    if (!isPaired && hit!.evalue! > SURE_EVALUE) return [];
    // Another genome's reads must not fill in what this one lacks.
    if (isSecondary && primaries.find((one) => isSameRead(one, line))?.reference !== reference) {
      return [];
    }
    const mate = isPaired ? primaries.find((one) => !isSameRead(one, line)) : undefined;
    const facing = mate && facesMate(line, mate) ? mate : undefined;

    const { length } = line.bases;
    let [start, end] = adapters.rangeWithout(line);
    if (facing) end = Math.min(end, fragmentLength(line, facing));
    const weights = qualities?.map((quality) => Math.max(1, quality - PHRED_OFFSET)) ??
      new Uint8Array(length).fill(USUAL_QUALITY);
    if (flag & Flag.REVERSE) {
      weights.reverse();
      [start, end] = [length - end, length - start];
    }
    return {
      reference,
      position,
      cigar,
      bases: orientedBases(line),
      weights,
      blocks: blocksOf(line, editCost),
      own: [start, end],
      counted: facing ? shareOf(line, facing) : [1, Infinity],
      isSecondary,
    };
  });
}

function facesMate(line: SamRecord, mate: SamRecord): boolean {
  const [forward, reverse] = line.flag & Flag.REVERSE ? [mate, line] : [line, mate];
  return !forward.hit!.reverse && reverse.hit!.reverse && forward.templateLength > 0;
}

function fragmentLength(line: SamRecord, mate: SamRecord): number {
  return Math.abs(line.templateLength) + line.hit!.queryStart - 1 + mate.hit!.queryStart - 1;
}

/** Each mate takes the half of their overlap that is nearer its start, where it is better. */
function shareOf({ hit }: SamRecord, mate: SamRecord): [number, number] {
  const first = Math.max(hit!.start, mate.hit!.start);
  const middle = (first + Math.min(hit!.end, mate.hit!.end)) >> 1;
  return hit!.reverse ? [middle + 1, Infinity] : [1, middle];
}

/** The x-drop segments of a line. */
export function blocksOf(
  { position, cigar }: Pick<SamRecord, "position" | "cigar">,
  editCost: number,
): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  let [score, best, offset] = [0, 0, 0];
  const close = (): void => {
    if (best >= DROP) blocks.push(open!);
    [open, score, best] = [undefined, 0, 0];
  };
  for (const packed of cigar) {
    const [code, length] = [codeOf(packed), lengthOf(packed)];
    if (code !== Code.EQUAL) {
      score -= editCost * length;
      if (score <= Math.max(0, best - DROP) || code !== Code.DIFFERENT && length >= LONG_GAP) {
        close();
      }
    } else if ((score += length) > best) {
      best = score;
      open = {
        first: open?.first ?? position,
        last: position + length - 1,
        startOffset: open?.startOffset ?? offset,
        endOffset: offset + length,
      };
    }
    if (Code.consumesReference(code)) position += length;
    if (Code.consumesQuery(code)) offset += length;
  }
  close();
  return blocks;
}

/** How many bases of a read lie up to a position that it covers, that one included. */
export function basesUpTo({ position, cigar }: PiledRead, target: number): number {
  let offset = 0;
  for (const packed of cigar) {
    const [code, length] = [codeOf(packed), lengthOf(packed)];
    if (Code.consumesReference(code) && target < position + length) {
      return offset + (Code.consumesQuery(code) ? target - position + 1 : 0);
    }
    if (Code.consumesReference(code)) position += length;
    if (Code.consumesQuery(code)) offset += length;
  }
  return offset;
}
