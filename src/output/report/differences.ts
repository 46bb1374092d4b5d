import * as Code from "../../model/cigar.ts";
import { codeOf, lengthOf } from "../../model/cigar.ts";
import { IS_ACGT } from "../../model/nucleotides.ts";
import { orientedBases, type SamRecord } from "../../model/sam_record.ts";

/** A place where most reads have one and the same difference from the reference. */
export interface Difference {
  readonly reference: number;
  /** Counted from 1. For an insertion, that of the base before it. */
  readonly position: number;
  readonly change: string;
  readonly reads: number;
  readonly depth: number;
}

/** An event is one number: its place, then a base, or the length of a deletion or of an insertion. */
const KIND = 2 ** 28;
const [SUBSTITUTION, DELETION, INSERTION] = [0, 1, 2];
const PLACE = 4 * KIND;

/** Counts reads and their differences on a few small sequences, laid end to end. */
export class DifferenceFinder {
  readonly #offsets: readonly number[];
  readonly #bases: readonly Uint8Array[];
  /** How the depth changes at each base. Deleted bases count. */
  readonly #depthSteps: Int32Array;
  #events = new Float64Array(1024);
  #eventCount = 0;

  constructor(offsets: readonly number[], bases: readonly Uint8Array[]) {
    this.#offsets = offsets;
    this.#bases = bases;
    this.#depthSteps = new Int32Array(offsets.at(-1)! + bases.at(-1)!.length + 1);
  }

  /** Takes a record that has its bases and an MD tag. */
  add(record: SamRecord): void {
    const { reference, position, cigar } = record;
    const bases = orientedBases(record);
    const [offset, letters] = [this.#offsets[reference], this.#bases[reference]];
    let [at, readAt] = [position - 1, 0];
    for (const packed of cigar) {
      const [length, code] = [lengthOf(packed), codeOf(packed)];
      if (code === Code.DELETION) this.#note(offset + at, DELETION, length);
      else if (code === Code.INSERTION) this.#note(offset + at - 1, INSERTION, length);
      else if (code === Code.DIFFERENT || code === Code.MATCH) {
        for (let i = 0; i < length; i++) {
          const base = bases[readAt + i];
          const differs = base !== letters[at + i] && IS_ACGT[base] && IS_ACGT[letters[at + i]];
          if (differs) this.#note(offset + at + i, SUBSTITUTION, base);
        }
      }
      if (Code.consumesReference(code) && code !== Code.SKIP) {
        this.#depthSteps[offset + at]++;
        this.#depthSteps[offset + at + length]--;
      }
      if (Code.consumesReference(code)) at += length;
      if (Code.consumesQuery(code)) readAt += length;
    }
  }

  /** In the order of the sequences. */
  *found(): Generator<Difference> {
    const events = this.#events.subarray(0, this.#eventCount).sort();
    let [reference, summed, depth] = [0, 0, 0];
    for (let first = 0, next = 0; first < events.length; first = next) {
      while (events[next] === events[first]) next++;
      const place = Math.floor(events[first] / PLACE);
      while (summed <= place) depth += this.#depthSteps[summed++];
      if (2 * (next - first) <= depth || depth === 0) continue;
      while (this.#offsets[reference + 1] <= place) reference++;
      const at = place - this.#offsets[reference];
      const change = describe(events[first] % PLACE, this.#bases[reference][at]);
      yield { reference, position: at + 1, change, reads: next - first, depth };
    }
  }

  #note(place: number, kind: number, value: number): void {
    if (this.#eventCount === this.#events.length) {
      const grown = new Float64Array(2 * this.#eventCount);
      grown.set(this.#events);
      this.#events = grown;
    }
    this.#events[this.#eventCount++] = place * PLACE + kind * KIND + value;
  }
}

function describe(event: number, base: number): string {
  const [kind, value] = [Math.floor(event / KIND), event % KIND];
  if (kind === SUBSTITUTION) return `${String.fromCharCode(base)} → ${String.fromCharCode(value)}`;
  return `${value} bp ${kind === DELETION ? "deleted" : "inserted"}`;
}
