import { deepStrictEqual, ok } from "node:assert/strict";
import { it } from "node:test";
import { choosePair } from "../../../src/engine/policies/mapper/choose_pair.ts";
import { Library } from "../../../src/engine/policies/mapper/library.ts";
import { candidate } from "../../support/hits.ts";

const LIBRARY = new Library({ mean: 400, sd: 50, orientation: "fr" }, { circumferenceOf: () => 0 });
const forward = (bits, start) => candidate(bits, { start });
/** The mate that makes a template of this length with a forward read at 1001. */
const mateAt = (bits, length) => candidate(bits, { start: 1001 + length - 100, reverse: true });
const choose = (firsts, seconds) =>
  choosePair([firsts, seconds], [false, false], LIBRARY).map(({ hit }) => hit.start);

it("a fitting pair beats a discordant one that leads by less than 20 bits", () => {
  deepStrictEqual(choose([forward(119, 9001), forward(100, 1001)], [mateAt(100, 400)]), [
    1001,
    1301,
  ]);
  deepStrictEqual(choose([forward(121, 9001), forward(100, 1001)], [mateAt(100, 400)]), [
    9001,
    1301,
  ]);
});

it("two deviations from the mean cost 2 / ln 2 = 2.9 bits", () => {
  deepStrictEqual(choose([forward(100, 1001)], [mateAt(102.8, 500), mateAt(100, 400)]), [
    1001,
    1301,
  ]);
  deepStrictEqual(choose([forward(100, 1001)], [mateAt(103, 500), mateAt(100, 400)]), [1001, 1401]);
});

it("support is the fit with the mate's candidates, averaged by their weights", () => {
  const read = forward(100, 1001);
  choose([read], [mateAt(100, 400), mateAt(99, 450)]);
  ok(Math.abs(read.support - (2 ** -20 + (1 + Math.exp(-1 / 2) / 2) / 1.5)) < 1e-12);
});
