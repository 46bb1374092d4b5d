import { MATCH, operation } from "../../../model/cigar.ts";
import {
  type Hit,
  isSamePlace,
  type QueryRange,
  querySpan,
  sharedBases,
} from "../../../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import { bestBits, CLEAN, countEdits, type Level, levelFor, MODERATE } from "../levels.ts";
import { chanceOf } from "../significance.ts";
import { alignPins } from "./align_pins.ts";
import { type Chain, chainHits } from "./chain.ts";
import { findRun } from "./find_run.ts";
import { fillsHole, holesOf, splitAtHoles } from "./holes.ts";
import { Matrix } from "./matrix.ts";
import { passesThrough } from "./passes_through.ts";
import { moved } from "./path.ts";
import { pinsOf } from "./pins.ts";
import { Sequences } from "./sequences.ts";
import { spellPath } from "./spell_path.ts";
import { alignAtSuitingLevel } from "./suit_level.ts";
import type { Workbench } from "./workbench.ts";

export interface AlignerOptions {
  /** It must have bases. */
  readonly reference: ReferenceTable;
  readonly isSpliced: boolean;
  /** How many lesser places of a read will be written. */
  readonly maxSecondary: number;
}

/** A read's alignments. */
export interface Alignments {
  readonly hits: Hit[];
  /** Whether places as good as the last of these were left out. */
  readonly isCut: boolean;
}

/** Where the search saw a stretch of a read without a gap. Positions count from 1. */
export interface BarePlace extends QueryRange {
  readonly reference: number;
  readonly reverse: boolean;
  readonly start: number;
}

interface Taken {
  readonly hit: Hit;
  readonly holes: readonly QueryRange[];
  readonly chainBits: number;
  /** Set where the alignment shows beyond doubt what the read is like. */
  readonly level: Level | undefined;
  rivals: number;
}

/** With this many rivals MAPQ is 0, and mate rescue looks among the others. */
export const MAX_RIVALS = 100;
/** One gap can hide half of a place from the search, but hardly more. */
const RIVAL_SHARE = 0.45;
/** Beside a sure place, a gapped HSP this weak is chance: aligning it again will not save it. */
const CHANCE_EVALUE = 0.01;
/** No chance hit has as many bits. */
const SURE_BITS = 64;

/** Makes a read's whole alignments of its HSPs, which are only evidence of places. */
export class Aligner {
  readonly #options: AlignerOptions;
  readonly #bench: Workbench;

