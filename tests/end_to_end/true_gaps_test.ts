/** No gap is written that the sample does not have. */

import { deepStrictEqual, ok } from "node:assert/strict";
import { describe, it } from "node:test";
import { mapped } from "../support/mapping.ts";
import { needs } from "../support/programs.ts";
import { Random, reverseComplement } from "../support/random.ts";
import { assertReplays, columns } from "../support/sam.ts";

const masked = (bases, at, count, letters = "N") =>
  bases.slice(0, at) + letters.repeat(count).slice(0, count) + bases.slice(at + count);
const gapsOf = ({ cigar }) => cigar.match(/\d+[ID]/g) ?? [];

describe("map", needs("blastn"), () => {
  it("adds no gap for N or ambiguity codes in a read, or in the reference", async () => {
    const random = new Random(1);
    let [chr, unknown] = ["", ""];
    const [reads, maskedReads] = [[], []];
    for (let i = 0; i < 300; i++) {
      const locus = random.bases(random.pick([150, 250, 900]));
      const count = random.integer(1, locus.length / 3);
      const mask = [random.integer(0, locus.length - count), count, random.pick(["N", "RYKM"])];
      const read = random.mutate(locus, random.pick([0, 0.01, 0.05]));
      const turn = random.pick([String, reverseComplement]);
      chr += locus;
      unknown += masked(locus, ...mask);
      reads.push(turn(read));
      maskedReads.push(turn(masked(read, ...mask)));
    }
    const { primary: plain } = await mapped({ chr }, reads);
    for (const [reference, templates] of [[chr, maskedReads], [unknown, reads]]) {
      const { primary } = await mapped({ chr: reference }, templates);
      primary.forEach((line, i) => {
        assertReplays(line, { chr: reference });
        ok(gapsOf(line).length <= gapsOf(plain[i]).length, `${line.cigar} ${plain[i].cigar}`);
      });
    }
  });

  it("keeps runs of N of any length on the diagonal, and clips one at an end", async () => {
    const chr = new Random(2).bases(9000);
    const read = masked(masked(masked(chr, 1000, 200), 3000, 3000), 8950, 50);
    const { lines } = await mapped({ chr }, [read]);
    deepStrictEqual(columns(lines, "pos cigar"), ["1 1000=200X1800=3000X2950=50S"]);
  });

  it("keeps a diverged stretch on the diagonal, but for its true indel", async () => {
    const random = new Random(3);
    const chr = random.bases(3000);
    const stretch = (start, end) => random.mutate(chr.slice(start, end), 0.5);
    const { primary } = await mapped({ chr }, [
      chr.slice(0, 1000) + stretch(1000, 1400) + chr.slice(1400),
      chr.slice(0, 1000) + stretch(1000, 1200) + stretch(1230, 1400) + chr.slice(1400),
      chr.slice(0, 60) + random.mutate(chr.slice(60, 90), 1) + chr.slice(90, 150),
    ]);
    deepStrictEqual(primary.map(gapsOf), [[], ["30D"], []]);
  });

  it("splits a read through a repeat that both ends of the reference have", async () => {
    const random = new Random(4);
    const [repeat, inner] = [random.bases(630), random.bases(3000)];
    const { lines } = await mapped({ chr: repeat + inner + repeat }, [
      inner.slice(-400) + repeat + inner.slice(0, 500),
    ]);
    deepStrictEqual(columns(lines, "flag pos mapq cigar"), [
      "0 1 60 400S1130=",
      "2048 3231 60 1030=500H",
    ]);
  });

  it("takes no scrap of a paralogue for a part of a contig, but a true joint", async () => {
    const random = new Random(5);
    const chr = random.bases(30_000);
    const far = chr.slice(20_000, 20_200);
    const { lines } = await mapped({ chr }, [
      chr.slice(1000, 6000) + random.mutate(far, 0.12),
      chr.slice(1000, 6000) + far,
    ]);
    deepStrictEqual(columns(lines.filter(({ flag }) => flag & 0x800), "name"), ["r1"]);
  });
});
