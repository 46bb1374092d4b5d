import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { after, describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import { convert } from "../../mod.ts";
import { DEMO, Folder, testdata } from "../support/programs.ts";
import { chunked } from "../support/sam.ts";

const [XML, , ONE, TWO] = DEMO.map((path) => Deno.readTextFileSync(path));

describe("with inputs large enough for workers", () => {
  const COPIES = 3000;
  const folder = new Folder({
    "blast.xml": XML.repeat(COPIES / 5),
    "blast.csv": Deno.readTextFileSync(testdata("default.csv")).repeat(COPIES),
    "small_1.fq": ONE.repeat(COPIES / 5),
    "small_2.fq": TWO.repeat(COPIES / 5),
    "one.gz": gzipSync(ONE.repeat(COPIES), { level: 0 }),
    "two.gz": gzipSync(TWO.repeat(COPIES), { level: 0 }),
  });
  after(() => folder[Symbol.dispose]());
  const digests = (command) =>
    Promise.all(
      [1, 3].map((threads) => folder.shell(`T=${threads}; ${command} | grep -av ^@PG | cksum`)),
    );
  const SMALL = `${DEMO[1]} small_1.fq small_2.fq`;

  it("the output is the same from a file, from a pipe, and for any number of threads", async () => {
    const all = [
      ...await digests(`blast2bam -t $T blast.xml ${SMALL}`),
      ...await digests(`cat blast.xml | blast2bam -t $T - ${SMALL}`),
    ];
    strictEqual(new Set(all).size, 1);
    ok(Number(all[0].split(" ")[1]) > 5e6);
  });

  it("so is BAM from gzip, and warnings get through", async () => {
    const [one, three] = await digests(
      `cat blast.csv | blast2bam -t $T -O bam - ${DEMO[1]} one.gz two.gz 2>said$T | gunzip`,
    );
    deepStrictEqual([three, folder.read("said3")], [one, folder.read("said1")]);
    match(
      await folder.shell(
        `(echo Title; sleep 2; cat blast.csv) | blast2bam -t 2 - ${
          DEMO[1]
        } one.gz two.gz 2>&1 >/dev/null`,
      ),
      /as a title/,
    );
  });

  it("so it is where a limit on memory leaves no room for a worker", async () => {
    const command = `blast2bam -t $T --sort blast.xml ${SMALL}`;
    deepStrictEqual(await digests(`ulimit -d 1000000; ${command}`), await digests(command));
  });

  it("so are the errors", async () => {
    await folder.shell("head -c 28000000 blast.xml >cut.xml; head -c 8400000 one.gz >cut.gz");
    for (
      const [inputs, message] of [[`cut.xml ${SMALL}`, /cut.xml: the XML is truncated/], [
        `blast.csv ${DEMO[1]} cut.gz two.gz`,
        /cut.gz: the gzip data is truncated/,
      ]]
    ) {
      const [one, two] = await Promise.all(
        [1, 2].map((threads) =>
          folder.shell(`blast2bam -t ${threads} ${inputs} 2>&1 >/dev/null || echo "exit $?"`)
        ),
      );
      match(one, message);
      strictEqual(two, one);
    }
  });
});

it("the library reads no faster than its output is taken", async () => {
  let copiesRead = 0;
  let copiesAtFirstWrite;
  async function* results() {
    for (; copiesRead < 400; copiesRead++) yield* chunked(XML);
  }
  const inputs = {
    blast: results(),
    reference: chunked(Deno.readFileSync(DEMO[1])),
    reads: [ONE, TWO].map((text) => chunked(text.repeat(400))),
  };
  const summary = await convert(
    inputs,
    new WritableStream({
      async write() {
        await new Promise((resolve) => setTimeout(resolve, 20));
        copiesAtFirstWrite ??= copiesRead;
      },
    }),
  );
  strictEqual(summary.pairs, 16 * 400);
  ok(copiesAtFirstWrite < 100, `${copiesAtFirstWrite}`);
});
