/**
 * The sample as the gene annotation sees it. A change replaces the reference's bases `from` with
 * `to`, and an insertion has an empty `from` and follows its position. Changes and ranges of N are
 * sorted, and their positions count from 1.
 */

import type { Change } from "../model/effect.ts";
import type { Feature } from "../model/reference.ts";
import { firstPassing, lastPosition, type Range, touches } from "./ranges.ts";

export interface AnnotatedSequence {
  /** Upper-case bases. Positions count from 1, and `end` is included. */
  bases(start: number, end: number): string;
  readonly length: number;
  readonly isCircular: boolean;
  readonly features: readonly Feature[];
}

/** A sample's sequence, as the reference with changes and with ranges of N. */
export class Sample {
  constructor(
    readonly reference: AnnotatedSequence,
    private readonly changes: readonly Change[],
    private readonly unknown: readonly (readonly [number, number])[],
    private readonly allele?: Change,
  ) {}

  /**
   * The same sample, with this allele in place of the changes that it overlaps. It serves to find
   * the effects of a minor allele.
   */
  withAllele(allele: Change): Sample {
    return new Sample(this.reference, this.changes, this.unknown, allele);
  }

  /**
   * The changes within a range, with the insertions at both of its edges. It collects the changes
   * that may affect a gene, an exon or a splice site.
   */
  changesAt({ start, end }: Range): Change[] {
    const { changes, allele } = this;
    const widened = { start: start - 1, end: end + 1 };
    const isNear = (change: Change): boolean =>
      touches(change, change.from === "" ? widened : { start, end });
    const found = changes.slice(
      firstPassing(changes, (change) => lastPosition(change) >= widened.start),
      firstPassing(changes, ({ position }) => position > end),
    ).filter(isNear);
    if (allele === undefined) return found;
    const kept = found.filter((change) => !overlap(change, allele));
    return isNear(allele) ? [...kept, allele] : kept;
  }

  /**
   * The reference's bases, with N where the sample is unknown. The changes are not applied. A
   * gene's sequence in the sample is made by applying them to this.
   */
  background({ start, end }: Range): string {
    const bases = this.reference.bases(start, end);
    let masked = "";
    for (let i = firstPassing(this.unknown, ([, last]) => last >= start);; i++) {
      if (i === this.unknown.length || this.unknown[i][0] > end) break;
      const [first, last] = this.unknown[i];
      masked += bases.slice(masked.length, Math.max(0, first - start));
      masked = masked.padEnd(Math.min(last, end) - start + 1, "N");
    }
    return masked + bases.slice(masked.length);
  }
}

/**
 * Whether two changes exclude each other: they share a base, or one inserts within or at the same
 * place as the other.
 */
function overlap(a: Change, b: Change): boolean {
  if (a.from === "" && b.from === "") return a.position === b.position;
  const [other, replacing] = a.from === "" ? [a, b] : [b, a];
  return touches(other, { start: replacing.position, end: lastPosition(replacing) });
}
