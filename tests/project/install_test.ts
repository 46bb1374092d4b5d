/** Each way to install, outside the checkout. They are slow and use the registry, so only CI runs them. */

import { deepStrictEqual, match } from "node:assert/strict";
import { describe, it } from "node:test";
import { Folder, output, ROOT } from "../support/programs.ts";

const json = (name) => JSON.parse(Deno.readTextFileSync(`${ROOT}/${name}`));

it("package.json follows deno.json", () => {
  const [npm, deno] = [json("package.json"), json("deno.json")];
  const pinned = Object.entries(npm.dependencies).map(([name, version]) =>
    `npm:${name}@${version}`
  );
  deepStrictEqual([npm.version, pinned], [deno.version, [
    deno.imports["@libs/xml"],
    deno.imports.igv,
  ]]);
});

describe("the smoke script passes after", { skip: !Deno.env.get("CI") }, () => {
  const readmeLine = (start) =>
    Deno.readTextFileSync(`${ROOT}/README.md`).split("\n").find((line) => line.startsWith(start))
      .split(" #")[0];
  const INSTALLS = {
    "deno install from a clone": `cd clone; DENO_INSTALL_ROOT=$PREFIX ${
      readmeLine("deno install")
    }`,
    "npm install of a tarball": `cd clone; export npm_config_prefix=$PREFIX; ${
      readmeLine("npm install")
    }; cd ..; rm -rf clone`,
    "npm install of a git URL":
      "npm install -g --prefix $PREFIX git+file://$PWD/clone; rm -rf clone",
  };
  for (const [label, install] of Object.entries(INSTALLS)) {
    it(label, async () => {
      using folder = new Folder();
      await folder.shell(`git clone -q ${ROOT} clone; PREFIX=$PWD/prefix; ${install}`);
      match(await folder.shell(`${ROOT}/scripts/smoke.sh prefix/bin/blast2bam`), /passed/);
    });
  }
});

it(
  "deno compile embeds every source file and the report's assets",
  { skip: !Deno.env.get("CI") },
  async () => {
    using folder = new Folder();
    // With Deno itself for a runtime, nothing is downloaded. The product does not run, but holds the files.
    const listing = await folder.shell(
      `git clone -q ${ROOT} .; deno task compile --target ${Deno.build.target} 2>&1`,
      {
        env: { DENORT_BIN: Deno.execPath() },
      },
    );
    match(listing, /@lowlighter\/xml[^]*igv\/[^]*worker\.ts/);
    const binary = Buffer.from(Deno.readFileSync(folder.at("dist/blast2bam")));
    match(binary.toString("latin1", binary.lastIndexOf('"argv":[')).slice(0, 50), /^"argv":\[\]/);
    match(
      await folder.shell("deno task compile --target no-such 2>&1 || echo failed"),
      /invalid value 'no-such'[^]*failed/,
    );
    const sources =
      (await output(["git", "ls-files", "cli.ts", "deno.json", "src/*.ts", "plugins/*.ts"], {
        cwd: folder.path,
      })).trim().split("\n");
    const holdsCode = (path) =>
      !path.endsWith(".ts") ||
      /^(?!export (interface|type)|import type)[a-z]/m.test(folder.read(path));
    const missing = sources.filter((path) =>
      holdsCode(path) && binary.lastIndexOf(Deno.readFileSync(folder.at(path))) < 0
    );
    // Only the library reaches this one.
    deepStrictEqual(missing, ["src/pipeline/convert.ts"]);
  },
);
