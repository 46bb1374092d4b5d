/** Each step of `consensus`, alone. */

import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { it } from "node:test";
import { Adapters } from "../../src/consensus/adapters.ts";
import { assemble } from "../../src/consensus/assemble.ts";
import { Baits } from "../../src/consensus/baits.ts";
import { callBases, resultOf } from "../../src/consensus/call_bases.ts";
import { chooseReferences } from "../../src/consensus/choose_references.ts";
import { blocksOf } from "../../src/consensus/evidence.ts";
import { bestOverhang } from "../../src/consensus/overhangs.ts";
import { findOverlap } from "../../src/consensus/overlap.ts";
import { withoutPrimers } from "../../src/consensus/primers.ts";
import { DepthSampler, isDrawn } from "../../src/consensus/sample_depth.ts";
import { Random, reverseComplement } from "../support/random.ts";
import { operationsOf } from "../support/sam.ts";

const random = new Random(1);
const GENOME = random.bases(1000);
const encode = (text) => new TextEncoder().encode(text);
const cigarOf = (text) =>
  Uint32Array.from(operationsOf(text), ([length, code]) => 16 * length + "MIDNSHP=X".indexOf(code));
const templateOf = (bases) => ({ reads: [{ bases: encode(bases) }] });

function evidence(position, text, bases, quality = 30) {
  const cigar = cigarOf(text);
  return {
    reference: 0,
    position,
    cigar,
    bases: encode(bases),
    weights: new Uint8Array(bases.length).fill(quality),
    blocks: blocksOf({ position, cigar }, 2),
    own: [0, bases.length],
    counted: [1, Infinity],
  };
}
const call = (draft, reads, options) => callBases([draft], reads, { minDepth: 3, ...options })[0];

it("blocks end at long gaps and at stretches that do not match", () => {
  const ranges = (text) =>
    blocksOf({ position: 1, cigar: cigarOf(text) }, 2).map(({ first, last }) => [first, last]);
  deepStrictEqual(ranges("5S1X30=1X3D30=2X1="), [[2, 65]]);
  deepStrictEqual(ranges("30=15I30=8X30=20D14="), [[1, 30], [31, 60], [69, 98]]);
});

it("a base is the majority's by quality, and N under the least depth", () => {
  const [left, right] = [GENOME.slice(0, 20), GENOME.slice(21, 60)];
  const read = (base, quality) => evidence(1, "20=1X39=", left + base + right, quality);
  const draft = `${left}T${right}`;
  const reads = [read("A", 40), read("A", 40), read("C", 10), read("C", 10), read("C", 10)];
  strictEqual(resultOf(call(draft, reads), true), `${left}A${right}`);
  strictEqual(call(draft, reads, { ambiguous: 0.25 }).sure[20], "M");
  strictEqual(call(draft, reads, { ambiguous: 0.3 }).sure[20], "A");
  deepStrictEqual([
    call(draft, reads.slice(0, 2)).sure[20],
    call(draft, reads.slice(0, 2)).draft[20],
  ], ["N", "A"]);
});

it("reads that end at an insertion do not outvote those that span it", () => {
  const draft = GENOME.slice(0, 80);
  const sample = `${draft.slice(0, 40)}ACGTA${draft.slice(40)}`;
  const reads = [
    ...Array(3).fill(evidence(1, "40=5I40=", sample)),
    ...Array(9).fill(evidence(1, "42=", draft.slice(0, 42))),
  ];
  strictEqual(resultOf(call(draft, reads), true), sample);
});

it("contigs are joined where their overhangs overlap, and else by N", () => {
  const inserted = random.bases(100);
  const draft = GENOME.slice(0, 200);
  const nextDraft = (reach) => {
    const reads = Array(3).fill([
      evidence(1, `100=${reach}S`, draft.slice(0, 100) + inserted.slice(0, reach)),
      evidence(101, `${reach}S100=`, inserted.slice(-reach) + draft.slice(100)),
    ]).flat();
    return assemble([call(draft, reads)], reads)[0];
  };
  const around = (middle) => draft.slice(0, 100) + middle + draft.slice(100);
  strictEqual(nextDraft(70), around(inserted));
  strictEqual(nextDraft(55), around(inserted.slice(0, 55) + "N".repeat(10) + inserted.slice(-55)));
});

