#!/usr/bin/env node
// Runs cli.ts with the Deno and the packages that npm has installed, so it downloads nothing.

import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = join(dirname(fileURLToPath(import.meta.url)), "..");
const require = createRequire(import.meta.url);

function packageFolder(name) {
  return require.resolve.paths(name).map((folder) => join(folder, name)).find(existsSync);
}

/** The imports of deno.json, pointed at node_modules. Those that only tests need are not there. */
function importMap() {
  const { imports } = JSON.parse(readFileSync(join(root, "deno.json"), "utf8"));
  const entries = Object.entries(imports).flatMap(([alias, specifier]) => {
    const name = /^npm:(.+)@/.exec(specifier)[1];
    const folder = packageFolder(name);
    if (folder === undefined) return [];
    return [[alias, pathToFileURL(require.resolve(name)).href], [
      `${alias}/`,
      `${pathToFileURL(folder)}/`,
    ]];
  });
  return `data:application/json,${
    encodeURIComponent(JSON.stringify({ imports: Object.fromEntries(entries) }))
  }`;
}

// It is an optional dependency only because `deno task` would run a required one in place of itself.
if (packageFolder("deno") === undefined) {
  console.error(
    "blast2bam: error: npm did not install Deno; install again without --omit=optional",
  );
  process.exit(1);
}
// The package's own command would wait for Deno without passing signals on.
const deno = require(join(packageFolder("deno"), "install_api.cjs")).runInstall();
const child = spawn(deno, [
  "run",
  "--no-config",
  "--node-modules-dir=none",
  `--import-map=${importMap()}`,
  "--no-prompt",
  "--allow-all",
  // See scripts/v8_flags.ts.
  "--v8-flags=--invocation-count-for-turbofan=400000,--invocation-count-for-osr=50000,--max-inlined-bytecode-size-cumulative=300",
  join(root, "cli.ts"),
  ...process.argv.slice(2),
], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_PACKAGE_JSON: "1", DENO_NO_UPDATE_CHECK: "1" },
});

// Deno decides what a signal means: under nohup, SIGHUP means nothing.
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
child.on("exit", (code, signal) => {
  if (signal === null) process.exit(code);
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
