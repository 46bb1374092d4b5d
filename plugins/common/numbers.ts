import { decodeText, ZERO } from "../../src/model/ascii.ts";

const POINT = 0x2e;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/** The value of a run of digits, or NaN for anything else. */
export function parseDigits(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let i = start; i < end; i++) {
    const digit = bytes[i] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return start < end ? value : NaN;
}

/** A finite number in decimal or exponent form, or NaN. Old BLAST writes 1e-100 as `e-100`. */
export function parseNumber(text: string): number {
  const value = /^[-+.\deE]+$/.test(text) ? Number(text[0] === "e" ? `1${text}` : text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** `parseNumber` on bytes. Short plain decimals need no string: one division rounds them right. */
export function parseNumberBytes(bytes: Uint8Array, start: number, end: number): number {
  let digits = 0;
  let point = -1;
  let at = start;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === POINT && point < 0 && at > start) point = at;
    else break;
  }
  if (at < end || start === end || end - start >= POWERS_OF_TEN.length) {
    return parseNumber(decodeText(bytes, start, end));
  }
  return point < 0 ? digits : digits / POWERS_OF_TEN[end - point - 1];
}
