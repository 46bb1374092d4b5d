import { join } from "node:path";

/** Real data and independent tools, which are no part of the project. */
export const SHARED = join(import.meta.dirname, "../../../shared");

/** For each kind of simulated read, the settings of blastn that suit it. */
export const PROFILES = {
  short: { blastn: "" },
  diverged: { blastn: "-task blastn -evalue 1e-3" },
  long: { blastn: "-task blastn -evalue 1e-10" },
};
