/**
 * Chooses where an indel is applied before a gene is translated, so that its arbitrary position in
 * a repeat does not decide its effect. A change replaces the reference's bases `from` with `to`,
 * one of which is empty in an indel. `sample.background` is the reference with N where the sample
 * is unknown.
 */

import type { Change } from "../model/effect.ts";
import { CODON } from "../model/hsp.ts";
import { type CodingSequence, hasStop } from "./coding_sequence.ts";
import { sliceParts, touchesExon } from "./exons.ts";
import { lastPosition, touches } from "./ranges.ts";
import type { Sample } from "./sample.ts";

/**
 * The ranks of a placement: outside the gene, in its codons, or in its start codon or an exon
 * junction.
 */
const HARM = { none: 0, codons: 1, signal: 2 };

/**
 * An indel in a repeat has several placements that give the same sequence. Returns the one that
 * harms the gene least: deleting one A of `AAATG` leaves the start codon, whichever A is named.
 * `cds` is the gene's coding sequence. Its `starts` is empty if it has no start codon, and its
 * `junctions` are its splice and slippage sites. A change that is not a pure indel is returned as
 * it is.
 */
export function placeIndel(change: Change, cds: CodingSequence, sample: Sample): Change {
  if (change.from !== "" && change.to !== "") return change;
  const hasStart = cds.starts.length > 0;
  const signals = [...cds.junctions, ...hasStart ? sliceParts(cds.exons, 0, CODON) : []];
  // A partial gene continues past its ends, so no placement is known to lie outside it.
  const least = hasStart && hasStop(cds) ? HARM.none : HARM.codons;
  const harmOf = (one: Change): number =>
    signals.some((signal) => touches(one, signal))
      ? HARM.signal
      : cds.exons.some((exon) => touchesExon(one, exon))
      ? HARM.codons
      : least;
  let [best, leastHarm] = [change, harmOf(change)];
  for (const step of [-1, 1]) {
    for (const placement of placementsOf(change, step, sample)) {
      if (leastHarm === least) return best;
      const harm = harmOf(placement);
      if (harm < leastHarm) [best, leastHarm] = [placement, harm];
    }
  }
  return best;
}

/** The equivalent indels to the left (-1) or right (1), as far as the next change or N. */
function* placementsOf(change: Change, step: number, sample: Sample): Generator<Change> {
  const isInsertion = change.from === "";
  for (let current = change;;) {
    const bases = current.from || current.to;
    const passed = step > 0 ? lastPosition(current) + 1 : current.position - Number(!isInsertion);
    if (passed < 1 || passed > sample.reference.length) return;
    const range = { start: passed, end: passed };
    const base = sample.background(range);
    if (base === "N" || base !== bases.at(step > 0 ? 0 : -1)) return;
    if (sample.changesAt(range).some((other) => other !== change)) return;
    const rotated = step > 0 ? bases.slice(1) + base : base + bases.slice(0, -1);
    const [from, to] = isInsertion ? ["", rotated] : [rotated, ""];
    yield current = { position: current.position + step, from, to };
  }
}
