/** Parses numbers directly from bytes, which avoids creating a string for each. */

import { decodeText, ZERO } from "../../src/model/util/ascii.ts";

const POINT = 0x2e;
const [LETTER_E, MINUS] = [0x65, 0x2d];
/** Up to these sizes, integers and powers of ten are exact in a double. */
const MAX_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

const CACHE_SLOTS = 4096;
const cache = new Float64Array(3 * CACHE_SLOTS);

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

/**
 * `parseNumber` for bytes. A short decimal is computed as its digits divided by a power of ten,
 * which is correctly rounded because both are exact. Anything else goes through a string.
 */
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
  const isSmall = bytes[at] === LETTER_E && bytes[at + 1] === MINUS;
  const exponent = at === end
    ? 0
    : isSmall && end - at <= 5
    ? parseDigits(bytes, at + 2, end)
    : NaN;
  const places = exponent + (point < 0 ? 0 : at - point - 1);
  if (at === start || at - start > MAX_DIGITS || Number.isNaN(places)) {
    return parseNumber(decodeText(bytes, start, end));
  }
  if (places >= POWERS_OF_TEN.length) return tinyNumber(digits, places);
  return places === 0 ? digits : digits / POWERS_OF_TEN[places];
}

/**
 * Computes `digits` x 10^-`places` through a string, with a cache. E-values repeat, since they
 * depend only on the score and the read length.
 */
function tinyNumber(digits: number, places: number): number {
  const at = 3 * ((digits + 31 * places) % CACHE_SLOTS);
  if (cache[at] !== digits || cache[at + 1] !== places) {
    cache.set([digits, places, Number(`${digits}e-${places}`)], at);
  }
  return cache[at + 2];
}
