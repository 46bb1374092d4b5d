/**
 * The step between the policy, which chooses the alignments to write, and the SAM or BAM encoder. A
 * placement is the policy's decision on one record: its hit (alignment), rank, MAPQ and mate. A
 * template is a single read or a pair, and the parts of a split read are its primary and
 * supplementary placements. `Coordinates` maps the searched sequences to those of the output
 * header, which differ under `-z` and `--lift`.
 */

import { NO_QUALITY, PHRED_OFFSET } from "../../model/sam/bam.ts";
import * as Operation from "../../model/sam/cigar.ts";
import {
  type Cigar,
  codeOf,
  formatCigar,
  lengthOf,
  MAX_OPERATION_LENGTH,
  operation,
} from "../../model/sam/cigar.ts";
import { fivePrimeEnd, type Hit } from "../../model/sam/hit.ts";
import * as Flag from "../../model/sam/sam_record.ts";
import { type MateTags, NO_REFERENCE, type SamRecord } from "../../model/sam/sam_record.ts";
import { allocateWords } from "../../model/util/slab.ts";
import { hasModifications, onOtherStrand, withoutTagsAlongRead } from "../../model/sam/tags.ts";
import type { MatchedRead, MatchedTemplate } from "../join/matched.ts";
import type { Placement } from "../policies/policy.ts";
import type { Coordinates } from "../reference/coordinates.ts";

export interface RecordOptions {
  /** Write `M` instead of `=` and `X`. */
  readonly shortCigar?: boolean;
  /** Write SEQ and QUAL for secondary alignments. */
  readonly secondarySeq?: boolean;
  /** Use soft clips instead of hard clips in supplementary alignments. */
  readonly softClip?: boolean;
}

const NO_CIGAR: Cigar = new Uint32Array(0);
const NO_BASES = new Uint8Array(0);
/** Lower qualities do not count towards the `ms` tag, as in `samtools fixmate`. */
const MIN_SCORED_QUALITY = 15;

/** Builds the SAM record for a placement: FLAG, positions, CIGAR, TLEN, SEQ and tags. */
export class RecordBuilder {
  readonly #coordinates: Coordinates;
  readonly #shortCigar: boolean;
  readonly #secondarySeq: boolean;
  readonly #softClip: boolean;
  readonly #partEntries = new WeakMap<Placement, string>();

  constructor(coordinates: Coordinates, options: RecordOptions) {
    this.#coordinates = coordinates;
    this.#shortCigar = options.shortCigar ?? false;
    this.#secondarySeq = options.secondarySeq ?? false;
    this.#softClip = options.softClip ?? false;
  }

  /** The record for one placement of a read of `template`. */
  build(template: MatchedTemplate, placement: Placement): SamRecord {
    const { hit, mateHit } = placement;
    const read = template.reads[placement.mate];
    const isPaired = template.reads.length === 2;
    const flag = flagOf(placement, isPaired, template.isContinued) |
      (read.failsQc ? Flag.FAILS_QC : 0);
    // An unmapped read takes the position of its mapped mate, and the other way round for PNEXT.
    const own = hit ?? mateHit;
    const other = isPaired ? mateHit ?? hit : undefined;
    // Unaligned bases are unknown without a read file. MM tags need the whole read, so soft clips.
    const isHardClipped = read.bases === undefined ||
      placement.rank === "supplementary" && !this.#softClip && !hasModifications(read.tags ?? "");
    const clip = isHardClipped ? Operation.HARD_CLIP : Operation.SOFT_CLIP;
    const hasBases = !(flag & Flag.SECONDARY) || this.#secondarySeq || read.bases === undefined;
    const shown = (whole: Uint8Array | undefined): Uint8Array | undefined => {
      if (!hasBases) return;
      return isHardClipped && hit ? whole?.subarray(hit.queryStart - 1, hit.queryEnd) : whole;
    };
    return {
      name: template.name,
      flag,
      reference: this.#referenceOf(own),
      position: own ? own.start + this.#shiftOf(own) : 0,
      mapq: placement.mapq,
      cigar: hit ? cigarOf(hit, read.length, clip, this.#shortCigar || !hit.md) : NO_CIGAR,
      mateReference: this.#referenceOf(other),
      matePosition: other ? other.start + this.#shiftOf(other) : 0,
      templateLength: hit && mateHit ? this.#signedLength(hit, mateHit, placement.mate) : 0,
      bases: hit?.bases ?? shown(read.bases) ?? NO_BASES,
      qualities: shown(read.qualities),
      hit,
      isRescued: placement.isRescued === true,
      otherParts: placement.parts?.filter((part) => part !== placement)
        .map((part) => this.#partEntry(part, read)).join(""),
      readTags: read.tags && tagsOnLine(read, hasBases && !isHardClipped, hit?.reverse ?? false),
      mateTags: isPaired
        ? this.#mateTags(placement, template.reads[1 - placement.mate])
        : undefined,
    };
  }

  /** The values for MC, MQ and ms, if the policy writes them. */
  #mateTags({ mateHit, mateMapq }: Placement, mate: MatchedRead): MateTags | undefined {
    if (mateMapq === undefined) return;
    const clip = mate.bases ? Operation.SOFT_CLIP : Operation.HARD_CLIP;
    const cigar = mateHit && cigarOf(mateHit, mate.length, clip, this.#shortCigar || !mateHit.md);
    return { cigar, mapq: mateMapq, score: qualityScore(mate) };
  }

  /** The index in the output header of the hit's sequence, for RNAME or RNEXT. */
  #referenceOf(hit: Hit | undefined): number {
    return hit ? this.#coordinates.targetOf(hit.reference).index : NO_REFERENCE;
  }

  /**
   * The offset that turns the hit's positions into output positions. It is 0 except for regions.
   */
  #shiftOf(hit: Hit): number {
    return this.#coordinates.targetOf(hit.reference).shift;
  }

