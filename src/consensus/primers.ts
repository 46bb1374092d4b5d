import { reverseComplement } from "../model/nucleotides.ts";
import type { Read, Template } from "../model/read.ts";
import { BAM_BASES } from "../model/bam.ts";

/** Sequencing errors, and primers that were made a little otherwise than listed. */
const MAX_MISMATCH_SHARE = 0.12;
/** A short read starts at its primer, or after a spacer. A long one may start with an adapter. */
const MAX_SPACER = 8;
const LONG_READ = { length: 350, adapter: 150 };

/** A bit for each base that a letter may stand for. */
const BASE_SETS = new Uint8Array(256);
[...BAM_BASES].forEach((letter, set) => BASE_SETS[letter.charCodeAt(0)] = set);

/** Cuts a primer off the start of each read, and the other's reverse complement off its end. */
export function withoutPrimers(template: Template, primers: readonly Uint8Array[]): Template {
  const trimmed = (read: Read): Read => {
    const start = endOfPrimer(read.bases, primers);
    const end = read.bases.length - endOfPrimer(reverseComplement(read.bases.slice()), primers);
    const [bases, qualities] = [read.bases, read.qualities].map((all) => all?.subarray(start, end));
    return { name: read.name, bases: bases!, qualities };
  };
  return primers.length === 0 ? template : { ...template, reads: template.reads.map(trimmed) };
}

function endOfPrimer(bases: Uint8Array, primers: readonly Uint8Array[]): number {
  const lastStart = bases.length > LONG_READ.length ? LONG_READ.adapter : MAX_SPACER;
  for (let start = 0; start <= lastStart; start++) {
    for (const primer of primers) if (fitsAt(primer, bases, start)) return start + primer.length;
  }
  return 0;
}

function fitsAt(primer: Uint8Array, bases: Uint8Array, start: number): boolean {
  let spare = MAX_MISMATCH_SHARE * primer.length;
  for (let i = 0; i < primer.length && spare >= 0; i++) {
    const base = BASE_SETS[bases[start + i]];
    if (!(base & BASE_SETS[primer[i]]) || base & ~BASE_SETS[primer[i]]) spare--;
  }
  return spare >= 0 && start + primer.length <= bases.length;
}
