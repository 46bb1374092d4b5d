import { hashName } from "./read_names.ts";

/** Remembers names by their hashes: a `Set` would take five times the room, and ends at 2^24. */
export class NameSet {
  #slots = new Float64Array(1024);
  #size = 0;

  /** Returns whether the name is new. */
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

  #insert(hash: number): boolean {
    const slots = this.#slots;
    let slot = hash % slots.length;
    while (slots[slot] !== 0 && slots[slot] !== hash) slot = (slot + 1) % slots.length;
    const isNew = slots[slot] === 0;
    slots[slot] = hash;
    return isNew;
  }
}
