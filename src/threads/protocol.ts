/** The messages between the main thread and a worker. Each task gets one reply, in order. */

import type { HitsReaderOptions } from "../model/reader.ts";
import type { ConvertOptions } from "../pipeline/options.ts";

/** A gzip file, to be inflated. */
export interface GzipStream {
  readonly kind: "gzip";
  readonly path: string;
}

/** Search results, to be parsed and packed. */
export interface ResultsStream {
  readonly kind: "results";
  readonly path: string;
  /** What the main thread has already taken from a pipe. */
  readonly taken: Uint8Array;
  readonly needs: HitsReaderOptions["needs"];
  readonly options: ConvertOptions;
}

export type Stream = GzipStream | ResultsStream;

export type Task =
  | { readonly kind: "deflate"; readonly bytes: Uint8Array; readonly level: number }
  /** Asks for the next piece of a stream, which the first such task describes. */
  | { readonly kind: "next"; readonly id: number; readonly stream?: Stream };

export interface Answer {
  /** Empty at the end of a stream. */
  readonly bytes: Uint8Array;
  readonly warnings: readonly string[];
  /** How much of a stream's file has been read. */
  readonly shareRead: number;
}
