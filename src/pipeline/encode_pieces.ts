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
  const newPiece = (): { out: ByteWriter; records: ByteWriter; keys: number[] } => {
    // The system lends pages only as they are touched, whereas growing would copy them.
    return { out: new ByteWriter().reserve(2 * PIECE_BYTES), records: new ByteWriter(), keys: [] };
  };
  let { out, records, keys } = newPiece();
  const finished = (counts?: Counts): Piece => {
    return {
      bytes: out.written(),
      keys: Float64Array.from(keys),
      records: records.written(),
      counts,
    };
  };
  for (const template of templates) {
    for (const record of maker.recordsOf(template)) {
      encoder.writeRecord(out, record);
      if (options.sort) keys.push(sortKeyOf(record, sequences), out.length);
      if (sendsRecords) packRecord(records, record);
      if (out.length < PIECE_BYTES) continue;
      yield finished();
      ({ out, records, keys } = newPiece());
    }
  }
  yield finished(tally.counts);
}
