import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { CLI, DEMO, Folder, until } from "../support/programs.ts";
import { fastq, Random } from "../support/random.ts";

const INPUTS = DEMO.join(" ");
const random = new Random(9);
const MANY = {
  "none": "",
  "ref.fa": ">a\nACGT\n",
  "reads.fq": fastq(Array.from({ length: 5000 }, (_, i) => [`r${i}`, random.bases(100)])),
};
const EARLIER = { ...MANY, "x.bam": "earlier", "x.bam.bai": "earlier index" };

function assertUntouched(folder) {
  deepStrictEqual(folder.list(), Object.keys(EARLIER).sort());
  deepStrictEqual([folder.read("x.bam"), folder.read("x.bam.bai")], ["earlier", "earlier index"]);
}

describe("a run that does not finish leaves everything as it was", () => {
  const ARGS = "--sort --sort-memory 64K --temp-dir . --stats x.json -o x.bam none ref.fa";

  for (const [signal, code] of [["SIGINT", 130], ["SIGTERM", 143]]) {
    it(`after ${signal}, while it waits for input`, async () => {
      using folder = new Folder(EARLIER);
      const args = [...CLI.slice(1), ...ARGS.split(" "), "-"];
      const child = new Deno.Command(CLI[0], {
        args,
        cwd: folder.path,
        stdin: "piped",
        stderr: "null",
      }).spawn();
      const input = child.stdin.getWriter();
      await input.write(new TextEncoder().encode(MANY["reads.fq"]));
      await until(() => folder.list().some((name) => name.endsWith(".tmp")));
      child.kill(signal);
      strictEqual((await child.status).code, code);
      await input.close().catch(() => {});
      assertUntouched(folder);
    });
  }

  it("when there is no room for the output, or for temporary files", async () => {
    for (
      const [args, message] of [[ARGS, /cannot write a temporary file/], [
        "-o x.bam none ref.fa",
        /x\.bam: cannot write/,
      ]]
    ) {
      using folder = new Folder(EARLIER);
      const said = await folder.shell(
        `ulimit -f 100; blast2bam ${args} reads.fq 2>&1 || echo "exit $?"`,
      );
      match(said, message);
      match(said, /exit 1\n$/);
      assertUntouched(folder);
    }
  });

  it("when the disk of another output is full", { skip: Deno.build.os !== "linux" }, async () => {
    using folder = new Folder(EARLIER);
    match(
      await folder.shell(
        `blast2bam --sort -o x.bam --stats - ${INPUTS} 2>&1 >/dev/full || echo "exit $?"`,
      ),
      /No space left.*\nexit 1/,
    );
    assertUntouched(folder);
  });

  it("when its pipe is closed, which is no error", async () => {
    using folder = new Folder(EARLIER);
    await folder.shell(
      "{ blast2bam --quiet --stats x.json none ref.fa reads.fq | head -c 1; } 2>&1 | cat >said",
    );
    match(folder.read("said"), /^(?!.*error)[^]*closed early, so there is no x\.json/);
    Deno.removeSync(folder.at("said"));
    assertUntouched(folder);
  });
});

describe("a run that finishes", () => {
  it("keeps its output though the reader of its report goes away", async () => {
    using folder = new Folder();
    await folder.shell(`blast2bam -o x.bam --report - ${INPUTS} | head -c 10`);
    deepStrictEqual(folder.list(), ["x.bam"]);
  });

  it("removes the index of the file that it replaces", async () => {
    using folder = new Folder({ "x.bam": "", "x.bam.bai": "", "x.bam.csi": "", "x.bai": "" });
    await folder.shell(`blast2bam --sort -o x.bam ${INPUTS}`);
    deepStrictEqual(folder.list(), ["x.bam", "x.bam.bai"]);
    await folder.shell(`blast2bam -o x.bam ${INPUTS}`);
    deepStrictEqual(folder.list(), ["x.bam"]);
  });

  it("writes through a link, and keeps the file's mode", async () => {
    using folder = new Folder({ real: "earlier" });
    await folder.shell(
      `chmod 600 real; ln -s real link; blast2bam -o link ${INPUTS}; test -L link`,
    );
    match(folder.read("real"), /^@HD/);
    strictEqual(Deno.statSync(folder.at("real")).mode & 0o777, 0o600);
  });

  it("can write to /dev/stdout and to a named pipe", async () => {
    using folder = new Folder();
    const body = (text) => text.replace(/@PG.*/, "");
    const expected = body(await folder.shell(`blast2bam ${INPUTS}`));
    strictEqual(body(await folder.shell(`blast2bam -o /dev/stdout ${INPUTS}`)), expected);
    strictEqual(
      body(
        await folder.shell(
          `mkfifo pipe; cat pipe & blast2bam -o pipe ${INPUTS}; wait; test -p pipe`,
        ),
      ),
      expected,
    );
  });
});
