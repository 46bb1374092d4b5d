import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Policy } from "../engine/policies/policy.ts";
import type { Coordinates } from "../engine/reference/coordinates.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { packRecord } from "../io/hit_packing.ts";
import { BamEncoder } from "../output/bam/bam_encoder.ts";
import { type EncodedRecords, sortKeyOf } from "../output/record_writer.ts";
import { SamEncoder } from "../output/sam_encoder.ts";
import { LineMaker } from "./line_maker.ts";
import type { Run } from "./run.ts";
import { type Counts, Tally } from "./tally.ts";

/** Holds the lines of an ordinary chunk, so that no thread waits for its turn to go on. */
const PIECE_BYTES = 16 * 1024 * 1024;

/** Kept, since fresh pages cost more than a copy. They are empty between pieces. */
const [out, records] = [new ByteWriter(), new ByteWriter()];

export interface PieceOptions {
  /** Whether the main thread has to see each record, as for statistics. */
  readonly sendsRecords: boolean;
}

/** Lines that are ready to be written. Each array has a buffer to itself. */
export interface Piece extends EncodedRecords {
  /** The same lines as packed records, if they were asked for. */
  readonly records: Uint8Array;
  /** The last piece has the counts of all. */
  readonly counts: Counts | undefined;
}

/** Does for some templates all that can be done away from the main thread. */
export function* encodePieces(
  templates: Iterable<MatchedTemplate>,
  policy: Policy,
  coordinates: Coordinates,
  { options, readGroup }: Run,
  { sendsRecords }: PieceOptions,
): Generator<Piece> {
  const sequences = coordinates.header;
  const Encoder = options.outputFormat === "bam" ? BamEncoder : SamEncoder;
  const encoder = new Encoder({ sequences, readGroup, commandLine: undefined });
  const tally = new Tally();
  const maker = new LineMaker(policy, coordinates, tally, options);
  // The system lends pages only as they are touched, whereas growing would copy them.
  out.reserve(2 * PIECE_BYTES);
  const keys: number[] = [];
  const finished = (counts?: Counts): Piece => ({
    bytes: out.take().slice(),
    keys: Float64Array.from(keys.splice(0)),
    records: records.take().slice(),
    counts,
  });
  for (const template of templates) {
    for (const record of maker.recordsOf(template)) {
      encoder.writeRecord(out, record);
      if (options.sort) keys.push(sortKeyOf(record, sequences), out.length);
      if (sendsRecords) packRecord(records, record);
      if (out.length >= PIECE_BYTES) yield finished();
    }
  }
  yield finished(tally.counts);
}
