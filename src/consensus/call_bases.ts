import { BAM_BASES } from "../model/bam.ts";
import { ALLELES, type Column, DELETED, Pileup } from "../pileup/pileup.ts";
import type { Evidence } from "./evidence.ts";

export interface CallOptions {
  /** The fewest fragments that a base of the result needs. */
  readonly minDepth: number;
  /** The share from which a further allele makes an IUPAC code. */
  readonly ambiguous: number | undefined;
}

/** For each base of a draft, what takes its place: nothing, a base, or one and an insertion. */
export interface Calls {
  /** From any read at all. Missing where there is none, or where the reads leave the draft. */
  readonly draft: readonly (string | undefined)[];
  /** From enough reads, and N elsewhere. */
  readonly sure: readonly string[];
}

/** A read vouches for a joint only with this many bases on each side. Fewer align by chance. */
export const MARGIN = 12;
/** A shorter overhang may be only a poor end. */
const MIN_OVERHANG = 8;
/** One read's allele may be its error, however low the depth. */
const MIN_MINOR_READS = 2;

/** For each position of one draft, how many blocks there are of three kinds. */
interface BlockCounts {
  readonly covering: Int32Array;
  /** With `MARGIN` to spare on both sides. */
  readonly spanning: Int32Array;
  /** Those that end within `MARGIN` of it, while their reads go on. */
  readonly leaving: Int32Array;
}

export function callBases(
  drafts: readonly string[],
  evidence: Iterable<Evidence>,
  options: CallOptions,
): Calls[] {
  // Where one copy of a repeat has drawn all the reads, the other is drafted from their secondary
  // lines. In the next round the copies are alike, and share the reads.
  const [primary, secondary] = [0, 1].map(() => new Pileup({ weighsMatches: true }));
  const counts = drafts.map(({ length }): BlockCounts => {
    const [covering, spanning, leaving] = [0, 1, 2].map(() => new Int32Array(length + 2));
    return { covering, spanning, leaving };
  });
  for (const read of evidence) {
    const { counted, own, isSecondary } = read;
    const { covering, spanning, leaving } = counts[read.reference];
    for (const { first, last, startOffset, endOffset } of read.blocks) {
      const pileup = isSecondary ? secondary : primary;
      pileup.add(read, Math.max(first, counted[0]), Math.min(last, counted[1]));
      if (isSecondary) continue;
      addRange(covering, first, last);
      addRange(spanning, first + MARGIN, last - MARGIN);
      if (startOffset - own[0] >= MIN_OVERHANG) addRange(leaving, first - MARGIN, first + MARGIN);
      if (own[1] - endOffset >= MIN_OVERHANG) addRange(leaving, last - MARGIN, last + MARGIN);
    }
  }
  return drafts.map((draft, reference) => {
    for (const steps of Object.values(counts[reference]) as Int32Array[]) {
      for (let i = 1; i < steps.length; i++) steps[i] += steps[i - 1];
    }
    return callsOf(draft, reference, primary, secondary, counts[reference], options);
  });
}

/** Notes the steps of a count at the two ends of a range. */
function addRange(steps: Int32Array, first: number, last: number): void {
  if (first > last) return;
  steps[Math.max(1, first)]++;
  steps[Math.min(steps.length - 1, last + 1)]--;
}

function callsOf(
  old: string,
  reference: number,
  primary: Pileup,
  secondary: Pileup,
  { covering, spanning, leaving }: BlockCounts,
  { minDepth, ambiguous }: CallOptions,
): Calls {
  const draft: (string | undefined)[] = [];
  const sure: string[] = [];
  for (let position = 1; position <= old.length; position++) {
    const own = primary.columnAt(reference, position);
    const other = secondary.columnAt(reference, position);
    const isOwn = own.depth >= Math.min(minDepth, other.depth);
    const [pileup, column] = isOwn ? [primary, own] : [secondary, other];
    // Near the edge of the covered bases no read can span, and the next extension decides.
    const isInner = covering[position - MARGIN - 1] > 0 && covering[position + MARGIN + 1] > 0;
    const isBreak = isInner && leaving[position] > spanning[position];
    if (column.depth === 0) {
      draft.push(undefined);
      sure.push("N");
      continue;
    }
    const allele = heaviest(column, ALLELES.indexOf(old[position - 1]));
    const base = allele === DELETED ? "" : ALLELES[allele];
    // Reads that end near an insertion cannot show it, so only those that span it vote.
    const insertions = pileup.eventsAt(reference, position, "insertion");
    const share = isOwn && spanning[position] > 0 ? spanning[position] / covering[position] : 1;
    const isInserted = insertions !== undefined && 2 * insertions.count > share * column.depth;
    const inserted = isInserted ? insertions.allele as string : "";
    draft.push(isBreak ? undefined : base + inserted);
    if (!isOwn || own.depth < minDepth) sure.push("N".repeat((base + inserted).length || 1));
    else {sure.push(
        (base && ambiguous !== undefined ? codeOf(own, allele, ambiguous) : base) + inserted,
      );}
  }
  return { draft, sure };
}

/** On a tie the draft stays as it is, so that the rounds come to an end. */
function heaviest({ weights }: Column, present: number): number {
  const most = Math.max(...weights);
  return weights[present] === most ? present : weights.indexOf(most);
}

function codeOf({ counts, weights }: Column, major: number, leastShare: number): string {
  const total = weights.reduce((sum, weight) => sum + weight);
  let set = 1 << major;
  for (let allele = 0; allele < DELETED; allele++) {
    if (counts[allele] >= MIN_MINOR_READS && weights[allele] >= leastShare * total) {
      set |= 1 << allele;
    }
  }
  return BAM_BASES[set];
}

/** The result of a round. Where the reads left the draft, its bases stand only if they came back. */
export function resultOf({ draft, sure }: Calls, isConfirmed: boolean): string {
  const bases = sure.map((called, i) => isConfirmed || draft[i] !== undefined ? called : "N").join(
    "",
  );
  return bases.replace(/^N+/, "").replace(/(?<!N)N+$/, "");
}
