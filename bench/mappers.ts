/** Commands from a set's FASTA and FASTQ to SAM on two cores, indexes included. */

import { OURS } from "./measure.ts";

const INPUTS = "ref.fa reads_?.f?";

const bwa = (options: string): string => `bwa index ref.fa && bwa mem -t 2 ${options} ${INPUTS}`;

export const map = (options: string): string => `${OURS} map -t 2 ${options} ${INPUTS}`;
export const minimap2 = (preset: string): string => `minimap2 -t 2 -ax ${preset} ${INPUTS}`;
export const BWA: string = bwa("");
export const BWA_FOR_SPECIES: string = bwa("-k 10 -B 1 -O 4 -T 30");
export const BWA_FOR_VIRUS: string = bwa("-k 11 -B 2 -T 20");
export const LAST: string = `lastdb -P2 -c last ref.fa && samtools dict ref.fa &&
  seqtk mergepe reads_?.fq | lastal -P2 -Q0 -r2 -q2 -a10 -b2 -D1e7 last | last-split | maf-convert -n sam`;
