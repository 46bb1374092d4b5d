/**
 * CIGAR operations as SAM defines them (SAMv1, section 1.4). A code indexes `OPERATION_LETTERS`.
 */

/** A CIGAR in BAM's encoding: each operation is its length times 16, plus its code. */
export type Cigar = Uint32Array;

export const OPERATION_LETTERS = "MIDNSHP=X";
export const MATCH = 0;
export const INSERTION = 1;
export const DELETION = 2;
export const SKIP = 3;
export const SOFT_CLIP = 4;
export const HARD_CLIP = 5;
export const EQUAL = 7;
export const DIFFERENT = 8;
export const MAX_OPERATION_LENGTH = 2 ** 28 - 1;

/** Packs a length and an operation code into one CIGAR element. */
export function operation(length: number, code: number): number {
  return length * 16 + code;
}

/** The length of a CIGAR element: all but its low four bits. */
export function lengthOf(packed: number): number {
  return packed >>> 4;
}

/** The operation code of a CIGAR element: its low four bits. */
export function codeOf(packed: number): number {
  return packed & 15;
}

/** Whether an operation advances along the read: M, I, S, = or X. */
export function consumesQuery(code: number): boolean {
  return code === MATCH || code === INSERTION || code === SOFT_CLIP || code >= EQUAL;
}

/** Whether an operation advances along the reference: M, D, N, = or X. */
export function consumesReference(code: number): boolean {
  return code === MATCH || code === DELETION || code === SKIP || code >= EQUAL;
}

/** A CIGAR as text, such as `5S95M`, for the SA tag. */
export function formatCigar(cigar: Cigar): string {
  let text = "";
  for (const packed of cigar) text += lengthOf(packed) + OPERATION_LETTERS[codeOf(packed)];
  return text;
}
