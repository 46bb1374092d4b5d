import { isPrimary, type SamRecord } from "../model/sam_record.ts";

/** At this depth, the share of an allele is known to three points, and more reads only cost time. */
const MAX_DEPTH = 300;
const BIN_BASES = 32;

/** Thins deep places evenly. Where a template is needed anywhere along it, it stays. */
export class DepthSampler {
  readonly #depths = new Map<number, Float32Array>();
  readonly #lengths: readonly number[];

  constructor(lengths: readonly number[]) {
    this.#lengths = lengths;
  }

  /** Counts a line that stands for `weight` of the input's. */
  add(line: SamRecord, weight: number): void {
    if (!isPrimary(line.flag)) return;
    const { reference } = line;
    if (!this.#depths.has(reference)) {
      this.#depths.set(reference, new Float32Array(this.#lengths[reference] / BIN_BASES + 1));
    }
    const depths = this.#depths.get(reference)!;
    for (let bin = binOf(line.hit!.start); bin <= binOf(line.hit!.end); bin++) {
      depths[bin] += weight;
    }
  }

  /** The probability with which a template with these lines should be kept. */
  inclusionOf(lines: readonly SamRecord[]): number {
    let least = Infinity;
    for (const { flag, reference, hit } of lines) {
      if (!isPrimary(flag)) continue;
      const depths = this.#depths.get(reference)!;
      for (let bin = binOf(hit!.start); bin <= binOf(hit!.end); bin++) {
        least = Math.min(least, depths[bin]);
      }
    }
    return least === Infinity ? 1 : Math.min(1, MAX_DEPTH / least);
  }
}

/** By a hash of its number, so every run keeps the same templates. */
export function isDrawn(id: number, inclusion: number): boolean {
  let hash = Math.imul(id ^ id >>> 16, 0x85ebca6b) + 0x9e3779b9 | 0;
  hash = Math.imul(hash ^ hash >>> 13, 0xc2b2ae35);
  return ((hash ^ hash >>> 16) >>> 0) / 2 ** 32 < inclusion;
}

function binOf(position: number): number {
  return Math.floor(position / BIN_BASES);
}