it("an overhang is the majority's, as far as two reads agree", () => {
  const [most, few] = [GENOME.slice(0, 90), random.bases(120)];
  const overhangs = [few, most.slice(0, 60), most, most.slice(0, 70), few.slice(0, 30)];
  strictEqual(bestOverhang(overhangs, 0, false), most.slice(0, 70));
  deepStrictEqual([bestOverhang([few], 0, false), bestOverhang([few], 0, true)], [undefined, few]);
});

it("a repeat within two contigs is no overlap", () => {
  const { left, right } = findOverlap(GENOME.slice(0, 500), GENOME.slice(470));
  strictEqual(left - right, 470);
  strictEqual(
    findOverlap(
      GENOME.slice(0, 500),
      random.bases(200) + GENOME.slice(200, 300) + random.bases(200),
    ),
    undefined,
  );
});

it("an adapter is what reads have clipped at many places", () => {
  const line = (start, tail) => ({
    flag: 0,
    reference: 0,
    bases: encode(GENOME.slice(0, 50) + tail),
    hit: { queryStart: 1, queryEnd: 50, start, end: start + 49 },
  });
  const [adapter, insertion] = [random.bases(30), random.bases(30)];
  const adapters = new Adapters();
  adapters.learn([0, 1, 2, 3, 4].flatMap((i) => [line(300 * i, adapter), line(i, insertion)]));
  const ends = [adapter, adapter.slice(0, 7), insertion].map((tail) =>
    adapters.rangeWithout(line(0, tail))[1]
  );
  deepStrictEqual(ends.slice(0, 2), [50, 50]);
  // Its last bases may be any adapter's first.
  ok(ends[2] > 75);
});

it("baits catch a read of either strand from the first draft that has its words, and no poly-A", () => {
  const baits = new Baits(1000);
  baits.add([GENOME.slice(0, 500) + "A".repeat(50)]);
  baits.add([GENOME]);
  const reads = [
    reverseComplement(GENOME.slice(100, 124)),
    GENOME.slice(700, 724),
    "A".repeat(40),
    "",
  ];
  deepStrictEqual(
    reads.map((bases) => baits.catchesAt(templateOf(random.bases(53) + bases))),
    [1, 2, Infinity, Infinity],
  );
});

it("deep places are sampled to 300, unless a read reaches a shallow one", () => {
  const line = (start, end) => ({ flag: 0, reference: 0, hit: { start, end } });
  const sampler = new DepthSampler([1000]);
  sampler.add(line(1, 200), 3000);
  sampler.add(line(150, 400), 1);
  deepStrictEqual([line(1, 100), line(150, 400)].map((one) => sampler.inclusionOf([one])), [
    0.1,
    1,
  ]);
  const drawn = Array.from({ length: 10_000 }, (_, id) => isDrawn(id, 0.1)).filter(Boolean).length;
  ok(Math.abs(drawn - 1000) < 100, `${drawn}`);
});

it("primers go from both ends of a read, with their IUPAC codes and a mismatch", () => {
  const [forward, backward] = ["ACGTTGCARGGATCCATGCA", "TTGACCGATAGGCATCAAGT"];
  const read = `ACGTTGCAGGGATCCTTGCA${GENOME.slice(0, 50)}${reverseComplement(backward)}`;
  const { reads: [{ bases }] } = withoutPrimers(templateOf(read), [forward, backward].map(encode));
  deepStrictEqual(bases, encode(GENOME.slice(0, 50)));
});

it("a candidate stays if its bases are another virus's or another segment's", async () => {
  const candidate = (draft, support) => ({
    draft,
    support,
    calls: { draft: [...draft], sure: [...draft] },
  });
  const kept = (cigar) =>
    chooseReferences([candidate(GENOME, 1), candidate(GENOME, 9)], {
      mapSequences: () => [
        cigar
          ? [{
            flag: 0,
            reference: 0,
            position: 1,
            cigar: cigarOf(cigar),
            hit: { queryStart: 1, queryEnd: 1000 },
          }]
          : [],
      ],
    });
  deepStrictEqual(await Promise.all(["99=1X".repeat(10), "9=1X".repeat(100), ""].map(kept)), [[1], [
    0,
    1,
  ], [0, 1]]);
});
