/** Each way to install, outside the checkout. They are slow and use the registry, so only CI runs them. */

import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { V8_FLAGS } from "../../scripts/v8_flags.ts";
import { Folder, output, ROOT } from "../support/programs.ts";

const json = (name) => JSON.parse(Deno.readTextFileSync(`${ROOT}/${name}`));

it("package.json and the conda recipe follow deno.json", () => {
  const [npm, deno] = [json("package.json"), json("deno.json")];
  const pinned = Object.entries(npm.dependencies).map(([name, version]) =>
    `npm:${name}@${version}`
  );
  deepStrictEqual([npm.version, pinned], [deno.version, [
    deno.imports["@libs/xml"],
    deno.imports.igv,
  ]]);
  strictEqual(
    /^ +version: (.*)$/m.exec(Deno.readTextFileSync(`${ROOT}/conda/meta.yaml`))[1],
    deno.version,
  );
});

it("every launcher passes the same V8 flags, and V8 accepts them", async () => {
  for (const launcher of ["bin/blast2bam.js", "conda/blast2bam", "deno.json"]) {
    const flags = Deno.readTextFileSync(`${ROOT}/${launcher}`).match(/--v8-flags=[^\s"]+/g);
    deepStrictEqual(flags, [V8_FLAGS], launcher);
  }
  strictEqual(await output([Deno.execPath(), "eval", V8_FLAGS, "console.log('ran')"]), "ran\n");
});

describe("the smoke script passes after", { skip: !Deno.env.get("CI") }, () => {
  const readmeLine = (start) =>
    Deno.readTextFileSync(`${ROOT}/README.md`).split("\n").find((line) => line.startsWith(start))
      .split(" #")[0];
  const INSTALLS = {
    "deno install from a clone": `cd clone; DENO_INSTALL_ROOT=$PREFIX ${
      readmeLine("deno task install")
    }`,
    "npm install of a tarball": `cd clone; export npm_config_prefix=$PREFIX; ${
      readmeLine("npm install")
    }; cd ..; rm -rf clone`,
    "npm install of a git URL":
      "npm install -g --prefix $PREFIX git+file://$PWD/clone; rm -rf clone",
    // Only Bioconda has BLAST+, so Debian's stands in. The last line shows that a run downloads nothing.
    "conda install of the built package": `{
      micromamba create -y -q -p $PWD/builder -c conda-forge conda-build
      builder/bin/conda-build clone/conda --override-channels -c conda-forge --no-test \\
        --croot $PWD/builder/work --output-folder channel
      micromamba create -y -q -p $PREFIX -c conda-forge deno
      micromamba install -y -q -p $PREFIX $PWD/channel/noarch/blast2bam-*.conda
      } >&2; rm -rf clone builder channel
      DENO_DIR=$PWD/cache prefix/bin/blast2bam --report r.html ${ROOT}/testdata/blast.xml; test ! -e cache/npm/*/igv`,
  };
  for (const [label, install] of Object.entries(INSTALLS)) {
    it(label, async () => {
      using folder = new Folder();
      await folder.shell(`git clone -q ${ROOT} clone; PREFIX=$PWD/prefix; ${install}`);
      match(await folder.shell(`${ROOT}/scripts/smoke.sh prefix/bin/blast2bam`), /passed/);
    });
  }
});

it("the demo fetches only what a run needs", { skip: !Deno.env.get("CI") }, async () => {
  using folder = new Folder();
  const fetched = await folder.shell(
    `(export DENO_DIR=$PWD; cd ${ROOT}; deno task demo >/dev/null); find npm -name package.json -printf '%h\\n' | sort`,
  );
  match(fetched, /^\S*@lowlighter\/xml\/[^/]*\n\S*\/igv\/[^/]*\n$/);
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
    match(listing, /@lowlighter\/xml[^]*igv\//);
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
