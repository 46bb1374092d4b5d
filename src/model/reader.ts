import type { QueryHits } from "./hsp.ts";
import type { Read } from "./read.ts";
import type { ReferenceSequence } from "./reference.ts";

/** An input as a reader gets it: unzipped, in UTF-8, without a byte-order mark. */
export interface ByteInput {
  /** Reads into `buffer` and resolves to the number of bytes read, which is 0 only at the end. */
  read(buffer: Uint8Array): Promise<number>;
  /** The input as batches of lines without their line ends. Use either this or `read`. */
  lines(): AsyncIterable<string[]>;
}

/** What readers of all kinds have in common. */
export interface ReaderOf<Kind, Item, Options> {
  /** What the reader's files hold. */
  readonly kind: Kind;
  /** A short name, as `--format` takes it. */
  readonly name: string;
  /** One line for the `formats` command. */
  readonly description: string;
  /** Whether an input that starts with `head` (up to 16 KiB of it) is in this format. */
  detect(head: string): boolean;
  /**
   * Yields the items in batches of any size, and does not change them afterwards. An error that it
   * throws reaches the user as bad input, behind the name of the file.
   */
  read(input: ByteInput, options: Options): AsyncIterable<readonly Item[]>;
}

/** What a reader of search results is told. It may ignore all of it. */
export interface HitsReaderOptions {
  /** The value of `--columns`. */
  readonly columns?: string;
  /** The value of `--program`. */
  readonly program?: string;
  /**
   * HSPs with fewer columns than this are dropped later, so the reader may skip and count them.
   * It never falls as the query gets longer. Those with an e-value of 0.001 or less are better
   * passed on: the mapper policy keeps them, and the classic one warns of their loss.
   */
  minLength(queryLength?: number): number;
  /** Set where those will be dropped too, so that counting them as `lost` will do. */
  readonly dropsSignificant?: boolean;
  /** What this run cannot do without, so that a reader can say how to get it. */
  readonly needs: {
    /** There is no file with the lengths of the subjects. */
    readonly subjectLength: boolean;
    /** The header needs the lengths of the queries. */
    readonly queryLength: boolean;
    /** There are no reads, so the rows must spell out every base. */
    readonly alignedBases: boolean;
    /** Descriptions are of use, so they are worth decoding. */
    readonly descriptions?: boolean;
  };
  /** Tells the user something. Equal messages are shown once. */
  warn(message: string): void;
}

/** What a reader of reads is told. */
export interface ReadsReaderOptions {
  /** Tells the user something, behind the name of the file. */
  readonly warn?: (message: string) => void;
  /** Set where the run has a use for the `comment` of each read. */
  readonly keepsComments?: boolean;
  /** Takes each `@RG`, `@PG` and `@CO` line of the input, ahead of the first read. */
  readonly onHeaderLine?: (line: string) => void;
}

/** What a reader of references is told. */
export interface ReferenceReaderOptions {
  /**
   * Set when the run needs the reference's bases. A reader that has them passes each stretch of
   * letters, in order: `bytes` from `start` up to `end`, which stand at `offset` in the input.
   */
  readonly onBases?: (bytes: Uint8Array, start: number, end: number, offset: number) => void;
  /** Set where the run has a use for the `features` of each sequence. */
  readonly keepsFeatures?: boolean;
}

/** Reads search results. */
export type HitsReader = ReaderOf<"hits", QueryHits, HitsReaderOptions>;
/** Reads sequencing reads. */
export type ReadsReader = ReaderOf<"reads", Read, ReadsReaderOptions>;
/** Reads a reference. */
export type ReferenceReader = ReaderOf<"reference", ReferenceSequence, ReferenceReaderOptions>;
/** A plugin module's default export is one of these, or an array of them. */
export type Reader = HitsReader | ReadsReader | ReferenceReader;
