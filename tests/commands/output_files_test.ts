import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { CLI, DEMO, Folder, needs, until } from "../support/programs.ts";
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
});

describe("when the reader of standard output closes the pipe", () => {
  /** Standard error and the exit code of a command whose pipe is closed before it starts. */
  const intoClosedPipe = (folder, args) =>
    folder.shell(
      `exec 3> >(:); wait $!; code=0; blast2bam ${args} 2>&1 >&3 || code=$?; echo "exit $code"`,
    );

  for (const args of [INPUTS, "fastq2fasta reads.fq", "formats", "--help"]) {
    it(`${args === INPUTS ? "convert" : args} ends quietly`, async () => {
      using folder = new Folder(MANY);
      strictEqual(await intoClosedPipe(folder, args), "exit 0\n");
    });
  }

  for (const other of ["--stats x.json", "--report x.html", "--stats >(cat >/dev/null)"]) {
    it(`${other} is left unwritten, which is an error`, async () => {
      using folder = new Folder(EARLIER);
      match(
        await intoClosedPipe(folder, `${other} ${INPUTS}`),
        /error: standard output: the pipe was closed.* (x\.\w+|\/dev\/fd\/\d+) could not.*\nexit 1\n$/,
      );
      assertUntouched(folder);
    });
  }

  it("consensus --bam does not succeed without its BAM", needs("blastn"), async () => {
    using folder = new Folder(EARLIER);
    match(
      await intoClosedPipe(
        folder,
        `consensus --min-depth 1 --bam x.bam ${DEMO.slice(1).join(" ")}`,
      ),
      /x\.bam could not be written.*\nexit 1\n$/,
    );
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
