/** The plugin interface, which the built-in readers implement too. */

import type { QueryHits } from "./hsp.ts";
import type { Read } from "./read.ts";
import type { ReferenceSequence } from "./reference.ts";

/** An input as a reader receives it: decompressed, in UTF-8, without a byte-order mark. */
export interface ByteInput {
  /** Reads into `buffer` and resolves to the number of bytes read, which is 0 only at the end. */
  read(buffer: Uint8Array): Promise<number>;
  /** The input as batches of lines without their line ends. Use either this or `read`. */
  lines(): AsyncIterable<string[]>;
}

/** What readers of all kinds have in common. */
export interface ReaderOf<Kind, Item, Options> {
  /** The kind of input that the reader reads. */
  readonly kind: Kind;
  /** A short name, as `--format` takes it. */
  readonly name: string;
  /** One line for the `formats` command. */
  readonly description: string;
  /** Whether an input that starts with `head` (up to 16 KiB of it) is in this format. */
  detect(head: string): boolean;
  /**
   * Yields the items in batches of any size, and must not change them afterwards. An error that it
   * throws is reported as bad input, prefixed with the file name.
   */
  read(input: ByteInput, options: Options): AsyncIterable<readonly Item[]>;
}

/** The options passed to a reader of search results. It may ignore all of them. */
export interface HitsReaderOptions {
  /** The value of `--columns`. */
  readonly columns?: string;
  /** The value of `--program`. */
  readonly program?: string;
  /**
   * The minimum alignment length for a query of this length. Shorter HSPs are dropped later, so the
   * reader may skip them and only count them. The minimum never decreases as the query gets longer.
   * Short HSPs with an e-value of 0.001 or less should still be yielded: the mapper policy keeps
   * them, and the classic policy warns when it drops them.
   */
  minLength(queryLength?: number): number;
  /** Set if even those significant HSPs will be dropped, so counting them as `lost` is enough. */
  readonly dropsSignificant?: boolean;
  /** The fields that this run requires, so that the reader can explain how to get a missing one. */
  readonly needs: {
    /** There is no file with the lengths of the subjects. */
    readonly subjectLength: boolean;
    /** The header needs the lengths of the queries. */
    readonly queryLength: boolean;
    /** There is no read file, so the aligned rows must contain the actual bases. */
    readonly alignedBases: boolean;
    /** The sequence descriptions will be used, so they are worth decoding. */
    readonly descriptions?: boolean;
  };
  /** Prints a warning. Identical warnings are shown once. */
  warn(message: string): void;
}

/** The options passed to a reader of reads. */
export interface ReadsReaderOptions {
  /** Prints a warning, prefixed with the file name. */
  readonly warn?: (message: string) => void;
  /** Set if the `comment` of each read will be used. */
  readonly keepsComments?: boolean;
  /** To be called with each `@RG`, `@PG` and `@CO` line of the input, before the first read. */
  readonly onHeaderLine?: (line: string) => void;
}

/** The options passed to a reader of references. */
export interface ReferenceReaderOptions {
  /**
   * Set if the run needs the reference's bases. A reader that has them calls it for each run of
   * letters, in order: `bytes` from `start` up to `end`, which lie at byte `offset` of the input.
   */
  readonly onBases?: (bytes: Uint8Array, start: number, end: number, offset: number) => void;
  /** Set if the `features` of each sequence will be used. */
  readonly keepsFeatures?: boolean;
  /** Set if the reference may be a multiple alignment, whose gaps are then not part of it. */
  readonly skipsGaps?: boolean;
}

/** Reads search results. */
export type HitsReader = ReaderOf<"hits", QueryHits, HitsReaderOptions>;
/** Reads sequencing reads. */
export type ReadsReader = ReaderOf<"reads", Read, ReadsReaderOptions>;
/** Reads a reference. */
export type ReferenceReader = ReaderOf<"reference", ReferenceSequence, ReferenceReaderOptions>;
/** A plugin module's default export is one of these, or an array of them. */
export type Reader = HitsReader | ReadsReader | ReferenceReader;
