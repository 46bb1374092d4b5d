import { crc32 } from "node:zlib";
import { Unzip, UnzipInflate } from "fflate";
import { InputError, messageOf } from "../model/errors.ts";
import { ByteWriter } from "./byte_writer.ts";
import { chunksOf, type Source } from "./source.ts";

/** Bytes of a member, in the order of the archive. */
export interface MemberChunk {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly isLast: boolean;
}

/** Each is inflated at once, to a thousand times its size at most. */
const CHUNK_BYTES = 8 * 1024;
/** Room for the directory of some 50,000 members. The checksums of a larger one go unchecked. */
const TAIL_BYTES = 4 * 1024 * 1024;

/** Signatures and offsets, from PKWARE's APPNOTE. */
const END_RECORD = { signature: 0x06054b50, directoryAt: 16, bytes: 22 };
const ENTRY = { signature: 0x02014b50, checksumAt: 16, lengthsAt: [28, 30, 32], bytes: 46 };

/** Streams the members of a ZIP archive. At its end, it holds them against the directory. */
export async function* zipMembers(source: Source): AsyncGenerator<MemberChunk> {
  const ready: MemberChunk[] = [];
  let checksums = 0;
  const unzip = new Unzip((member) => {
    let checksum = 0;
    member.ondata = (error, bytes, isLast) => {
      if (error) throw error;
      if (bytes.length > 0) checksum = crc32(bytes, checksum);
      if (isLast) checksums += checksum;
      ready.push({ name: member.name, bytes, isLast });
    };
    member.start();
  });
  unzip.register(UnzipInflate);
  const push = (chunk: Uint8Array, isLast: boolean): MemberChunk[] => {
    try {
      unzip.push(chunk, isLast);
    } catch (error) {
      throw damaged(messageOf(error));
    }
    return ready.splice(0);
  };

  const tail = new ByteWriter();
  let size = 0;
  for await (const chunk of chunksOf(source, CHUNK_BYTES)) {
    if (tail.length > 2 * TAIL_BYTES) {
      tail.bytes.copyWithin(0, tail.length - TAIL_BYTES, tail.length);
      tail.length = TAIL_BYTES;
    }
    tail.reserve(chunk.length).copy(chunk);
    size += chunk.length;
    yield* push(chunk.slice(), false);
  }
  const listed = listedChecksums(tail, size);
  yield* push(new Uint8Array(0), true);
  if ((listed ?? checksums) !== checksums) throw damaged("a checksum is wrong");
}

/** The sum of the checksums in the directory, if all of that is in `tail`. */
function listedChecksums({ view, length }: ByteWriter, size: number): number | undefined {
  let end = length - END_RECORD.bytes;
  while (end >= 0 && view.getUint32(end, true) !== END_RECORD.signature) end--;
  if (end < 0) throw damaged("its end is missing");
  let at = view.getUint32(end + END_RECORD.directoryAt, true) - (size - length);
  if (at < 0 || at > end) return;
  let sum = 0;
  while (at + ENTRY.bytes <= end && view.getUint32(at, true) === ENTRY.signature) {
    sum += view.getUint32(at + ENTRY.checksumAt, true);
    at += ENTRY.lengthsAt.reduce(
      (bytes, field) => bytes + view.getUint16(at + field, true),
      ENTRY.bytes,
    );
  }
  return sum;
}

function damaged(cause: string): InputError {
  return new InputError(
    `the ZIP archive is truncated, damaged or encrypted (${cause}); copy it again, or unpack it first`,
  );
}
