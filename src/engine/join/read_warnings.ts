/**
 * Warnings about the read files, given while their reads are grouped into templates (single reads
 * or pairs).
 */

import { PHRED_OFFSET } from "../../model/sam/bam.ts";
import type { Template } from "../../model/read.ts";
import { sharedName } from "./read_names.ts";

/** In this many templates, any Phred+33 data has a quality below 26 or, for HiFi, above 72. */
const SAMPLED_TEMPLATES = 1000;
/**
 * The ASCII range of Phred+64 data: from Solexa's -5 up to 41. Its best quality must also reach
 * `leastBest`, which rules out Sanger reads in Phred+33, whose qualities end at 62.
 */
const PHRED_64 = { lowest: 64 - 5, highest: 64 + 41, leastBest: PHRED_OFFSET + 63 };

/**
 * Checks the first reads for likely mistakes that are still valid input: Phred+64 qualities, the
 * same file given twice, and interleaved pairs without `-p`.
 */
export class ReadWarnings {
  readonly #file: string;
  readonly #isInterleaved: boolean;
  readonly #warn: (message: string) => void;
  #count = 0;
  #lowestQuality = 255;
  #highestQuality = 0;

  constructor(file: string, isInterleaved: boolean, warn: (message: string) => void) {
    this.#file = file;
    this.#isInterleaved = isInterleaved;
    this.#warn = warn;
  }

  /** Examines a batch. Sampling ends early once a quality is too low for Phred+64. */
  add(templates: readonly Template[]): void {
    if (this.#count >= SAMPLED_TEMPLATES) return;
    if (this.#count === 0) this.#checkPairing(templates);
    for (const { qualities = [] } of templates.flatMap(({ reads }) => reads)) {
      for (const quality of qualities) {
        if (quality < this.#lowestQuality) this.#lowestQuality = quality;
        if (quality > this.#highestQuality) this.#highestQuality = quality;
      }
    }
    this.#count += templates.length;
    if (this.#count >= SAMPLED_TEMPLATES || this.#lowestQuality < PHRED_64.lowest) {
      this.#checkQualities();
      this.#count = SAMPLED_TEMPLATES;
    }
  }

  /** Called at the end of the input, which may be empty or shorter than the sample. */
  finish(): void {
    if (this.#count === 0) this.#warn(`${this.#file} contains no reads`);
    this.#checkQualities();
  }

  /** Warns if the range of the qualities seen so far fits Phred+64 and not Phred+33. */
  #checkQualities(): void {
    const { lowest, highest, leastBest } = PHRED_64;
    const best = this.#highestQuality;
    if (this.#lowestQuality < lowest || best > highest || best < leastBest) return;
    this.#warn(
      `${this.#file}: the qualities look like Phred+64, so in the output they are 31 too high; ` +
        "convert them with seqtk seq -Q64 -V",
    );
  }

  /**
   * Warns if the first batch looks like one file given twice, or like unpaired interleaved mates.
   */
  #checkPairing(start: readonly Template[]): void {
    if (start[0].reads.length === 2) {
      const areAlike = ({ reads: [a, b] }: Template): boolean =>
        a.bases.length === b?.bases.length && a.bases.every((base, i) => base === b.bases[i]);
      if (start.every(areAlike) && start.some(({ reads }) => reads[0].bases.length > 0)) {
        this.#warn(
          "the first and second mates have identical sequences; was the same file given twice?",
        );
      }
      return;
    }
    // Unpaired SRA reads are named X.1, X.2, X.3 and so on, so one pair of names proves nothing.
    const isWithMate = ({ name }: Template, i: number): boolean =>
      i % 2 === 0 || sharedName(start[i - 1].name, name) !== undefined;
    if (!this.#isInterleaved && start.length > 1 && start.every(isWithMate)) {
      this.#warn(
        "adjacent reads are named like mates, but are treated as unpaired; for interleaved " +
          "pairs, use -p",
      );
    }
  }
}
