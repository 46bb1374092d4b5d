/** Hits and candidates made up for a test. */

/** An exact, ungapped hit of `length` bases. */
export function exactHit({ start, queryStart = 1, length = 100, reverse = false, reference = 0 }) {
  return {
    reference,
    start,
    end: start + length - 1,
    reverse,
    queryStart,
    queryEnd: queryStart + length - 1,
    cigar: Uint32Array.of(16 * length + 7),
    editDistance: 0,
    unknownPairs: 0,
    transitions: 0,
    columns: length,
  };
}

export function candidate(bits, hit) {
  return { hit: exactHit(hit), bits, evalue: 0, weight: 0, support: 1 };
}
