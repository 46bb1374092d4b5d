/** The README's commands. `.ci/run` runs the one for the tests, and install_test.ts the installs. */

import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { it } from "node:test";
import { Folder, needs, output, ROOT } from "../support/programs.ts";
import { parseSam } from "../support/sam.ts";

const README = Deno.readTextFileSync(`${ROOT}/README.md`);
const BLOCKS = [...README.matchAll(/```sh\n([^]*?)```/g)].map(([, block]) => block);
const PATH = `${Deno.execPath().replace(/\/[^/]*$/, "")}:${Deno.env.get("PATH")}`;

it("the demo converts the example", async () => {
  // Outside CI the Deno at hand stands in for the one that npx would fetch.
  const [line] = BLOCKS[0].split("\n");
  const command = Deno.env.get("CI") ? line : line.replace(/^npx -y \S+/, "deno");
  const { primary } = parseSam(await output(["bash", "-c", command], { cwd: ROOT, env: { PATH } }));
  strictEqual(primary.length, 32);
});

it("each example of use maps the example's reads", needs("blastn", "samtools"), async () => {
  strictEqual(BLOCKS.length, 3);
  using folder = new Folder();
  const counts = await folder.shell(
    `cp -r ${ROOT}/{cli.ts,deno.json,deno.lock,plugins,src,testdata} .; cd testdata
    ${BLOCKS[2]}
    for file in mapped.bam converted.bam piped.sam alone.sam once.sam; do samtools view -c -F 0x904 $file; done`,
    { env: { PATH } },
  );
  deepStrictEqual(counts.trim().split("\n"), Array(5).fill("29"));
  const [virus, sample] = ["virus.fa", "sample.fa"].map((name) =>
    folder.read(`testdata/${name}`).replace(/^>.*|\n/g, "")
  );
  ok(virus.includes(sample) && sample.length > virus.length - 100);
});
