/**
 * A diagonal is a fixed offset between read and reference positions, along which an ungapped
 * alignment runs. A stretch is the part of a diagonal that one seed extension has covered.
 *
 * `KmerFinder` consults this table before it extends a k-mer match into a seed (an ungapped match),
 * because neighbouring k-mers of the read would all extend into the same seed.
 */

/** The fields of a stretch. `NEXT` is the index of the next older stretch in the same bucket. */
const [KEY, FIRST, LAST, NEXT] = [0, 1, 2, 3];
const FIELDS = 4;
/** Small enough for the table to stay in the L1 cache. */
const BUCKET_BITS = 10;

/** A hash table of extended stretches, so that a match gives one seed, not one per k-mer. */
export class DiagonalTable {
  /** For each bucket, the index in `#stretches` of its newest stretch, or 0 if it is empty. */
  readonly #buckets = new Int32Array(1 << BUCKET_BITS);
  readonly #stretches: Int32Array;
  #end = FIELDS;

  /** Sized for `visits` index entries. A palindrome matches both strands, so each can add two. */
  constructor(visits: number) {
    this.#stretches = new Int32Array(FIELDS * (2 * visits + 1));
  }

  /** Empties the table for the next read segment, resetting only the buckets that were used. */
  clear(): void {
    for (let at = FIELDS; at < this.#end; at += FIELDS) {
      this.#buckets[bucketOf(this.#stretches[at + KEY])] = 0;
    }
    this.#end = FIELDS;
  }

  /** Whether the k-mer at this read offset is in a stretch that has already been extended. */
  covers(strand: number, diagonal: number, offset: number): boolean {
    const stretches = this.#stretches;
    const key = diagonal << 1 | strand;
    for (let at = this.#buckets[bucketOf(key)]; at !== 0; at = stretches[at + NEXT]) {
      const isOnDiagonal = stretches[at + KEY] === key;
      if (isOnDiagonal && stretches[at + FIRST] <= offset && offset <= stretches[at + LAST]) {
        return true;
      }
    }
    return false;
  }

  /** Records that the k-mers at read offsets `first` to `last` (inclusive) are covered. */
  add(strand: number, diagonal: number, first: number, last: number): void {
    const stretches = this.#stretches;
    const key = diagonal << 1 | strand;
    const at = this.#end;
    this.#end += FIELDS;
    stretches[at + KEY] = key;
    stretches[at + FIRST] = first;
    stretches[at + LAST] = last;
    stretches[at + NEXT] = this.#buckets[bucketOf(key)];
    this.#buckets[bucketOf(key)] = at;
  }
}

/** Multiplicative (Fibonacci) hash of a stretch's key, which is its diagonal and strand. */
function bucketOf(key: number): number {
  return Math.imul(key, 0x9e3779b1) >>> 32 - BUCKET_BITS;
}
