import { type OpenScratch, Spool } from "../../io/spool.ts";
import { referenceSpan, type SamRecord } from "../../model/sam_record.ts";
import type { HeaderSequences } from "../header.ts";

const MAX_PLOTTED_SEQUENCES = 6;
/** About one for each pixel of a plot. */
const MAX_BINS = 900;
const SPAN_BYTES = 12;

export interface Coverage {
  readonly reference: number;
  readonly alignments: number;
  readonly binWidth: number;
  /** The mean depth in each bin. */
  readonly depths: Float64Array;
}

/** Which sequences are hit most is known only at the end, so spans wait in temporary storage. */
export class CoverageCollector {
  readonly #spans: Spool;
  readonly #span = new Int32Array(SPAN_BYTES / 4);
  readonly #spanBytes = new Uint8Array(this.#span.buffer);
  readonly #alignmentsOn = new Map<number, number>();

  constructor(openScratch: OpenScratch) {
    this.#spans = new Spool(openScratch);
  }

  get sequencesHit(): number {
    return this.#alignmentsOn.size;
  }

  add(record: SamRecord): void {
    const { reference, position } = record;
    this.#alignmentsOn.set(reference, (this.#alignmentsOn.get(reference) ?? 0) + 1);
    this.#span.set([reference, position - 1, position - 1 + referenceSpan(record)]);
    this.#spans.append(this.#spanBytes);
  }

  /** The coverage of the most-hit sequences, the most-hit first. */
  finish({ lengths }: HeaderSequences): Coverage[] {
    const top = [...this.#alignmentsOn].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
    const plotted = new Map(
      top.slice(0, MAX_PLOTTED_SEQUENCES).map(([reference, alignments]) => {
        const binWidth = Math.ceil(lengths[reference] / MAX_BINS);
        const depths = new Float64Array(Math.ceil(lengths[reference] / binWidth));
        return [reference, { reference, alignments, binWidth, depths }];
      }),
    );
    for (const chunk of this.#spans.chunks(SPAN_BYTES << 16)) {
      const spans = new Int32Array(chunk.buffer, 0, chunk.length / 4);
      for (let i = 0; i < spans.length; i += 3) {
        const coverage = plotted.get(spans[i]);
        if (coverage) addSpan(coverage, spans[i + 1], spans[i + 2], lengths[spans[i]]);
      }
    }
    this.#spans.close();
    return [...plotted.values()];
  }
}

function addSpan({ binWidth, depths }: Coverage, start: number, end: number, length: number): void {
  for (let bin = Math.floor(start / binWidth); bin * binWidth < end; bin++) {
    const binStart = bin * binWidth;
    const binEnd = Math.min(binStart + binWidth, length);
    depths[bin] += (Math.min(end, binEnd) - Math.max(start, binStart)) / (binEnd - binStart);
  }
}
