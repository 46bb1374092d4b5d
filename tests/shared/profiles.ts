import { join } from "node:path";

/** Real data and independent tools, which are no part of the project. */
export const SHARED = join(import.meta.dirname, "../../../shared");

/** For each kind of simulated read, the settings of blastn and those of bwa mem that suit it. */
export const PROFILES = {
  short: { blastn: "", bwa: [""] },
  diverged: { blastn: "-task blastn -evalue 1e-3", bwa: ["", "-k 11 -B 2 -T 20"] },
  long: { blastn: "-task blastn -evalue 1e-10", bwa: ["-x ont2d"] },
};
