/** The generated amplicon run of docs/tutorial.md, which testdata/make.ts writes out. */

import { ampliconPairs, schemeFiles, virusWith } from "./amplicons.ts";
import { fastqOfMate, Random } from "./random.ts";

/** New bases by 1-based position: Y30H in the first gene and Q50* in the third. */
export const CHANGES = { 148: "C", 988: "T" };
/** A40V in the first gene, which 6 of the 20 pairs of the first amplicon have. */
const MINOR_CHANGE = { 179: "T" };
const ERROR_RATE = 0.002;

/** The files by name. The third amplicon has failed, and each of the others has 20 pairs. */
export function tutorialFiles() {
  const random = new Random(32);
  const pairs = [
    ...ampliconPairs(virusWith(CHANGES), [14, 20, 0, 20, 20], 200),
    ...ampliconPairs(virusWith({ ...CHANGES, ...MINOR_CHANGE }), [6, 0, 0, 0, 0], 200),
  ].map((mates, i) => ({
    name: `read${i + 1}`,
    mates: mates.map((bases) => random.mutate(bases, ERROR_RATE)),
  }));
  const scheme = schemeFiles({ genes: ["N", "P", "M"] });
  return {
    "reference.gb": scheme["ref.gb"],
    "primers.bed": scheme["primers.bed"],
    "s1_R1.fq": fastqOfMate(pairs, 0),
    "s1_R2.fq": fastqOfMate(pairs, 1),
  };
}
