/**
 * The interface that lets `RecordWriter` write SAM and BAM alike. A `Sink` is a function that
 * writes bytes to an output.
 */

import type { Sink } from "../io/source.ts";
import type { Encoder } from "./encoder.ts";
import type { Header } from "./header.ts";
import { SamEncoder } from "./sam_encoder.ts";

export interface BamIndex {
  readonly kind: "bai" | "csi";
  readonly bytes: Uint8Array;
}

/** An output format: how records are encoded, and how those bytes are compressed and indexed. */
export interface Container {
  readonly encoder: Encoder;
  writeHeader(bytes: Uint8Array): Promise<void>;
  /** If an index is being built, `bytes` must hold whole records. */
  writeRecords(bytes: Uint8Array): Promise<void>;
  /** Flushes the output, and returns the index if one was built. */
  finish(): Promise<BamIndex | undefined>;
}

/** SAM output, which is neither compressed nor indexed, so its bytes go straight to `sink`. */
export function samContainer(header: Header, sink: Sink): Container {
  return {
    encoder: new SamEncoder(header),
    writeHeader: sink,
    writeRecords: sink,
    finish: () => Promise.resolve(undefined),
  };
}
