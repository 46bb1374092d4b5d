/** Constants of BAM and BGZF, from SAMv1, section 4. */

export const BAM_START = "BAM\x01";
/** The bases, indexed by BAM's 4-bit code. */
export const BAM_BASES = "=ACMGRSVTWYHKDBN";
export const PHRED_OFFSET = 33;
export const NO_QUALITY = 0xff;

/** Byte offsets of the fields of an alignment record, counted from its `block_size` field. */
export const REFERENCE_AT = 4;
export const POSITION_AT = 8;
export const NAME_LENGTH_AT = 12;
export const CIGAR_COUNT_AT = 16;
export const FLAG_AT = 18;
export const BASE_COUNT_AT = 20;
export const NAME_AT = 36;

/** The header of a BGZF block up to its size field: a gzip header with the BC extra subfield. */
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
/** The EOF marker: the empty BGZF block that ends every complete file. */
export const END_MARKER: Uint8Array = Uint8Array.of(
  ...BLOCK_START,
  0x1b,
  0,
  3,
  ...new Uint8Array(9),
);