  /**
   * TLEN: the distance between the mates' 5' ends, including both. It is positive for the mate
   * whose 5' end is further left; on a tie, for the forward one, and then for mate 1.
   */
  #signedLength(hit: Hit, mateHit: Hit, mate: number): number {
    if (this.#referenceOf(hit) !== this.#referenceOf(mateHit)) return 0;
    const distance = fivePrimeEnd(mateHit) + this.#shiftOf(mateHit) -
      (fivePrimeEnd(hit) + this.#shiftOf(hit));
    if (distance !== 0) return distance + Math.sign(distance);
    return (hit.reverse === mateHit.reverse ? mate === 0 : !hit.reverse) ? 1 : -1;
  }

  /**
   * One entry of an SA tag. It is cached, since each part is listed in the records of all the
   * others.
   */
  #partEntry(part: Placement, read: MatchedRead): string {
    let entry = this.#partEntries.get(part);
    if (entry === undefined) {
      const hit = part.hit!;
      entry = [
        this.#coordinates.header.names[this.#referenceOf(hit)],
        hit.start + this.#shiftOf(hit),
        hit.reverse ? "-" : "+",
        formatCigar(cigarOf(hit, read.length, Operation.SOFT_CLIP, true)),
        part.mapq,
        `${hit.editDistance};`,
      ].join();
      this.#partEntries.set(part, entry);
    }
    return entry;
  }
}

/**
 * The read's own tags for one record: per-base tags are reversed with SEQ, or dropped if it is cut.
 */
function tagsOnLine({ tags, length }: MatchedRead, holdsRead: boolean, isReverse: boolean): string {
  if (!holdsRead) return withoutTagsAlongRead(tags!);
  return isReverse ? onOtherStrand(tags!, length) : tags!;
}

/**
 * The `ms` tag: the sum of the qualities from 15 up, by which `samtools markdup` picks a duplicate.
 * In a read without qualities, each base counts as `NO_QUALITY` (255).
 */
function qualityScore({ bases, qualities }: MatchedRead): number {
  if (qualities === undefined) return NO_QUALITY * (bases?.length ?? 0);
  let score = 0;
  for (let i = 0; i < qualities.length; i++) {
    const quality = qualities[i] - PHRED_OFFSET;
    // Adds the quality only if it is high enough, without a branch, which would often be
    // mispredicted.
    score += quality & MIN_SCORED_QUALITY - 1 - quality >> 31;
  }
  return score;
}

/** The FLAG. `isContinued` means that an earlier template of this name has the primary record. */
function flagOf(placement: Placement, isPaired: boolean, isContinued: boolean): number {
  const { hit, mateHit, rank } = placement;
  let flag = hit === undefined ? Flag.UNMAPPED : hit.reverse ? Flag.REVERSE : 0;
  if (rank === "supplementary") flag |= Flag.SUPPLEMENTARY;
  else if (rank === "secondary" || isContinued && hit) flag |= Flag.SECONDARY;
  if (!isPaired) return flag;
  flag |= Flag.PAIRED | (placement.mate === 0 ? Flag.FIRST_MATE : Flag.SECOND_MATE);
  if (placement.isProper) flag |= Flag.PROPER_PAIR;
  return flag |
    (mateHit === undefined ? Flag.MATE_UNMAPPED : mateHit.reverse ? Flag.MATE_REVERSE : 0);
}

/**
 * A hit's CIGAR with clips of type `clip` added. With `isShort`, runs of `=` and `X` merge into
 * `M`. Those two have the codes from `EQUAL` up.
 */
function cigarOf(hit: Hit, readLength: number, clip: number, isShort: boolean): Cigar {
  const before = hit.queryStart - 1;
  const after = readLength - hit.queryEnd;
  const inner = hit.cigar;
  const cigar = allocateWords(inner.length + 2 + Math.floor(readLength / MAX_OPERATION_LENGTH));
  let count = putClip(cigar, 0, hit.reverse ? after : before, clip);
  for (let i = 0; i < inner.length; i++) {
    const length = lengthOf(inner[i]);
    if (!isShort || codeOf(inner[i]) < Operation.EQUAL) cigar[count++] = inner[i];
    else if (i > 0 && codeOf(inner[i - 1]) >= Operation.EQUAL) {
      cigar[count - 1] += operation(length, 0);
    } else cigar[count++] = operation(length, Operation.MATCH);
  }
  count = putClip(cigar, count, hit.reverse ? before : after, clip);
  return count === cigar.length ? cigar : cigar.subarray(0, count);
}

/**
 * Writes a clip at index `count`, and returns the new count. If the "read" is a chromosome, the
 * clip may be too long for one BAM operation, and is split.
 */
function putClip(cigar: Cigar, count: number, length: number, clip: number): number {
  for (; length > 0; length -= MAX_OPERATION_LENGTH) {
    cigar[count++] = operation(Math.min(length, MAX_OPERATION_LENGTH), clip);
  }
  return count;
}
