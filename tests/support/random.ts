/** Seeded sequences, references and reads. */

export class Random {
  #state;

  constructor(seed) {
    this.#state = seed;
  }

  /** From 0 up to 1. */
  next() {
    let x = this.#state = this.#state + 0x9e3779b9 | 0;
    x = Math.imul(x ^ x >>> 16, 0x85ebca6b);
    x = Math.imul(x ^ x >>> 13, 0xc2b2ae35);
    return ((x ^ x >>> 16) >>> 0) / 2 ** 32;
  }

  /** From `low` to `high`, both included. */
  integer(low, high) {
    return low + Math.floor(this.next() * (high - low + 1));
  }

  pick(items) {
    return items[this.integer(0, items.length - 1)];
  }

  bases(length, letters = "ACGT") {
    return Array.from({ length }, () => this.pick(letters)).join("");
  }

  mutate(bases, substitutions, indels = 0) {
    return [...bases].map((base) => {
      const draw = this.next();
      if (draw < substitutions) return this.pick("ACGT".replace(base, ""));
      if (draw < substitutions + indels) return this.pick(["", base + this.bases(1)]);
      return base;
    }).join("");
  }

  /** Pairs that face each other, each with where it came from. */
  pairs(
    reference,
    { count, length = 100, insert = 250, spread = 20, substitutions = 0.02, indels = 0.004 },
  ) {
    return Array.from({ length: count }, (_, index) => {
      const contig = this.pick(Object.keys(reference));
      const size = insert + this.integer(-spread, spread);
      const start = this.integer(0, reference[contig].length - size);
      const piece = reference[contig].slice(start, start + size);
      const mates = [piece, reverseComplement(piece)]
        .map((bases) => this.mutate(bases.slice(0, length), substitutions, indels));
      if (this.next() < 0.5) mates.reverse();
      return { name: `r${index + 1}`, contig, start, size, mates };
    });
  }
}

export function reverseComplement(bases) {
  const [from, to] = ["ACGTRYKMBVDH", "TGCAYRMKVBHD"];
  return [...bases].reverse().map((base) => to[from.indexOf(base)] ?? base).join("");
}

/** Qualities that differ along the read, so that a missing reversal shows. */
export function qualitiesOf(bases) {
  return [...bases].map((_, i) => String.fromCharCode(73 - i % 17)).join("");
}

export function fasta(sequences, width = 60) {
  return Object.entries(sequences)
    .map(([header, bases]) =>
      `>${header}\n${bases.replace(new RegExp(`.{1,${width}}`, "g"), "$&\n")}`
    )
    .join("");
}

/** `reads` are pairs of a name and bases. */
export function fastq(reads) {
  return reads.map(([name, bases]) => `@${name}\n${bases}\n+\n${qualitiesOf(bases)}\n`).join("");
}

export function fastqOfMate(pairs, mate) {
  return fastq(pairs.map(({ name, mates }) => [name, mates[mate]]));
}
