/** Constants of BAM and BGZF, from SAMv1, section 4. */

export const BAM_START = "BAM\x01";
/** The base that each four bits stand for. */
export const BAM_BASES = "=ACMGRSVTWYHKDBN";
export const PHRED_OFFSET = 33;
export const NO_QUALITY = 0xff;

/** Where fields stand in a record, counted from its size on. */
export const REFERENCE_AT = 4;
export const POSITION_AT = 8;
export const NAME_LENGTH_AT = 12;
export const CIGAR_COUNT_AT = 16;
export const FLAG_AT = 18;
export const BASE_COUNT_AT = 20;
export const NAME_AT = 36;

/** A gzip header with the BC subfield, up to the size of the block. */
export const BLOCK_START: Uint8Array = Uint8Array.of(
  0x1f,
  0x8b,
  8,
  4,
  0,
  0,
  0,
  0,
  0,
  0xff,
  6,
  0,
  0x42,
  0x43,
  2,
  0,
);
/** The empty block that ends a file. */
export const END_MARKER: Uint8Array = Uint8Array.of(
  ...BLOCK_START,
  0x1b,
  0,
  3,
  ...new Uint8Array(9),
);
