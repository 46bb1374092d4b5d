import { deepStrictEqual, ok } from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import {
  findFrequentKmers,
  maskFrequentKmers,
} from "../../src/map/finders/blast/frequent_kmers.ts";
import { KmerFinder } from "../../src/map/finders/kmer_index/kmer_finder.ts";
import { buildKmerIndex } from "../../src/map/finders/kmer_index/kmer_index.ts";
import { Random, reverseComplement } from "../support/random.ts";

const encode = (text) => new TextEncoder().encode(text);

function tableOf(sequences) {
  const all = encode(sequences.join(""));
  return {
    lengths: sequences.map(({ length }) => length),
    offsets: sequences.map((_, i) => sequences.slice(0, i).join("").length),
    totalLength: all.length,
    store: { copy: (to, start, end) => to.set(all.subarray(start, end)) },
  };
}

/** The diagonal of each run of 24 matches, by comparing strings. */
function naiveDiagonals(sequences, read) {
  const found = new Set();
  [read, reverseComplement(read)].forEach((strand, reverse) => {
    for (let offset = 0; offset + 24 <= strand.length; offset++) {
      const kmer = strand.substr(offset, 24);
      if (kmer.includes("N")) continue;
      sequences.forEach((sequence, index) => {
        for (let at = -1; (at = sequence.indexOf(kmer, at + 1)) >= 0;) {
          found.add(`${index} ${reverse} ${at - offset}`);
        }
      });
    }
  });
  return found;
}

it("the index finds each run of 24 matches that a naive search does", () => {
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const random = new Random(seed);
      const sequences = Array.from(
        { length: 4 },
        () => random.bases(random.integer(1, 400), "ACGT".repeat(50) + "N"),
      );
      // Pieces of several places, so that no locus is good enough to end the search early.
      const read = Array.from({ length: 4 }, () => {
        const sequence = random.pick(sequences);
        const piece = sequence.substr(random.integer(0, sequence.length), random.integer(20, 40));
        return random.bases(5) + (random.next() < 0.5 ? piece : reverseComplement(piece));
      }).join("");
      const table = tableOf(sequences);
      const seeds = new KmerFinder(buildKmerIndex(table), table).find(encode(read), 0, read.length);
      const found = seeds.map(({ reference, reverse, start, queryStart, queryEnd }) => {
        ok(start >= 1 && start + queryEnd - queryStart <= sequences[reference].length);
        const offset = reverse ? read.length - queryEnd : queryStart - 1;
        return `${reference} ${+reverse} ${start - 1 - offset}`;
      });
      deepStrictEqual(naiveDiagonals(sequences, read).difference(new Set(found)), new Set());
    }),
    { seed: 1, numRuns: 300 },
  );
});

it("the index takes at most 1.5 bytes a base, and bounds the seeds of a read in a repeat", () => {
  const random = new Random(2);
  const unit = random.bases(100);
  const table = tableOf([Array.from({ length: 5000 }, () => unit + random.bases(4)).join("")]);
  const index = buildKmerIndex(table);
  const bytes = Object.values(index).reduce((sum, part) => sum + (part.byteLength ?? 0), 0);
  ok(bytes <= 1.5 * table.totalLength, `${bytes}`);
  const finder = new KmerFinder(index, table);
  const { length } = finder.find(encode(unit), 0, 100);
  ok(length > 100 && length <= 8 * 100, `${length}`);
  deepStrictEqual(finder.minErrorsOfMissed, 0);
});

it("k-mers are masked for their frequency in the reference, not for looking simple", () => {
  const random = new Random(3);
  const [repeat, simple] = [random.bases(60), random.bases(60, "AT")];
  const reference = Array.from({ length: 50 }, () => repeat + random.bases(200)).join("") + simple;
  const kmers = findFrequentKmers(tableOf([reference]), "101101100101101101");
  const maskedIn = (text) => {
    const bases = encode(text);
    maskFrequentKmers(bases, kmers);
    return bases.filter((letter) => letter > 96).length;
  };
  // One base in 18 is enough to spoil every k-mer.
  deepStrictEqual([repeat, reverseComplement(repeat), simple].map(maskedIn), [3, 3, 0]);
});
