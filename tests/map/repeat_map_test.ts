/** A read that aligns well outside the repeats of a small reference needs no BLAST. */

import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { it } from "node:test";
import { RepeatMap } from "../../src/map/tiers/repeat_map.ts";
import { mapped } from "../support/mapping.ts";
import { Folder, needs } from "../support/programs.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";
import { columns, parseSam } from "../support/sam.ts";

const random = new Random(77);
const CHR = random.bases(20_000);

/** Changes the last base of every `period`. */
const changedEvery = (period, bases) =>
  bases.replace(/./g, (base, at) => at % period === period - 1 ? random.mutate(base, 1) : base);

it("finds copies that are 20% apart on either strand, and hardly anything else", () => {
  const copy = (start) => random.mutate(CHR.substr(start, 300), 0.2, 0.005);
  const bases = Buffer.from(CHR + copy(1000) + reverseComplement(copy(5000)));
  const repeats = new RepeatMap({
    offsets: [0],
    lengths: [bases.length],
    totalLength: bases.length,
    store: { copy: (into, start, end) => into.set(bases.subarray(start, end)) },
  });
  const isUnique = (start) => repeats.isUnique({ reference: 0, start, end: start + 149 });
  deepStrictEqual([1050, 5050, 20_050, 20_350].map(isUnique), [false, false, false, false]);
  const elsewhere = Array.from({ length: 90 }, (_, i) => 6000 + 150 * i);
  ok(elsewhere.filter(isUnique).length >= 87);
});

it("settles a diverged read with a unique locus, where BLAST is not installed", async () => {
  const read = CHR.substr(3000, 40) + changedEvery(8, CHR.substr(3040, 110));
  using folder = new Folder({ "ref.fa": fasta({ chr: CHR }), "r.fa": fasta({ read }) });
  const { code, stdout } = await folder.attempt(["map", "ref.fa", "r.fa"], {
    env: { PATH: folder.path },
  });
  strictEqual(code, 0);
  deepStrictEqual(columns(parseSam(stdout).lines, "pos NM"), ["3001 13"]);
});

it("lets BLAST find a better copy that shares no long k-mer", needs("blastn"), async () => {
  const read = random.bases(150);
  const better = changedEvery(14, read);
  const worse = read.slice(0, 40) + changedEvery(6, read.slice(40));
  const chr = CHR.slice(0, 2000) + worse + CHR.slice(2000, 4000) + better + CHR.slice(4000);
  deepStrictEqual(columns((await mapped({ chr }, [read])).primary, "pos NM"), ["4151 10"]);
});
