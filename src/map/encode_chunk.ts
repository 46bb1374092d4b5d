import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Policy } from "../engine/policies/policy.ts";
import type { Coordinates } from "../engine/reference/coordinates.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { packRecord } from "../io/hit_packing.ts";
import type { SamRecord } from "../model/sam_record.ts";
import { BamEncoder } from "../output/bam/bam_encoder.ts";
import type { EncodedRecords } from "../output/record_writer.ts";
import { SamEncoder } from "../output/sam_encoder.ts";
import { LineEncoder } from "../pipeline/line_encoder.ts";
import type { Run } from "../pipeline/run.ts";
import { type Counts, Tally } from "../pipeline/tally.ts";

/** Holds the lines of an ordinary chunk, so that no thread waits for its turn to go on. */
const BATCH_BYTES = 8 * 1024 * 1024;

/** Lines on their way to the main thread. Each array has a buffer to itself. */
export interface LineBatch extends EncodedRecords {
  /** The same lines as packed records, where statistics need them. */
  readonly records: Uint8Array;
  /** The last batch of a chunk has its counts. */
  readonly counts: Counts | undefined;
}

/** Each batch leaves these empty, so all chunks of a thread can share them. */
const [out, records] = [new ByteWriter(), new ByteWriter()];

export function* encodeChunk(
  templates: Iterable<MatchedTemplate>,
  policy: Policy,
  coordinates: Coordinates,
  { options, readGroup }: Run,
  sendsRecords: boolean,
): Generator<LineBatch> {
  const Encoder = options.outputFormat === "bam" ? BamEncoder : SamEncoder;
  const onRecord = sendsRecords ? (record: SamRecord) => packRecord(records, record) : undefined;
  const tally = new Tally();
  const lines = new LineEncoder({
    policy,
    coordinates,
    encoder: new Encoder({ sequences: coordinates.header, readGroup, commandLine: undefined }),
    tally,
    options: { ...options, onRecord },
    batchBytes: BATCH_BYTES,
    out,
  });
  const batchOf = ({ bytes, keys }: EncodedRecords, counts?: Counts): LineBatch => {
    return { bytes: bytes.slice(), keys, records: records.take().slice(), counts };
  };
  for (const batch of lines.encode(templates)) yield batchOf(batch);
  yield batchOf(lines.rest(), tally.counts);
}
