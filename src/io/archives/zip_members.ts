/**
 * Reads a ZIP archive sequentially, so that it can come from a pipe. The layout follows PKWARE's
 * APPNOTE. A member that was written as a stream states its size only after its data, in a data
 * descriptor, so its end is found by inflating it.
 *
 * A member is one file of the archive. A `ByteWindow` buffers the input: its unread bytes lie from
 * `start` up to `end`. Numeric offsets are those of the fields in APPNOTE, section 4.3.
 */

import { crc32, createInflateRaw } from "node:zlib";
import { decodeText } from "../../model/util/ascii.ts";
import { InputError, messageOf, quote } from "../../model/errors.ts";
import { ByteWindow } from "../byte_window.ts";
import type { Source } from "../source.ts";

export interface ZipMember {
  readonly name: string;
  /** The content. Read it to its end before the next member. Each chunk is valid until the next. */
  readonly chunks: AsyncGenerator<Uint8Array>;
}

const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30 };
const DESCRIPTOR = { signature: 0x08074b50, shortBytes: 16 };
const DIRECTORY_ENTRY = { signature: 0x02014b50, bytes: 46, lengthsAt: [28, 30, 32] };
const ZIP64_END = { signature: 0x06064b50, bytesBeforeRest: 12, locatorBytes: 20 };
const END_RECORD = { signature: 0x06054b50, bytes: 22, commentLengthAt: 20 };
const ZIP64_FIELD = 1;
const MAX_32_BITS = 0xffffffff;
const [IS_ENCRYPTED, HAS_DESCRIPTOR] = [0x1, 0x8];
const [STORED, DEFLATED] = [0, 8];
const OTHER_METHODS: Record<number, string> = {
  9: "deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "zstd",
  95: "xz",
};
/** The input is inflated in small pieces, because each may expand a thousandfold. */
const INFLATED_AT_ONCE = 16 * 1024;

interface LocalHeader {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly checksum: number;
  readonly storedSize: number;
  readonly isZip64: boolean;
}

/** Iterates over the members of an archive, and verifies the checksum of each. */
export async function* zipMembers(source: Source): AsyncGenerator<ZipMember> {
  const window = new ByteWindow(source, () => "a header of the ZIP archive");
  let members = 0;
  for (; await signatureAt(window) === LOCAL_HEADER.signature; members++) {
    const header = await readLocalHeader(window);
    yield { name: header.name, chunks: checkedContent(window, header) };
  }
  await checkDirectory(window, members);
}

/** Parses the header that precedes a member. Throws for encryption or an unsupported method. */
async function readLocalHeader(window: ByteWindow): Promise<LocalHeader> {
  const fixed = await take(window, LOCAL_HEADER.bytes);
  const nameBytes = await take(window, fixed.getUint16(26, true));
  const name = decodeText(new Uint8Array(nameBytes.buffer));
  const extra = await take(window, fixed.getUint16(28, true));
  let storedSize = fixed.getUint32(18, true);
  let isZip64 = false;
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) !== ZIP64_FIELD || at + 20 > extra.byteLength) continue;
    isZip64 = true;
    if (storedSize === MAX_32_BITS) storedSize = Number(extra.getBigUint64(at + 12, true));
  }
  const [flags, method] = [fixed.getUint16(6, true), fixed.getUint16(8, true)];
  if (flags & IS_ENCRYPTED || method !== STORED && method !== DEFLATED) {
    const how = flags & IS_ENCRYPTED
      ? "encrypted"
      : `compressed with ${OTHER_METHODS[method] ?? `method ${method}`}`;
    throw new InputError(`${quote(name)} in the ZIP archive is ${how}; unpack it first`);
  }
  return { name, flags, method, checksum: fixed.getUint32(14, true), storedSize, isZip64 };
}

/** The uncompressed content of a member. Throws at its end if the CRC-32 is wrong. */
async function* checkedContent(
  window: ByteWindow,
  header: LocalHeader,
): AsyncGenerator<Uint8Array> {
  const hasDescriptor = (header.flags & HAS_DESCRIPTOR) !== 0;
  const chunks = header.method === DEFLATED
    ? inflated(window)
    : hasDescriptor && header.storedSize === 0
    ? storedUpToDescriptor(window)
    : stored(window, header.storedSize);
  let checksum = 0;
  let size = 0;
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    checksum = crc32(chunk, checksum);
    size += chunk.length;
    yield chunk;
  }
  let stated = header.checksum;
  if (hasDescriptor) {
    if (await signatureAt(window) === DESCRIPTOR.signature) window.start += 4;
    const sizeBytes = header.isZip64 || size >= MAX_32_BITS ? 8 : 4;
    stated = (await take(window, 4 + 2 * sizeBytes)).getUint32(0, true);
  }
  if (stated !== checksum) throw damaged("a checksum is wrong");
}

