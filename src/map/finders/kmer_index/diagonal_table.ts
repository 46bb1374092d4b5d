const [GENERATION, KEY, FIRST, LAST] = [0, 1, 2, 3];
const FIELDS = 4;

/** The stretches of diagonals that have been extended, so that one seed is not made for each of its k-mers. */
export class DiagonalTable {
  readonly #slots: Int32Array;
  readonly #shift: number;
  /** Slots of an earlier generation count as free, so clearing takes no time. */
  #generation = 0;

  /** A palindrome matches on both strands, so `visits` can add twice as many stretches. */
  constructor(visits: number) {
    const bits = Math.ceil(Math.log2(4 * visits));
    this.#slots = new Int32Array(FIELDS << bits);
    this.#shift = 32 - bits;
  }

  clear(): void {
    if (++this.#generation < 2 ** 30) return;
    this.#slots.fill(0);
    this.#generation = 1;
  }

  covers(strand: number, diagonal: number, offset: number): boolean {
    const slots = this.#slots;
    const key = 2 * diagonal + strand;
    for (
      let at = this.#home(key);
      slots[at + GENERATION] === this.#generation;
      at = this.#next(at)
    ) {
      if (
        slots[at + KEY] === key && slots[at + FIRST] <= offset && offset <= slots[at + LAST]
      ) return true;
    }
    return false;
  }

  /** The k-mers at the offsets from `first` to `last` are covered. */
  add(strand: number, diagonal: number, first: number, last: number): void {
    const slots = this.#slots;
    const key = 2 * diagonal + strand;
    let at = this.#home(key);
    while (slots[at + GENERATION] === this.#generation) at = this.#next(at);
    slots[at + GENERATION] = this.#generation;
    slots[at + KEY] = key;
    slots[at + FIRST] = first;
    slots[at + LAST] = last;
  }

  #home(key: number): number {
    return FIELDS * (Math.imul(key, 0x9e3779b1) >>> this.#shift);
  }

  #next(at: number): number {
    return at + FIELDS & this.#slots.length - 1;
  }
}
