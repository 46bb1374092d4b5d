/**
 * Tabular results do not mark where a query ends. If adjacent reads have the same name, as mates
 * often do, their rows therefore run together. This file works out which read each row belongs to.
 *
 * A row is one HSP. It "fits" a read if it agrees with the read's bases, and then gives a hit: an
 * alignment with a CIGAR. A template is a single read or a pair.
 */

import { InputError } from "../../model/errors.ts";
import type { Hit } from "../../model/sam/hit.ts";
import { type Hsp, isSignificant, type QueryHits } from "../../model/hsp.ts";
import { isLost } from "../../model/util/is_lost.ts";
import type { HitMaker } from "../alignment/hit_maker.ts";
import { hasLength } from "../alignment/translated/in_codons.ts";
import type { MatchedTemplate } from "./matched.ts";

interface Row {
  readonly hsp: Hsp;
  /** For each read, the hit that the HSP makes on it, if the HSP fits its bases. */
  readonly hits: (Hit | undefined)[];
  /** The indexes of the reads that the HSP fits. */
  readonly fitting: number[];
}

/**
 * Assigns each HSP of `query` to the read whose bases it fits, and by order if it fits several. The
 * candidates are `mates` of `template`, and `laterReads`, which are the reads with the same name in
 * the next template. Returns the HSPs that are left for `laterReads`. The others are added to
 * `template`, as hits of its reads or to its `tooShort` and `lost` counts. Throws if an HSP fits no
 * read and there are no `laterReads`.
 */
export function shareOutRows(
  query: QueryHits,
  template: MatchedTemplate,
  mates: readonly number[],
  laterReads: readonly Uint8Array[],
  maker: HitMaker,
): Hsp[] {
  const reads = [...mates.map((mate) => template.reads[mate].bases!), ...laterReads];
  const shortest = reads.reduce((least, read) => Math.min(least, read.length), 2 ** 30);
  const rows: Row[] = [];
  template.tooShort += query.skipped ?? 0;
  if (laterReads.length === 0 && !reads.some((read) => hasLength(query, read.length))) {
    throw new InputError(maker.attach(query, template, mates[0])!);
  }
  for (const hsp of query.hsps) {
    if (maker.isTooShort(hsp, shortest) && !isSignificant(hsp)) {
      template.tooShort++;
      continue;
    }
    const row: Row = { hsp, hits: [], fitting: [] };
    for (const read of reads) {
      const hit = hasLength(query, read.length) ? maker.make(hsp, read) : undefined;
      if (hit) row.fitting.push(row.hits.length);
      row.hits.push(hit);
    }
    if (laterReads.length === 0 && row.fitting.length === 0) {
      throw new InputError(
        maker.explainMisfit(hsp, reads.find((read) => hasLength(query, read.length))),
      );
    }
    rows.push(row);
  }

  const left: Hsp[] = [];
  const dropped: [mate: number, hsp: Hsp][] = [];
  ownersOf(rows).forEach((owner, index) => {
    const { hsp, hits } = rows[index];
    if (owner >= mates.length) left.push(hsp);
    else if (maker.isTooShort(hsp, reads[owner].length)) dropped.push([mates[owner], hsp]);
    else template.reads[mates[owner]].hits.push(hits[owner]!);
  });
  template.tooShort += dropped.length;
  for (const [mate, hsp] of dropped) {
    if (isSignificant(hsp) && isLost(hsp, template.reads[mate].hits)) template.lost++;
  }
  return left;
}

/**
 * For each row, the index of the read that owns it, or the number of reads if it fits none. A row
 * that fits several reads stays with the current read, until the order of the scores shows that the
 * next query has begun. A read also keeps such rows while a later row fits it alone.
 */
function ownersOf(rows: readonly Row[]): number[] {
  if (rows.every(({ fitting }) => fitting.length === 1)) {
    return rows.map(({ fitting }) => fitting[0]);
  }
  const lastOwnRow: number[] = [];
  rows.forEach(({ fitting }, index) => fitting.length === 1 && (lastOwnRow[fitting[0]] = index));
  const ownersOfCopies = new Map<string, number[]>();
  let current = 0;

  return rows.map(({ hsp, hits, fitting }, index) => {
    let reads = fitting;
    if (reads.length <= 1) return current = reads[0] ?? hits.length;
    // Reads with the same bases each get their own copy of a row, so give each copy to a new read.
    const key = [hsp.subject.name, hsp.subjectStart, hsp.queryStart, hsp.queryEnd, hsp.reverse]
      .join();
    const earlierOwners = ownersOfCopies.get(key) ?? [];
    if (earlierOwners.length < reads.length) {
      reads = reads.filter((read) => !earlierOwners.includes(read));
    } else current = hits.length;
    const isDone = !(lastOwnRow[current] > index) && index > 0 &&
      startsNewQuery(hsp, rows[index - 1].hsp);
    const from = isDone ? current + 1 : current;
    current = reads.find((read) => read >= from) ?? reads[reads.length - 1];
    ownersOfCopies.set(key, [...earlierOwners, current]);
    return current;
  });
}

/**
 * Whether `hsp` must start a new query: within one, the HSPs on a subject are sorted best first.
 */
function startsNewQuery(hsp: Hsp, previous: Hsp): boolean {
  return hsp.subject.name === previous.subject.name &&
    (hsp.bitScore ?? 0) > (previous.bitScore ?? 0);
}
