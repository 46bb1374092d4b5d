/**
 * E-values as text, for the XE tag and the report. The tag must match that of Blast2Bam, the
 * original C program, byte for byte.
 */

const DIGITS = 3;
/**
 * Below this, an exact binary fraction has over four significant digits, so rounding has no ties.
 */
const LEAST_TIE = 0.01;
/**
 * The size of the cache. E-values repeat, since they depend only on the score and the read length.
 */
const MAX_CACHED = 1 << 14;
const cache = new Map<number, string>();

/** Formats an e-value as C's `%.3g` does, which is what Blast2Bam writes. */
export function formatEvalue(value: number): string {
  let text = cache.get(value);
  if (text === undefined) {
    if (cache.size === MAX_CACHED) cache.clear();
    cache.set(value, text = format(value));
  }
  return text;
}

/**
 * The uncached `%.3g`: three significant digits without trailing zeros, and an exponent of at least
 * two digits if it is below -4 or above 2.
 */
function format(value: number): string {
  // JavaScript rounds an exact half up; C rounds it to the even digit.
  const tie = value >= LEAST_TIE && /^(\d\.\d[02468])50+(e.*)$/.exec(value.toExponential(40));
  const rounded = tie ? tie[1] + tie[2] : value.toExponential(DIGITS - 1);
  const [mantissa, exponent] = rounded.split("e").map(Number);
  if (exponent >= -4 && exponent < DIGITS) return String(Number(rounded));
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}