  constructor(options: AlignerOptions) {
    const { reference, isSpliced } = options;
    this.#options = options;
    this.#bench = {
      sequences: new Sequences(reference),
      matrix: new Matrix(),
      level: CLEAN,
      isSpliced,
    };
  }

  /** Chains the hits, and aligns each chain that can win, be written or move a MAPQ. */
  align(read: Uint8Array, hits: Hit[]): Alignments {
    if (hits.length === 0 || hits.length === 1 && isFinished(hits[0], read)) {
      return { hits, isCut: false };
    }
    let { taken, isCut } = this.#alignChains(read, this.#chain(hits));
    if (taken.some((one) => 2 * sharedBases(one.hit, taken[0].hit) < querySpan(one.hit))) {
      // Whole alignments can pay for a gap between them that their seeds could not.
      const chains = this.#chain(taken.map(({ hit }) => hit));
      if (chains.length < taken.length) taken = this.#alignChains(read, chains).taken;
    }
    const whole: Hit[] = [];
    for (const one of taken) {
      if (one.holes.length === 0) whole.push(one.hit);
      else whole.push(...this.#splitAtBreaks(read, one, taken));
    }
    return { hits: whole, isCut };
  }

  #chain(hits: readonly Hit[]): Chain[] {
    return chainHits(hits, bitsOf, this.#options.isSpliced);
  }

  #alignChains(read: Uint8Array, chains: readonly Chain[]): { taken: Taken[]; isCut: boolean } {
    const { maxSecondary } = this.#options;
    const taken: Taken[] = [];
    let secondaries = 0;
    let isCut = false;
    for (const chain of chains) {
      const cover = taken.find((other) => covers(other, chain));
      if (cover) {
        const isRival = chain.bits >= RIVAL_SHARE * cover.chainBits;
        if (isRival && cover.rivals >= Math.max(MAX_RIVALS, maxSecondary)) {
          isCut = true;
          continue;
        }
        if (!isRival && (secondaries >= maxSecondary || !this.#isSignificant(chain.best, read))) {
          continue;
        }
        if (taken.some(({ hit }) => passesThrough(hit, chain.best, read.length))) continue;
      }
      if (taken[0]?.level && chain.hits.length === 1 && chain.best.evalue! > CHANCE_EVALUE) {
        continue;
      }
      const hit = this.#alignChain(read, chain, cover?.level);
      if (hit === undefined) continue;
      const twin = taken.findIndex((other) => isSamePlace(other.hit, hit));
      if (twin >= 0 && bitsOf(taken[twin].hit) >= bitsOf(hit)) continue;
      if (cover && twin < 0) {
        cover.rivals++;
        secondaries++;
      }
      const isTelling = chain.bits >= SURE_BITS;
      const level = isTelling ? this.#bench.level : undefined;
      const chainBits = twin < 0 ? chain.bits : taken[twin].chainBits;
      taken[twin < 0 ? taken.length : twin] = {
        hit,
        holes: holesOf(hit),
        chainBits,
        level,
        rivals: 0,
      };
    }
    return { taken, isCut };
  }

  /** The hit that a bare place stands for. */
  spellOut(read: Uint8Array, place: BarePlace): Hit {
    const { sequences } = this.#bench;
    sequences.select(read, place.reference, place.reverse);
    const query = place.reverse ? read.length - place.queryEnd : place.queryStart - 1;
    const path = [operation(querySpan(place), MATCH)];
    return spellPath(sequences, { query, subject: place.start - 1 }, path);
  }

  /** The best alignment that touches the bases from `start` to `end`, counted from 1, if any. */
  alignWithin(
    read: Uint8Array,
    reference: number,
    reverse: boolean,
    start: number,
    end: number,
  ): Hit | undefined {
    const { sequences } = this.#bench;
    sequences.select(read, reference, reverse);
    const run = findRun(sequences, { query: 0, subject: start - 1 }, {
      query: read.length,
      subject: end,
    });
    if (run === undefined || run.bits < Math.log2(read.length * (end - start + 1))) return;
    return alignAtSuitingLevel(this.#bench, [moved(run, run.length >> 1)], {}, MODERATE);
  }

  #alignChain(read: Uint8Array, { hits, best }: Chain, level: Level | undefined): Hit | undefined {
    const bench = this.#bench;
    bench.level = level ?? CLEAN;
    if (hits.length === 1 && isFinished(best, read)) return best;
    const pins = pinsOf(hits, read.length);
    if (pins.length === 0) return;
    bench.sequences.select(read, best.reference, best.reverse);
    return level
      ? alignPins(bench, pins, best)
      : alignAtSuitingLevel(bench, pins, best, levelFor(countEdits(best)));
  }

  #isSignificant(hit: Hit, read: Uint8Array): boolean {
    return chanceOf(hit, read, read.length, this.#options.reference.totalLength) <=
      SIGNIFICANT_EVALUE;
  }

  /** A hole that aligns elsewhere is an inversion or a translocation, and so a real break. */
  #splitAtBreaks(read: Uint8Array, { hit, holes }: Taken, all: readonly Taken[]): Hit[] {
    const isBreak = holes.map((hole) => {
      return all.some(({ hit: other }) =>
        other !== hit && fillsHole(other, hole) && bitsOf(other) >= SURE_BITS
      );
    });
    if (!isBreak.includes(true)) return [hit];
    this.#bench.sequences.select(read, hit.reference, hit.reverse);
    return splitAtHoles(this.#bench.sequences, hit, isBreak);
  }
}

function bitsOf(hit: Hit): number {
  return bestBits(countEdits(hit));
}

/** Whether no alignment of the read at this place can be better: no gap is as cheap as a mismatch. */
function isFinished(hit: Hit, read: Uint8Array): boolean {
  return querySpan(hit) === read.length && hit.editDistance <= 1 &&
    hit.end - hit.start + 1 === read.length;
}

/** Whether an alignment explains over half of the bases of a chain. */
function covers({ hit, holes }: Taken, chain: Chain): boolean {
  let shared = sharedBases(hit, chain);
  if (shared <= 0) return false;
  for (const hole of holes) shared -= Math.max(0, sharedBases(hole, chain));
  return 2 * shared > querySpan(chain);
}
