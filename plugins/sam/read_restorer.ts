import { counted } from "../../src/model/counted.ts";
import { InputError, quote } from "../../src/model/errors.ts";
import { IDENTICAL } from "../../src/model/hsp.ts";
import { reverseComplement } from "../../src/model/nucleotides.ts";
import type { Read } from "../../src/model/read.ts";
import type { ReadsReaderOptions } from "../../src/model/reader.ts";
import * as Flag from "../../src/model/sam_record.ts";
import { onOtherStrand, withTagsThatFit } from "../../src/model/tags.ts";

/** What SAM and BAM have to say of a read. */
export interface PrimaryLine {
  readonly name: string;
  readonly flag: number;
  readonly isHardClipped: boolean;
  readonly bases: Uint8Array;
  readonly qualities: Uint8Array | undefined;
  readonly tags: string;
}

/** Gives back the reads of a file's primary lines, as they were sequenced. */
export class ReadRestorer {
  #hardClipped = 0;

  /** The arrays are turned round in place. */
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

  finish({ warn }: ReadsReaderOptions): void {
    if (this.#hardClipped === 0) return;
    warn?.(
      `hard clips have cut bases off ${counted(this.#hardClipped, "primary line")}; for whole ` +
        "reads, give the file that was mapped",
    );
  }
}

function checkHasBases(name: string, bases: Uint8Array): void {
  if (bases.length > 0 && !bases.includes(IDENTICAL)) return;
  const lack = bases.length === 0
    ? "no SEQ"
    : '"=" in SEQ for the bases of its reference, as from samtools calmd -e';
  throw new InputError(`the line of ${quote(name)} has ${lack}; give a file that holds the reads`);
}

/** The other lines of a header describe an earlier alignment. */
export function passOnHeaderLine(line: string, { onHeaderLine }: ReadsReaderOptions): void {
  if (/^@(RG|PG|CO)\t/.test(line)) onHeaderLine?.(line);
}
