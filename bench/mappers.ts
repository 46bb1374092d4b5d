/** Shell commands that map a data set to SAM on two cores, including the time for indexing. */

import { OURS } from "./measure.ts";

const INPUTS = "ref.fa reads_?.f?";

const bwa = (options: string): string => `bwa index ref.fa && bwa mem -t 2 ${options} ${INPUTS}`;

export const map = (options: string): string => `${OURS} map -t 2 ${options} ${INPUTS}`;
export const minimap2 = (preset: string): string => `minimap2 -t 2 -ax ${preset} ${INPUTS}`;
export const BWA: string = bwa("");
export const BWA_FOR_SPECIES: string = bwa("-k 10 -B 1 -O 4 -T 30");
export const BWA_FOR_VIRUS: string = bwa("-k 11 -B 2 -T 20");

/** LAST with its most sensitive seeds, allowing one random alignment per 100,000 read bases. */
const last = (aligner: string): string =>
  `lastdb -P2 -c -uMAM4 last ref.fa && seqtk mergepe reads_?.fq >merged.fq && samtools dict ref.fa &&
  ${aligner} -P2 -Q0 -D1e5 last merged.fq | last-split | maf-convert -n sam`;
export const LAST_FIXED: string = last("lastal -r2 -q2 -a10 -b2");
export const LAST_TRAINED: string = last(
  "last-train -P2 -Q0 --revsym --matsym --gapsym last merged.fq >trained && lastal -p trained",
);