/** Inflates a deflated member, and leaves the window just after its compressed data. */
async function* inflated(window: ByteWindow): AsyncGenerator<Uint8Array> {
  const inflater = createInflateRaw({ chunkSize: 64 * 1024 });
  const ready: Uint8Array[] = [];
  let fail: (error: unknown) => void;
  inflater.on("data", (chunk) => ready.push(chunk));
  inflater.on("error", (error) => fail(damaged(messageOf(error))));
  try {
    // The inflater consumes less than it was given only at the end of the member.
    for (let isEnd = false; !isEnd;) {
      await ensure(window, 1);
      const end = Math.min(window.end, window.start + INFLATED_AT_ONCE);
      const before = inflater.bytesWritten;
      await new Promise<void>((resolve, reject) => {
        fail = reject;
        inflater.write(window.bytes.subarray(window.start, end), (error) => error || resolve());
      });
      while (inflater.read() !== null);
      window.start += inflater.bytesWritten - before;
      isEnd = window.start < end;
      yield* ready.splice(0);
    }
  } finally {
    inflater.destroy();
  }
}

/** Reads a member that is stored without compression, and whose header gives its size. */
async function* stored(window: ByteWindow, size: number): AsyncGenerator<Uint8Array> {
  while (size > 0) {
    await ensure(window, 1);
    const count = Math.min(size, window.end - window.start);
    size -= count;
    yield window.bytes.subarray(window.start, window.start += count);
  }
}

/**
 * Reads a stored member of unknown size. It ends at the first data descriptor whose size field
 * equals the number of bytes before it.
 */
async function* storedUpToDescriptor(window: ByteWindow): AsyncGenerator<Uint8Array> {
  for (let size = 0, isEnd = false; !isEnd;) {
    await ensure(window, DESCRIPTOR.shortBytes);
    const { view, start } = window;
    let at = start;
    for (; at + DESCRIPTOR.shortBytes <= window.end; at++, size++) {
      isEnd = view.getUint32(at, true) === DESCRIPTOR.signature &&
        view.getUint32(at + 8, true) === size % 2 ** 32;
      if (isEnd) break;
    }
    yield window.bytes.subarray(start, window.start = at);
  }
}

/**
 * Checks that the archive is complete: the central directory lists as many members as were read,
 * and is followed by the end record. It also throws if a second archive follows.
 */
async function checkDirectory(window: ByteWindow, members: number): Promise<void> {
  let entries = 0;
  for (; await signatureAt(window) === DIRECTORY_ENTRY.signature; entries++) {
    const entry = await take(window, DIRECTORY_ENTRY.bytes);
    for (const at of DIRECTORY_ENTRY.lengthsAt) await take(window, entry.getUint16(at, true));
  }
  if (await signatureAt(window) === ZIP64_END.signature) {
    const rest = (await take(window, ZIP64_END.bytesBeforeRest)).getUint32(4, true);
    await take(window, rest + ZIP64_END.locatorBytes);
  }
  const end = await take(window, END_RECORD.bytes);
  if (entries !== members || end.getUint32(0, true) !== END_RECORD.signature) {
    throw damaged("its directory does not match its members");
  }
  await take(window, end.getUint16(END_RECORD.commentLengthAt, true));
  // Ignoring a second archive, as `cat a.zip b.zip` makes, would silently lose its content.
  do {
    while (window.start < window.end && window.bytes[window.start] === 0) window.start++;
  } while (window.end - window.start < 4 && await window.refill());
  if (window.end - window.start >= 4 && await signatureAt(window) === LOCAL_HEADER.signature) {
    throw new InputError("the file holds several concatenated ZIP archives; unpack each of them");
  }
}

/** Reads until the window holds `count` bytes. Throws if the archive ends first. */
async function ensure(window: ByteWindow, count: number): Promise<void> {
  while (window.end - window.start < count) {
    if (!await window.refill()) throw damaged("its end is missing");
  }
}

/** Peeks at the next four bytes, which identify the kind of ZIP record that follows. */
async function signatureAt(window: ByteWindow): Promise<number> {
  await ensure(window, 4);
  return window.view.getUint32(window.start, true);
}

/** Consumes `count` bytes, and returns a copy that stays valid when the window is refilled. */
async function take(window: ByteWindow, count: number): Promise<DataView> {
  await ensure(window, count);
  return new DataView(window.bytes.slice(window.start, window.start += count).buffer);
}

/** The error for a truncated or corrupt archive. */
function damaged(cause: string): InputError {
  return new InputError(
    `the ZIP archive is truncated or damaged (${cause}); copy or download it again`,
  );
}
