/** What the names of primers say about their amplicons. */

import type { Primer } from "./primer.ts";

/**
 * As in `nCoV_1_LEFT_alt2`, `amp3-F`, `amp3_1R.2` or `amp3 reverse`. Group 1 names the amplicon.
 */
const FORWARD_NAME = /^(.*)(?:LEFT|FORWARD|FWD|(?<=[\d_. -])(?:F|FW|FOR|L))(?![A-Z])/i;
const REVERSE_NAME = /^(.*)(?:RIGHT|REVERSE|(?<=[\d_. -])(?:R|RV|REV))(?![A-Z])/i;
const PROBE_NAME = /[_. -]PROBE[_. -]?\d*$/i;

/**
 * The amplicon and the side that a primer's name states, if it follows a usual convention. It gives
 * the strand of a BED row that has none, and pairs primers into amplicons.
 */
export function parsePrimerName(
  name: string,
): { amplicon: string; isReverse: boolean } | undefined {
  // The last mark counts, since the name of a scheme may itself hold one, as in `RSV_F_3_RIGHT`.
  const [last] = [FORWARD_NAME, REVERSE_NAME].flatMap((pattern, side) => {
    const match = pattern.exec(name);
    return match ? [{ amplicon: match[1].replace(/[_. -]$/, ""), isReverse: side === 1 }] : [];
  }).sort((a, b) => b.amplicon.length - a.amplicon.length);
  return last;
}

/** A qPCR probe is listed with the primers of its scheme, but it starts no fragment. */
export function isProbeName(name: string): boolean {
  return PROBE_NAME.test(name);
}

/**
 * Gives each primer the amplicon that its name states, if the scheme has both sides of it. Names
 * made of positions, such as `HCV_130F` and `HCV_512R`, state none.
 */
export function withAmpliconNames(primers: readonly Primer[]): Primer[] {
  const parsed = primers.map(({ name }) => parsePrimerName(name));
  const [forward, reverse] = [false, true].map((isReverse) =>
    new Set(parsed.flatMap((one) => one?.isReverse === isReverse ? one.amplicon : []))
  );
  return primers.map((primer, index) => {
    const amplicon = parsed[index]?.amplicon;
    return amplicon && forward.has(amplicon) && reverse.has(amplicon)
      ? { ...primer, amplicon }
      : primer;
  });
}
