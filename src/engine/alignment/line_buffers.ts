export const CARET = 0x5e;
/** A column adds at most `0^A` to the MD tag. The last number has up to ten digits. */
const BYTES_PER_COLUMN = 3;
const SPARE_BYTES = 10;

let buffer = new Uint8Array(0);
let operations = new Uint32Array(0);

/** Room for the MD tag of an alignment, until the next call. */
export function mdBuffer(columns: number): Uint8Array {
  const size = columns * BYTES_PER_COLUMN + SPARE_BYTES;
  return buffer.length >= size ? buffer : buffer = new Uint8Array(2 * size);
}

/** Room for so many operations of a CIGAR, until the next call. */
export function cigarBuffer(count: number): Uint32Array {
  return operations.length >= count ? operations : operations = new Uint32Array(2 * count);
}
