/** Runs the commands of docs/tutorial.md, and compares their output with what it shows. */

import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { virusWith } from "../support/amplicons.ts";
import { Folder, needs, ROOT, testdata } from "../support/programs.ts";
import { CHANGES, tutorialFiles } from "../support/tutorial.ts";

const TUTORIAL = Deno.readTextFileSync(`${ROOT}/docs/tutorial.md`);
const STEPS = [...TUTORIAL.matchAll(/```console\n([^]*?)```/g)]
  .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
  .map((step) => /^(?<command>(?:.*\\\n)*.*)\n(?<shown>[^]*)/.exec(step).groups);
const FILES = tutorialFiles();

it("testdata/tutorial is what testdata/make.ts writes", () => {
  for (const [name, text] of Object.entries(FILES)) {
    strictEqual(Deno.readTextFileSync(testdata(`tutorial/${name}`)), text, name);
  }
});

describe("the tutorial", needs("blastn", "samtools", "bcftools", "jq"), () => {
  let folder;
  before(() => void (folder = new Folder(FILES)));
  after(() => folder[Symbol.dispose]());

  it("shows the output of each command", async () => {
    strictEqual(STEPS.length, TUTORIAL.match(/^\$ /gm).length);
    for (const { command, shown } of STEPS) {
      // The messages of blast2bam are on standard error. Those of other programs are not shown.
      const script = command.startsWith("blast2bam") ? `${command} 2>&1` : command;
      strictEqual(await folder.shell(script), shown, command);
    }
  });

  it("builds the simulated genome, with N between the inserts of amplicons 2 and 4", () => {
    const genome = virusWith(CHANGES);
    strictEqual(
      folder.read("s1.fa").replace(/^>.*|\n/g, ""),
      genome.slice(42, 498) + "N".repeat(642 - 498) + genome.slice(642, 1098),
    );
  });

  it("names sections that the report has", () => {
    const [, table] = /\| Section .*\n.*\n((?:\|.*\n)+)/.exec(TUTORIAL);
    const sections = table.match(/(?<=^\| )[^|]*[^| ]/gm);
    const report = folder.read("s1.html");
    ok(sections.length > 0);
    deepStrictEqual(sections.filter((title) => !report.includes(`>${title}</h2>`)), []);
  });
});
