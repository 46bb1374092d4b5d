/**
 * The last step of `map` for a chunk (a batch of reads): choose the alignments to report, and
 * encode them as SAM or BAM records for the main thread to write.
 *
 * A hit is one alignment of a read. The policy (classic or mapper) is the set of rules that decides
 * which hits become records, and with what flags and MAPQ.
 */

import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Policy } from "../engine/policies/policy.ts";
import type { Coordinates } from "../engine/reference/coordinates.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { packRecord } from "../io/hit_packing.ts";
import type { SamRecord } from "../model/sam/sam_record.ts";
import { BamEncoder } from "../output/bam/bam_encoder.ts";
import type { EncodedRecords } from "../output/record_writer.ts";
import { SamEncoder } from "../output/sam_encoder.ts";
import { LineEncoder } from "../pipeline/line_encoder.ts";
import type { Run } from "../pipeline/run.ts";
import { type Counts, Tally } from "../pipeline/tally.ts";

/** Large enough for all records of a typical chunk, so a worker rarely has to wait mid-chunk. */
const BATCH_BYTES = 8 * 1024 * 1024;

/** Encoded records for the main thread. Each array owns its buffer, so it can be transferred. */
export interface LineBatch extends EncodedRecords {
  /** The same records in packed form, if statistics or the report need them; otherwise empty. */
  readonly records: Uint8Array;
  /** The read counts of the whole chunk. Present only in its last batch. */
  readonly counts: Counts | undefined;
}

/** Reused by all chunks of a thread, which is safe because each batch empties them. */
const [out, records] = [new ByteWriter(), new ByteWriter()];

/**
 * Applies `policy` to each template (a read or a pair, with its hits), and yields the encoded
 * records in batches. With `sendsRecords`, each batch also carries the records in packed form.
 */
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
