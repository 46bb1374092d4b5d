import type { Sink } from "../io/source.ts";
import type { Encoder } from "./encoder.ts";
import type { Header } from "./header.ts";
import { SamEncoder } from "./sam_encoder.ts";

export interface BamIndex {
  readonly kind: "bai" | "csi";
  readonly bytes: Uint8Array;
}

/** An output format: how records become bytes, and what is done to those on their way out. */
export interface Container {
  readonly encoder: Encoder;
  writeHeader(bytes: Uint8Array): Promise<void>;
  /** Takes whole records where there is an index to make. */
  writeRecords(bytes: Uint8Array): Promise<void>;
  finish(): Promise<BamIndex | undefined>;
}

export function samContainer(header: Header, sink: Sink): Container {
  return {
    encoder: new SamEncoder(header),
    writeHeader: sink,
    writeRecords: sink,
    finish: () => Promise.resolve(undefined),
  };
}
