import { strictEqual } from "node:assert/strict";
import { it } from "node:test";
import { mappingQuality } from "../../../src/engine/policies/mapper/mapping_quality.ts";
import { candidate } from "../../support/hits.ts";

const BEST = candidate(100, { start: 1 });
const against = (rivals, unseen = 0) => mappingQuality(BEST, [BEST, ...rivals], unseen);
const phred = (probability) => Math.round(-10 * Math.log10(probability));

it("is the Phred value of the rivals' share of the likelihood", () => {
  strictEqual(against([candidate(100, { start: 500 })]), phred(1 / 2));
  strictEqual(against([candidate(90, { start: 500 })]), phred(1 / 1025));
  strictEqual(against([500, 900, 1300].map((start) => candidate(96, { start }))), phred(3 / 19));
});

it("weighs a rival by the support of the mate, and adds the origins that were not seen", () => {
  strictEqual(against([{ ...candidate(100, { start: 500 }), support: 0.001 }]), phred(1 / 1001));
  strictEqual(against([], 0.01), phred(1 / 101));
});

it("is 60 where other hits are of the same locus, or of other bases of the read", () => {
  strictEqual(against([candidate(100, { start: 11, queryStart: 11, length: 90 })]), 60);
  strictEqual(against([candidate(100, { start: 500, queryStart: 101 })]), 60);
});
