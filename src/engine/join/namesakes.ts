import { InputError } from "../../model/errors.ts";
import type { Hit } from "../../model/hit.ts";
import { type Hsp, isSignificant, type QueryHits } from "../../model/hsp.ts";
import { isLost } from "../../model/is_lost.ts";
import type { HitMaker } from "../alignment/hit_maker.ts";
import { hasLength } from "../alignment/translated/in_codons.ts";
import type { MatchedTemplate } from "./matched.ts";

interface Row {
  readonly hsp: Hsp;
  /** The hit that it makes for each read that it fits. */
  readonly hits: (Hit | undefined)[];
  /** The indexes of those reads. */
  readonly fitting: number[];
}

/**
 * Shares out HSPs that ran together because their reads have one name: each goes to the read that
 * its bases fit, and by order where several do. `laterReads` are namesakes in the next template.
 * Returns the HSPs that are left for those.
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

/** For each row, the index of its read; past the last for a row that fits none. */
function ownersOf(rows: readonly Row[]): number[] {
  if (rows.every(({ fitting }) => fitting.length === 1)) {
    return rows.map(({ fitting }) => fitting[0]);
  }
  const lastOwnRow: number[] = [];
  rows.forEach(({ fitting }, index) => fitting.length === 1 && (lastOwnRow[fitting[0]] = index));
  const ownersOfTwins = new Map<string, number[]>();
  let current = 0;

  return rows.map(({ hsp, hits, fitting }, index) => {
    let reads = fitting;
    if (reads.length <= 1) return current = reads[0] ?? hits.length;
    // Reads that are alike have the same row once each.
    const key = [hsp.subject.name, hsp.subjectStart, hsp.queryStart, hsp.queryEnd, hsp.reverse]
      .join();
    const twins = ownersOfTwins.get(key) ?? [];
    if (twins.length < reads.length) reads = reads.filter((read) => !twins.includes(read));
    else current = hits.length;
    const isDone = !(lastOwnRow[current] > index) && index > 0 &&
      ranksAbove(hsp, rows[index - 1].hsp);
    const from = isDone ? current + 1 : current;
    current = reads.find((read) => read >= from) ?? reads[reads.length - 1];
    ownersOfTwins.set(key, [...twins, current]);
    return current;
  });
}

/** A query's HSPs on one subject come best first, so a better one starts the next query. */
function ranksAbove(hsp: Hsp, previous: Hsp): boolean {
  return hsp.subject.name === previous.subject.name &&
    (hsp.bitScore ?? 0) > (previous.bitScore ?? 0);
}
