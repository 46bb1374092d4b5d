/** The requests that the I/O worker (`io_worker.ts`) answers. */

import type { HitsReaderOptions } from "../model/reader.ts";
import type { ConvertOptions } from "../pipeline/options.ts";
import type { Remote } from "./remote.ts";

/** A gzip file, to be inflated. */
export interface GzipStream {
  readonly kind: "gzip";
  readonly path: string;
}

/** Search results, to be parsed and returned in the binary form of `io/packing.ts`. */
export interface ResultsStream {
  readonly kind: "results";
  readonly path: string;
  /** The bytes that the main thread has already read, if the input is a pipe. */
  readonly taken: Uint8Array;
  readonly needs: HitsReaderOptions["needs"];
  readonly options: ConvertOptions;
}

export type Stream = GzipStream | ResultsStream;

export interface Block {
  /** Empty at the end of a stream. */
  readonly bytes: Uint8Array;
  readonly warnings: readonly string[];
  /** The fraction of the file that has been read, for the progress line. */
  readonly shareRead: number;
}

export interface IoService {
  deflate(request: { bytes: Uint8Array; level: number }): Promise<{ bytes: Uint8Array }>;
  /** Returns the next block of stream `id`. The first request includes `stream`, to open it. */
  nextBlock(request: { id: number; stream?: Stream }): Promise<Block>;
}

export type IoWorker = Remote<IoService>;
