/** The fields of a stretch. `NEXT` is where the previous stretch of its bucket starts. */
const [KEY, FIRST, LAST, NEXT] = [0, 1, 2, 3];
const FIELDS = 4;
/** Few enough that the table stays in the first-level cache. */
const BUCKET_BITS = 10;

/** The stretches of diagonals that have been extended, so that each gives one seed, not one per k-mer. */
export class DiagonalTable {
  /** Where the newest stretch of each bucket starts in `#stretches`, or 0. */
  readonly #buckets = new Int32Array(1 << BUCKET_BITS);
  readonly #stretches: Int32Array;
  #end = FIELDS;

  /** A palindrome matches on both strands, so `visits` can add twice as many stretches. */
  constructor(visits: number) {
    this.#stretches = new Int32Array(FIELDS * (2 * visits + 1));
  }

  clear(): void {
    for (let at = FIELDS; at < this.#end; at += FIELDS) {
      this.#buckets[bucketOf(this.#stretches[at + KEY])] = 0;
    }
    this.#end = FIELDS;
  }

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

  /** Records that the k-mers at the offsets from `first` to `last` are covered. */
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

function bucketOf(key: number): number {
  return Math.imul(key, 0x9e3779b1) >>> 32 - BUCKET_BITS;
}
