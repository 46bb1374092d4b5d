import type { OpenScratch } from "../io/spool.ts";
import type { SamRecord } from "../model/sam_record.ts";
import { Baits } from "./baits.ts";
import { withLines } from "./mapper.ts";
import { withoutPrimers } from "./primers.ts";
import { newReadStore, type ReadStore, type StoredTemplate } from "./read_store.ts";
import { DepthSampler, isDrawn } from "./sample_depth.ts";

/** Fewer new words than a changed base makes are not worth a pass over the reads that wait. */
const MIN_NEW_WORDS = 16;
/** The baits have room for a genome of this size at least, since a short reference may grow. */
const MIN_BAITED_BASES = 20_000;

/**
 * The reads that each round maps: a sample of those that have mapped so far. The others wait, in a
 * host's millions perhaps, until a draft has a word of theirs.
 */
export class ReadPool {
  active: ReadStore;
  readonly #waiting: ReadStore;
  readonly #openScratch: OpenScratch;
  readonly #primers: readonly Uint8Array[];
  #baits: Baits | undefined;
  #newWords = 0;
  #fishedAt = 0;

  constructor(openScratch: OpenScratch, primers: readonly Uint8Array[]) {
    this.active = newReadStore(openScratch);
    this.#waiting = newReadStore(openScratch);
    this.#openScratch = openScratch;
    this.#primers = primers;
  }

  /** Takes all reads, with their lines on sequences of these lengths. */
  fill(reads: ReadStore, lines: Iterable<SamRecord>, lengths: readonly number[]): void {
    const sampler = new DepthSampler(lengths);
    for (const line of lines) sampler.add(line, 1);
    for (const placed of withLines(reads, lines)) {
      const inclusion = sampler.inclusionOf(placed.lines);
      if (placed.lines.length === 0) this.#waiting.add(placed);
      else if (isDrawn(placed.id, inclusion)) this.#activate({ ...placed, inclusion });
    }
  }

  /** Samples the active reads again, given their lines. New ones may have made a place deep. */
  thin(lines: Iterable<SamRecord>, lengths: readonly number[]): void {
    const [sampler, old] = [new DepthSampler(lengths), this.active];
    for (const placed of withLines(old, lines)) {
      for (const line of placed.lines) sampler.add(line, 1 / placed.inclusion);
    }
    this.active = newReadStore(this.#openScratch);
    for (const placed of withLines(old, lines)) {
      const inclusion = Math.min(placed.inclusion, sampler.inclusionOf(placed.lines));
      if (isDrawn(placed.id, inclusion)) this.active.add({ ...placed, inclusion });
    }
    old.close();
  }

  /** Activates the waiting reads that the drafts have come to reach, and returns their number. */
  recruit(drafts: readonly string[]): number {
    const baits = this.#baits ??= new Baits(Math.max(MIN_BAITED_BASES, drafts.join("").length));
    if ((this.#newWords += baits.add(drafts)) < MIN_NEW_WORDS) return 0;
    let count = 0;
    for (const stored of this.#waiting) {
      const age = baits.catchesAt(stored.template);
      if (age <= this.#fishedAt || age === Infinity) continue;
      this.#activate(stored);
      count++;
    }
    [this.#newWords, this.#fishedAt] = [0, baits.age];
    return count;
  }

  close(): void {
    this.active.close();
    this.#waiting.close();
  }

  #activate({ id, inclusion, template }: StoredTemplate): void {
    this.active.add({ id, inclusion, template: withoutPrimers(template, this.#primers) });
  }
}
