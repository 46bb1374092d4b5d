const DIGITS = 3;
/** Below this, a binary fraction has more than four decimal digits, and so is no exact half. */
const LEAST_TIE = 0.01;
/** E-values repeat, since they follow from a whole-number score and the read's length. */
const MAX_REMEMBERED = 1 << 14;
const remembered = new Map<number, string>();

/** What C's `%.3g` prints. */
export function formatEvalue(value: number): string {
  let text = remembered.get(value);
  if (text === undefined) {
    if (remembered.size === MAX_REMEMBERED) remembered.clear();
    remembered.set(value, text = format(value));
  }
  return text;
}

function format(value: number): string {
  // JavaScript rounds an exact half up; C rounds it to the even digit.
  const tie = value >= LEAST_TIE && /^(\d\.\d[02468])50+(e.*)$/.exec(value.toExponential(40));
  const rounded = tie ? tie[1] + tie[2] : value.toExponential(DIGITS - 1);
  const [mantissa, exponent] = rounded.split("e").map(Number);
  if (exponent >= -4 && exponent < DIGITS) return String(Number(rounded));
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}
