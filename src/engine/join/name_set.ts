/** Remembers the query names of a run without a read file, to notice a name that comes again. */

import { hashName } from "./read_names.ts";

/**
 * A set of names that stores only their 53-bit hashes, in an open-addressing table. A `Set` would
 * take five times the memory, and holds at most 2^24 entries.
 */
export class NameSet {
  #slots = new Float64Array(1024);
  #size = 0;

  /** Adds a name, and returns whether it is new. */
  add(name: string): boolean {
    if (2 * this.#size > this.#slots.length) {
      const old = this.#slots;
      this.#slots = new Float64Array(2 * old.length);
      for (const hash of old) if (hash !== 0) this.#insert(hash);
    }
    const isNew = this.#insert(hashName(name) || 1);
    if (isNew) this.#size++;
    return isNew;
  }

  /** Stores a hash by linear probing, and returns whether it is new. 0 marks an empty slot. */
  #insert(hash: number): boolean {
    const slots = this.#slots;
    let slot = hash % slots.length;
    while (slots[slot] !== 0 && slots[slot] !== hash) slot = (slot + 1) % slots.length;
    const isNew = slots[slot] === 0;
    slots[slot] = hash;
    return isNew;
  }
}
