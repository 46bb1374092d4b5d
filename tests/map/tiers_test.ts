/** What `map` finds with no options, and what it must not. */

import { deepStrictEqual, doesNotMatch, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { Unpacker } from "../../src/io/packing.ts";
import { chunkSource } from "../../src/io/source.ts";
import { readSeeds } from "../../src/map/finders/blast/seed_table.ts";
import { cutIntoChunks } from "../../src/map/schedule/chunks.ts";
import { Trial } from "../../src/map/tiers/trial.ts";
import { mapped } from "../support/mapping.ts";
import { Folder, needs } from "../support/programs.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";
import { assertReplays, chunked, columns, parseSam } from "../support/sam.ts";

const random = new Random(23);
const CHR = random.bases(30_000);

describe("auto", needs("blastn"), () => {
  it("places reads with a fifth of their bases changed", async () => {
    const starts = Array.from({ length: 100 }, (_, i) => 290 * i);
    const { primary } = await mapped(
      { chr: CHR },
      starts.map((at) => random.mutate(CHR.substr(at, 150), 0.2, 0.01)),
    );
    const placed = primary.filter(({ pos }, i) => pos > 0 && Math.abs(pos - starts[i]) < 50);
    ok(placed.length >= 95, `${placed.length}`);
    for (const line of placed) assertReplays(line, { chr: CHR });
  });

  it("places primers from 16 bases, with a MAPQ that falls with their length", async () => {
    const twice = CHR.slice(100, 120);
    const reads = [
      CHR.substr(500, 16),
      reverseComplement(CHR.substr(900, 18)),
      CHR.substr(1500, 30),
      twice,
    ];
    for (const options of ["", "--preset short"]) {
      const { primary } = await mapped({ chr: CHR + twice }, reads, options);
      deepStrictEqual(columns(primary.slice(0, 3), "flag pos cigar"), [
        "0 501 16=",
        "16 901 18=",
        "0 1501 30=",
      ]);
      const mapqs = primary.map(({ mapq }) => mapq);
      ok(mapqs[0] < mapqs[1] && mapqs[0] < 60 && mapqs[2] === 60 && mapqs[3] <= 3, mapqs.join());
    }
  });

  it("places a simple repeat by its unique part, and leaves poly-A and junk unmapped", async () => {
    const chr = CHR.slice(0, 2000) + "CA".repeat(60) + CHR.slice(2000, 4000) + "CA".repeat(60) +
      CHR.slice(4000);
    const junk = Array.from({ length: 200 }, () => random.bases(100));
    const { primary, said } = await mapped({ chr }, [
      chr.slice(1970, 2090),
      "A".repeat(100),
      ...junk,
    ]);
    deepStrictEqual(columns(primary.filter(({ flag }) => flag !== 4), "name pos cigar"), [
      "r0 1971 120=",
    ]);
    ok(primary[0].mapq >= 40);
    match(said, /warning: 201 of 202 reads are unmapped.*--preset translated/);
  });

  it("lets no weak hit of the fast tier hide a better place", async () => {
    const read = CHR.slice(5000, 5150).replace(
      /(.{11})(.)/g,
      (_, kept, base) => kept + random.mutate(base, 1),
    );
    const { primary, said } = await mapped({
      chr: CHR,
      decoy: random.bases(300) + read.slice(40, 90) + random.bases(300),
    }, [read]);
    deepStrictEqual(columns(primary, "rname pos"), ["chr 5001"]);
    match(said, /fast 0, sensitive 1/);
  });

  it("gives no confidence to one of more copies than it lists", async () => {
    const unit = random.bases(150);
    const copies = Object.fromEntries(
      Array.from({ length: 400 }, (_, i) => [`c${i}`, random.bases(30) + unit]),
    );
    const { primary } = await mapped({ ...copies, chr: CHR }, [
      unit.slice(10, 130),
      CHR.slice(100, 220),
    ]);
    deepStrictEqual(columns(primary, "mapq cigar"), ["0 120=", "60 120="]);
  });

  it("places unique reads of a genome that is nine tenths A and T", async () => {
    const random = new Random(5);
    const chr = random.bases(50_000, "AAAAAAAAATTTTTTTTTGC");
    const starts = Array.from({ length: 100 }, (_, i) => 490 * i);
    const { primary } = await mapped({ chr }, starts.map((at) => chr.substr(at, 150)));
    deepStrictEqual(columns(primary, "pos cigar"), starts.map((at) => `${at + 1} 150=`));
    ok(primary.every(({ mapq }) => mapq >= 30));
  });

  it("aligns a contig through a satellite array in one line", async () => {
    const random = new Random(6);
    const monomer = random.bases(171);
    const array = Array.from({ length: 300 }, () => random.mutate(monomer, 0.02)).join("");
    const chr = CHR.slice(0, 5000) + array + CHR.slice(5000, 10_000);
    const { primary } = await mapped({ chr }, [chr.slice(2000, -2000)]);
    deepStrictEqual(columns(primary, "pos cigar"), [`2001 ${chr.length - 4000}=`]);
  });

  it("learns the insert size from pairs that follow many foreign ones", async () => {
    const random = new Random(7);
    const pairs = [
      ...random.pairs({ host: random.bases(50_000) }, { count: 3000, insert: 200 }),
      ...random.pairs({ chr: CHR }, { count: 200, insert: 1500 }),
    ];
    const { primary } = await mapped({ chr: CHR }, pairs.map(({ mates }) => mates));
    strictEqual(primary.filter(({ flag }) => flag & 2).length, 400);
  });

  it("starts no BLAST where the index settles every read", async () => {
    using folder = new Folder({
      "ref.fa": fasta({ chr: CHR }),
      "r.fa": fasta({ r: CHR.slice(100, 250) }),
    });
    const { stdout } = await folder.attempt(["map", "ref.fa", "r.fa"], { env: { PATH: "." } });
    deepStrictEqual(columns(parseSam(stdout).primary, "pos cigar"), ["101 150="]);
  });

  it("gives BLAST only numbers and clean bases", async () => {
    const masked = CHR.slice(0, 100) + "X".repeat(50) + CHR.slice(150, 900);
    const { primary, said } = await mapped({ "MAG:bin1 x": masked, "bin1": CHR.slice(900, 2000) }, [
      CHR.slice(600, 720),
      `${CHR.slice(1000, 1050)}XX${CHR.slice(1052, 1100)}`,
    ]);
    deepStrictEqual(columns(primary, "rname pos cigar"), [
      "MAG:bin1 601 120=",
      "bin1 101 50=2X48=",
    ]);
    doesNotMatch(said, /warning/);
  });
});

it("on a large reference a tier must place enough of a full sample", () => {
  const fails = (tried, placed, length) =>
    Object.assign(new Trial({ name: "sensitive" }, length), { tried, placed }).hasFailed;
  // One read in ten at 300 Mb, and three in ten at most.
  deepStrictEqual([fails(100, 9, 3e8), fails(100, 10, 3e8)], [true, false]);
  deepStrictEqual([fails(100, 29, 3e9), fails(100, 30, 3e9)], [true, false]);
  deepStrictEqual([fails(0, 0, 3e9), fails(99, 0, 3e9)], [false, false]);
});

it("the table of seeds reads alike in any chunks, and not where a row breaks off", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer(), async (seed) => {
      const random = new Random(seed);
      const rows = Array.from(
        { length: 30 },
        (_, i) => [i >> 2, ...Array.from({ length: 6 }, () => random.integer(1, 9999))],
      );
      const text = rows.map((row) => `${row.join("\t")}\n`).join("");
      const read = async (text) => {
        const found = [];
        const source = chunkSource("table", chunked(text, [random.integer(1, 99)]));
        await readSeeds(source, undefined, (query, seeds) => {
          for (const { reference, queryStart, start, reverse } of seeds) {
            found.push([query, reference, queryStart, start, reverse]);
          }
        });
        return found;
      };
      deepStrictEqual(
        await read(text),
        rows.map((
          [query, subject, first, , from, to],
        ) => [query, subject, first, Math.min(from, to), from > to]),
      );
      match(await read(`${text}9\t1\t5`).catch((error) => error.message), /is truncated/);
    }),
    { seed: 1, numRuns: 30 },
  );
});

it("chunks hold each read once, are cut alike for any batches, and end in two halves", async () => {
  const templates = Array.from({ length: 1050 }, (_, i) => {
    return { name: `r${i}`, reads: [{ name: `r${i}`, bases: new Uint8Array(100) }] };
  });
  for (const batch of [1, 32, 2000]) {
    const batches = Map.groupBy(templates, (_, i) => Math.floor(i / batch)).values();
    const chunks = (await Array.fromAsync(cutIntoChunks(batches, {
      bases: 30_000,
      countLast: () => 2,
    })))
      .map(({ templates: bytes }) => {
        const names = [];
        for (const packed = new Unpacker(bytes); !packed.isAtEnd;) {
          names.push(packed.template().name);
        }
        return names;
      });
    deepStrictEqual(chunks.map(({ length }) => length), [300, 300, 225, 225]);
    deepStrictEqual(chunks.flat(), templates.map(({ name }) => name));
  }
});
