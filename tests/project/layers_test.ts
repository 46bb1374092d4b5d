import { deepStrictEqual, ok } from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { it } from "node:test";
import { ROOT } from "../support/programs.ts";

/** What each layer may import, beside itself. */
const ALLOWED = {
  model: "",
  io: "model",
  engine: "model",
  plugins: "model io",
  pileup: "model",
  genes: "model",
  output: "model io pileup genes",
  system: "model io",
  pipeline: "model io engine plugins output",
  map: "model io engine plugins output system pipeline threads",
  consensus: "model io engine pileup genes pipeline map",
  threads: "model io output system pipeline",
  commands: "model io plugins output system pipeline map consensus threads",
};
const layerOf = (path) => /^(?:src\/)?(\w+)\//.exec(path)?.[1];

it("imports point one way, and only the outer layers touch the system", () => {
  const files = ["src", "plugins"].flatMap((top) =>
    readdirSync(join(ROOT, top), { recursive: true }).map((path) => join(top, path))
  )
    .filter((path) => path.endsWith(".ts"));
  ok(files.length > 100);
  const faults = files.flatMap((file) => {
    const [layer, text] = [layerOf(file), Deno.readTextFileSync(join(ROOT, file))];
    const imported = [...text.matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)].map(([, path]) =>
      layerOf(join(dirname(file), path))
    );
    const forbidden = imported.filter((other) =>
      other !== layer && !ALLOWED[layer].includes(other)
    );
    if (/\bDeno\./.test(text) && !["system", "map", "commands"].includes(layer)) {
      forbidden.push("Deno");
    }
    return forbidden.map((other) => `${file}: ${other}`);
  });
  deepStrictEqual(faults, []);
});
