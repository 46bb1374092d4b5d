/**
 * BGZF, the compression of BAM: a series of independent gzip blocks (SAMv1, section 4.1). These
 * functions keep no state, so that any thread can compress any part of the output.
 */

import { crc32, deflateRawSync } from "node:zlib";
import type { ByteWriter } from "../../io/byte_writer.ts";
import { BLOCK_START } from "../../model/sam/bam.ts";

/**
 * The uncompressed size of a block, as in htslib. It stays under 64 KiB even if deflate expands it.
 */
export const BLOCK_BYTES = 0xff00;

/** The header and trailer of a block: `BLOCK_START`, then BSIZE, CRC32 and ISIZE. */
const FRAME_BYTES = BLOCK_START.length + 10;

/** Writes `bytes` as BGZF blocks, all full but the last. */
export function deflateBlocks(bytes: Uint8Array, level: number, out: ByteWriter): void {
  for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
    const block = bytes.subarray(start, start + BLOCK_BYTES);
    let deflated = deflateRawSync(block, { level });
    // The fastest levels can expand incompressible data past the block size, so store it instead.
    if (deflated.length > block.length) deflated = deflateRawSync(block, { level: 0 });
    out.reserve(FRAME_BYTES + deflated.length).copy(BLOCK_START);
    out.int16(FRAME_BYTES + deflated.length - 1);
    out.copy(deflated);
    out.int32(crc32(block));
    out.int32(block.length);
  }
}

/**
 * The compressed size of the block at `at`, from its BSIZE field, which holds the size minus 1. The
 * index needs these sizes to locate the blocks in the file.
 */
export function blockSize(blocks: Uint8Array, at: number): number {
  return blocks[at + BLOCK_START.length] + 256 * blocks[at + BLOCK_START.length + 1] + 1;
}
