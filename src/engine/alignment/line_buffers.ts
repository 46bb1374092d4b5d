/** Scratch buffers for building a CIGAR and an MD tag. They are shared to avoid allocations. */

/** The `^` that starts a deletion in an MD tag. */
export const CARET = 0x5e;
/**
 * A column adds at most three bytes (`0^A`) to an MD tag, and the final count at most ten digits.
 */
const BYTES_PER_COLUMN = 3;
const SPARE_BYTES = 10;

let buffer = new Uint8Array(0);
let operations = new Uint32Array(0);

/** A buffer large enough for the MD tag of `columns` columns. It is valid until the next call. */
export function mdBuffer(columns: number): Uint8Array {
  const size = columns * BYTES_PER_COLUMN + SPARE_BYTES;
  return buffer.length >= size ? buffer : buffer = new Uint8Array(2 * size);
}

/** A buffer large enough for `count` CIGAR operations. It is valid until the next call. */
export function cigarBuffer(count: number): Uint32Array {
  return operations.length >= count ? operations : operations = new Uint32Array(2 * count);
}
