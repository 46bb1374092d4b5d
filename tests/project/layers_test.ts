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
  consensus: "model io engine output genes pipeline map",
  threads: "model io output system pipeline",
  commands: "model io plugins output system pipeline map consensus threads",
};
const layerOf = (path) => /^(?:src\/)?(\w+)\//.exec(path)?.[1];

const FILES = ["src", "plugins"]
  .flatMap((top) =>
    readdirSync(join(ROOT, top), { recursive: true }).map((path) => join(top, path))
  )
  .filter((path) => path.endsWith(".ts"));
const textOf = (file) => Deno.readTextFileSync(join(ROOT, file));

/** The files that `file` imports in any way: values, types, re-exports, and `import()`. */
function importsOf(file) {
  const imports = textOf(file).matchAll(/(?:from |import\s*\(?\s*)"(\.[^"]+\.ts)"/g);
  return [...imports].map(([, path]) => join(dirname(file), path));
}

/** The cycles that a depth-first search of the graph finds, each as "a -> b -> a". */
function cyclesIn(nodes, edgesOf) {
  const [done, cycles] = [new Set(), []];
  const visit = (node, path) => {
    if (path.includes(node)) cycles.push([...path.slice(path.indexOf(node)), node].join(" -> "));
    else if (!done.has(node)) {
      for (const next of edgesOf(node)) visit(next, [...path, node]);
      done.add(node);
    }
  };
  for (const node of nodes) visit(node, []);
  return cycles;
}

it("imports point one way, and only the outer layers touch the system", () => {
  ok(FILES.length > 100);
  const faults = FILES.flatMap((file) => {
    const layer = layerOf(file);
    const forbidden = importsOf(file).map(layerOf).filter((other) =>
      other !== layer && !ALLOWED[layer].includes(other)
    );
    if (/\bDeno\./.test(textOf(file)) && !["system", "map", "commands"].includes(layer)) {
      forbidden.push("Deno");
    }
    return forbidden.map((other) => `${file}: ${other}`);
  });
  deepStrictEqual(faults, []);
});

it("there is no import cycle, not even through types or dynamic imports", () => {
  const example = { a: ["b", "d"], b: ["c", "d"], c: ["b"], d: [] };
  deepStrictEqual(cyclesIn(["a"], (node) => example[node]), ["b -> c -> b"]);
  deepStrictEqual(cyclesIn(FILES, importsOf), []);
});
