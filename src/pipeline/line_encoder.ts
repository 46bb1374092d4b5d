/**
 * The step from alignments to output bytes, in both `convert` and `map`. A line is one SAM or BAM
 * record. A matched template is a single read or a pair of mates, with their alignments. The policy
 * chooses which of those are written; its decision has one placement (alignment, rank and MAPQ) for
 * each record. The tally holds the counts for the summary.
 */

import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Decision, Policy } from "../engine/policies/policy.ts";
import { RecordBuilder } from "../engine/records/record_builder.ts";
import type { Coordinates } from "../engine/reference/coordinates.ts";
import type { ByteWriter } from "../io/byte_writer.ts";
import { atQuery } from "../model/errors.ts";
import type { Encoder } from "../output/encoder.ts";
import { type EncodedRecords, RecordBuffer } from "../output/record_writer.ts";
import type { RunOptions } from "./run.ts";
import type { Tally } from "./tally.ts";

export interface LineEncoderOptions {
  readonly policy: Policy;
  readonly coordinates: Coordinates;
  readonly encoder: Encoder;
  readonly tally: Tally;
  readonly options: RunOptions;
  /** A batch of records is yielded once it has this many bytes. */
  readonly batchBytes: number;
  /** An empty buffer to reuse. */
  readonly out?: ByteWriter;
}

/**
 * Turns templates into encoded SAM or BAM records: applies the policy, builds each record, applies
 * the FLAG and MAPQ filters, and updates the counts.
 */
export class LineEncoder {
  readonly #setup: LineEncoderOptions;
  readonly #builder: RecordBuilder;
  readonly #buffer: RecordBuffer;

  constructor(setup: LineEncoderOptions) {
    const { coordinates, encoder, options } = this.#setup = setup;
    this.#builder = new RecordBuilder(coordinates, options);
    this.#buffer = new RecordBuffer(
      encoder,
      options.sort ? coordinates.header : undefined,
      setup.out,
    );
  }

  /**
   * Yields each full batch, which is valid only until the next. A batch may end within a template,
   * since the classic policy can make millions of records for one pair. It also updates the tally,
   * and passes each record that the filters keep to `onRecord`.
   */
  *encode(templates: Iterable<MatchedTemplate>): Generator<EncodedRecords> {
    const { tally, batchBytes, options } = this.#setup;
    const { requireFlags = 0, excludeFlags = 0, minMapq = 0, onRecord } = options;
    for (const template of templates) {
      const decision = this.#decide(template);
      tally.addTemplate(template, decision);
      for (const placement of decision.placements) {
        const record = this.#builder.build(template, placement);
        const isWritten = (record.flag & requireFlags) === requireFlags &&
          (record.flag & excludeFlags) === 0 && record.mapq >= minMapq;
        tally.addRecord(record, template.reads[placement.mate].tier, isWritten);
        if (!isWritten) continue;
        onRecord?.(record);
        this.#buffer.add(record);
        if (this.#buffer.size >= batchBytes) yield this.#buffer.take();
      }
    }
  }

  /** Returns the remaining records, which did not fill a batch. */
  rest(): EncodedRecords {
    return this.#buffer.take();
  }

  /** Applies the policy to a template, and adds the template's name to any input error. */
  #decide(template: MatchedTemplate): Decision {
    try {
      return this.#setup.policy(template);
    } catch (error) {
      throw atQuery(error, template);
    }
  }
}
