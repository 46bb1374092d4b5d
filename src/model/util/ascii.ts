/** ASCII codes, and fast conversions between bytes and text. */

export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const DOUBLE_QUOTE = 0x22;
export const ZERO = 0x30;
export const LESS_THAN = 0x3c;
export const GREATER_THAN = 0x3e;

const decoder = new TextDecoder();
const encoder = new TextEncoder();
/** Up to this length, String.fromCharCode takes half the time of a TextDecoder. */
const SHORT_TEXT = 48;
const codesOfLength = Array.from(
  { length: SHORT_TEXT + 1 },
  (_, n) => new Array<number>(n).fill(0),
);

/**
 * Decodes the UTF-8 in `bytes` from `start` up to `end`. Short ASCII text takes a faster path, and
 * Latin-1 no-break spaces become plain spaces.
 */
export function decodeText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= SHORT_TEXT) {
    const codes = codesOfLength[end - start];
    let allBits = 0;
    for (let i = start; i < end; i++) allBits |= codes[i - start] = bytes[i];
    if (allBits < 0x80) return String.fromCharCode.apply(null, codes);
  }
  const part = bytes.subarray(start, end);
  const text = decoder.decode(part);
  return text.includes("\ufffd") ? decoder.decode(part.map(latin1SpaceAsSpace)) : text;
}

/**
 * Repairs text that is not valid UTF-8, by turning each Latin-1 no-break space into a plain space.
 * Windows editors write that byte (0xA0), and so does BLAST in XML. After a non-ASCII byte it may
 * be part of a UTF-8 character, and is kept.
 */
function latin1SpaceAsSpace(byte: number, index: number, bytes: Uint8Array): number {
  return byte === 0xa0 && !(bytes[index - 1] >= 0x80) ? SPACE : byte;
}

/** The UTF-8 bytes of `text`. */
export function encodeText(text: string): Uint8Array {
  return encoder.encode(text);
}

/**
 * Writes a non-negative integer below 2^32 in decimal at `at`, and returns the index after it. MD
 * tags and CIGARs are built this way, without a string for each number.
 */
export function putDigits(bytes: Uint8Array, at: number, value: number): number {
  if (value < 10) {
    bytes[at] = ZERO + value;
    return at + 1;
  }
  let end = at + 2;
  for (let bound = 100; value >= bound; bound *= 10) end++;
  for (let i = end - 1, rest = value; i >= at; i--) {
    const tens = (rest / 10) >>> 0;
    bytes[i] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return end;
}

/**
 * Whether `bytes` starts with `text`, in which each character stands for one byte. It recognizes
 * file formats by their magic numbers.
 */
export function startsWith(bytes: Uint8Array, text: string): boolean {
  return [...text].every((letter, index) => bytes[index] === letter.charCodeAt(0));
}
