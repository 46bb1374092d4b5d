import { counted } from "../../src/model/util/counted.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import { IDENTICAL } from "../../src/model/hsp.ts";
import { reverseComplement } from "../../src/model/sequence/nucleotides.ts";
import type { Read } from "../../src/model/read.ts";
import type { ReadsReaderOptions } from "../../src/model/reader.ts";
import * as Flag from "../../src/model/sam/sam_record.ts";
import { onOtherStrand, withTagsThatFit } from "../../src/model/sam/tags.ts";

/** The fields of a primary SAM or BAM record that describe the read. */
export interface PrimaryLine {
  readonly name: string;
  readonly flag: number;
  readonly isHardClipped: boolean;
  readonly bases: Uint8Array;
  readonly qualities: Uint8Array | undefined;
  readonly tags: string;
}

/** Restores the reads of primary records to the orientation in which they were sequenced. */
export class ReadRestorer {
  #hardClipped = 0;

  /**
   * The read of a record. The bases and qualities of a minus-strand record are reversed in place.
   */
  readOf({ name, flag, isHardClipped, bases, qualities, tags }: PrimaryLine): Read {
    if (!(flag & Flag.UNMAPPED)) checkHasBases(name, bases);
    if (isHardClipped) {
      this.#hardClipped++;
      tags = withTagsThatFit(tags, bases.length);
    }
    if (flag & Flag.REVERSE) {
      reverseComplement(bases);
      qualities?.reverse();
      tags = onOtherStrand(tags, bases.length);
    }
    const order = flag & Flag.PAIRED ? flag & (Flag.FIRST_MATE | Flag.SECOND_MATE) : 0;
    const mate = order === Flag.FIRST_MATE ? 1 : order === Flag.SECOND_MATE ? 2 : undefined;
    return { name, bases, qualities, mate, tags, failsQc: (flag & Flag.FAILS_QC) !== 0 };
  }

  /** Warns if any read was incomplete because of hard clipping. */
  finish({ warn }: ReadsReaderOptions): void {
    if (this.#hardClipped === 0) return;
    warn?.(
      `${counted(this.#hardClipped, "primary record")} with hard clips: the clipped bases, and ` +
        "per-base tags that no longer fit, are lost; for whole reads, give the original read file",
    );
  }
}

/** Throws if a mapped record's SEQ is missing, or refers to the old reference with `=`. */
function checkHasBases(name: string, bases: Uint8Array): void {
  if (bases.length > 0 && !bases.includes(IDENTICAL)) return;
  const lack = bases.length === 0
    ? "no SEQ"
    : '"=" in SEQ for bases that match its reference, as from samtools calmd -e';
  throw new InputError(
    `the record of ${quote(name)} has ${lack}; give a file that holds the reads`,
  );
}

/**
 * Passes on `@RG`, `@PG` and `@CO` lines. The other header lines describe the earlier alignment.
 */
export function passOnHeaderLine(line: string, { onHeaderLine }: ReadsReaderOptions): void {
  if (/^@(RG|PG|CO)\t/.test(line)) onHeaderLine?.(line);
}
