/**
 * Streaming gzip decompression, with the checks that detect a truncated file.
 *
 * A `Source` is a named stream of input bytes. BGZF is the blocked gzip of bgzip and BAM.
 */

import { startsWith } from "../../model/util/ascii.ts";
import { BAM_START, BLOCK_START, END_MARKER } from "../../model/sam/bam.ts";
import { InputError, messageOf } from "../../model/errors.ts";
import { release } from "../../model/util/slab.ts";
import { chunksOf, chunkSource, type Source } from "../source.ts";

const CHUNK_BYTES = 64 * 1024;
/** The offsets of the two gzip header bytes that identify a BGZF block: FLG and the `B` of `BC`. */
const FLAGS_AT = 3;
const BC_AT = 12;

/** Whether a file that starts with `head` has the magic number of gzip (RFC 1952). */
export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/**
 * Decompresses gzip with any number of members, which includes bgzip. Zero padding between or after
 * the members, as tapes and block devices add, is skipped.
 */
export function gunzip(source: Source): Source {
  return chunkSource(source.name, inflateAll(source), () => source.close());
}

/** Inflates the whole input, starting zlib again after each run of zero padding. */
async function* inflateAll(source: Source): AsyncGenerator<Uint8Array> {
  try {
    let unread: Uint8Array = new Uint8Array(0);
    do {
      unread = yield* inflateUpToPadding(unread, source);
      unread = await skipZeros(unread, source);
    } while (unread.length > 0);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const problem = `the gzip data is truncated or damaged (${messageOf(error)})`;
    throw new InputError(`${problem}; copy or download the file again`);
  }
}

/** The next bytes after the padding that starts in `unread`, or none if the input ends there. */
async function skipZeros(unread: Uint8Array, source: Source): Promise<Uint8Array> {
  if (unread.length === 0) return unread;
  for await (const chunk of chunksAfter(unread, source)) {
    const start = chunk.findIndex((byte) => byte !== 0);
    if (start >= 0) return chunk.subarray(start);
  }
  return new Uint8Array(0);
}

/** Resumes reading `source`, starting with the bytes (`first`) that were read but not used. */
async function* chunksAfter(first: Uint8Array, source: Source): AsyncGenerator<Uint8Array> {
  if (first.length > 0) yield first;
  yield* chunksOf(source);
}

/**
 * Inflates consecutive gzip members, from `first` and then from `source`. zlib stops silently at a
 * zero byte after a member, so this returns the bytes that were read but not used. There are none
 * at the end of the input.
 */
async function* inflateUpToPadding(
  first: Uint8Array,
  source: Source,
): AsyncGenerator<Uint8Array, Uint8Array> {
  // Imported on demand, because loading node:zlib adds a third to the start-up time.
  const { createGunzip } = await import("node:zlib");
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  let tail: number[] = [];
  let isBgzf: boolean | undefined;
  let isBam: boolean | undefined;
  const feed = async (): Promise<Uint8Array> => {
    for await (const chunk of chunksAfter(first, source)) {
      isBgzf ??= chunk[BC_AT] === BLOCK_START[BC_AT] && chunk[FLAGS_AT] === BLOCK_START[FLAGS_AT];
      const before = inflater.bytesWritten;
      await new Promise((resolve) => inflater.write(chunk, resolve));
      const used = chunk.subarray(0, inflater.bytesWritten - before);
      tail = [...tail, ...used.subarray(-END_MARKER.length)].slice(-END_MARKER.length);
      if (used.length < chunk.length || inflater.destroyed) return chunk.subarray(used.length);
    }
    inflater.end();
    return new Uint8Array(0);
  };
  const feeding = feed();
  feeding.catch((error) => inflater.destroy(error));
  let previous: Uint8Array | undefined;
  for await (const chunk of inflater) {
    // The consumer has finished with the previous chunk, so free it if it owns its whole buffer.
    if (previous && previous.length === previous.buffer.byteLength) release(previous);
    isBam ??= startsWith(chunk, BAM_START);
    yield previous = chunk;
  }
  const unread = await feeding;
  // A BAM that was cut off between blocks is valid gzip. Only the missing EOF block reveals it.
  if (isBam && isBgzf && tail.some((byte, i) => byte !== END_MARKER[i])) {
    throw new InputError(
      "the BAM is truncated: its EOF marker is missing; copy or create the file again",
    );
  }
  return unread;
}
