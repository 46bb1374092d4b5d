import { deepStrictEqual } from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { ExternalSorter } from "../../src/io/external_sorter.ts";
import { openScratchFile } from "../../src/system/scratch_file.ts";

it("the external sort is a stable sort, whatever its budget", () => {
  const entry = fc.tuple(
    fc.oneof(fc.nat(5), fc.maxSafeNat()),
    fc.uint8Array({ maxLength: 6000, size: "medium" }),
  );
  fc.assert(
    fc.property(
      fc.array(entry, { maxLength: 300, size: "max" }),
      fc.nat(20000),
      (entries, budget) => {
        entries.push([3, new Uint8Array(9000).fill(1)]);
        const sorter = new ExternalSorter(budget, () => openScratchFile());
        for (const [key, bytes] of entries) sorter.add(key, bytes);
        const sorted = Array.from(sorter.sorted(), ({ key, bytes }) => [key, bytes.slice()]);
        sorter.close();
        deepStrictEqual(
          sorted,
          entries.toSorted((a, b) => a[0] - b[0]),
        );
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});
