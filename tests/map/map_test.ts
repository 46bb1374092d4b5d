import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { CLI, DEMO, Folder, needs, READ_GROUP, ROOT, until } from "../support/programs.ts";
import { fasta, fastqOfMate, Random } from "../support/random.ts";
import { parseSam } from "../support/sam.ts";
import { assertPicardAccepts, assertStatsAgree } from "../support/samtools.ts";

const random = new Random(17);
const repeat = random.bases(200);
const reference = {
  a: random.bases(9000) + repeat + random.bases(900),
  b: random.bases(900) + repeat + random.bases(5000),
};
const pairs = random.pairs(reference, { count: 5200, insert: 400, spread: 60 });
pairs[0].mates[0] = reference.a.slice(0, 55) + reference.b.slice(3000, 3045);
pairs[1].mates[0] = "";
// Some pairs for each of the other tiers.
pairs.forEach((pair, i) => {
  if (i % 100 === 50) pair.mates = pair.mates.map((bases) => random.mutate(bases, 0.15));
  if (i % 100 === 60) pair.mates = pair.mates.map((bases) => bases.slice(0, 22));
});
const FILES = {
  "ref.fa": fasta(reference),
  "1.fq": fastqOfMate(pairs, 0),
  "2.fq": fastqOfMate(pairs, 1),
};
const body = (sam) => sam.replace(/^@.*\n/gm, "");
const sortedLines = (sam) => body(sam).split("\n").sort();

describe("map", needs("blastn", "samtools", "PicardCommandLine", "snakemake"), () => {
  let folder, expected;
  before(async () => {
    folder = new Folder(FILES);
    expected = await folder.shell(
      "mkdir 'temp dir'; blast2bam map -t 1 --stats first.json --temp-dir 'temp dir' ref.fa 1.fq 2.fq",
    );
  });
  after(() => folder[Symbol.dispose]());

  it("puts reads where they came from, in input order, and cleans up", () => {
    const { primary } = parseSam(expected);
    deepStrictEqual(primary.map(({ name }) => name), pairs.flatMap(({ name }) => [name, name]));
    const isHome = ({ rname, pos }, i) =>
      rname === pairs[i >> 1].contig && Math.abs(pos - pairs[i >> 1].start) < 400;
    ok(primary.filter(isHome).length > 0.998 * primary.length);
    deepStrictEqual(folder.list("temp dir"), []);
    const { tiers, rescued, mapped } = JSON.parse(folder.read("first.json"));
    ok(tiers.sensitive > 25 && tiers.short > 75, JSON.stringify(tiers));
    strictEqual(tiers.fast + tiers.sensitive + tiers.short + rescued, mapped);
  });

  it("gives the same for more threads, a database, gzip and a pipe", async () => {
    await folder.shell("makeblastdb -in ref.fa -dbtype nucl -parse_seqids -out db; gzip -k ref.fa");
    strictEqual(
      body(await folder.shell("blast2bam map -t 3 --db db ref.fa 1.fq 2.fq")),
      body(expected),
    );
    strictEqual(
      body(
        await folder.shell(
          "paste - - - - <1.fq | paste - <(paste - - - - <2.fq) | tr '\\t' '\\n' | blast2bam map -p ref.fa.gz -",
        ),
      ),
      body(expected),
    );
  });

  it("gives what convert gives under the mapper policy, with a plain preset", async () => {
    const search =
      "blast2bam fastq2fasta 1.fq 2.fq | blastn -db db -outfmt '7 std score qseq sseq'";
    await folder.shell("makeblastdb -in ref.fa -dbtype nucl -out db");
    strictEqual(
      body(await folder.shell(`${search} | blast2bam --policy mapper - ref.fa 1.fq 2.fq`)),
      body(await folder.shell("blast2bam map --preset similar ref.fa 1.fq 2.fq")),
    );
  });

  it("works in a temporary folder with a backslash, and names one that is missing", async () => {
    const sam = await folder.shell(
      `mkdir 'a\\b'; blast2bam map --preset diverged --temp-dir 'a\\b' ${DEMO.slice(1).join(" ")}`,
    );
    ok(parseSam(sam).primary.some(({ pos }) => pos > 0));
    const { stderr } = await folder.attempt(["map", "ref.fa", "1.fq"], { env: { TMPDIR: "gone" } });
    match(stderr, /the temporary directory gone \(see --temp-dir\): cannot create/);
  });

  it("needs only a database", async () => {
    await folder.shell("makeblastdb -in ref.fa -dbtype nucl -out alone");
    strictEqual(
      body(await folder.shell("blast2bam map --no-ref --db alone 1.fq 2.fq")),
      body(expected),
    );
    match((await folder.attempt(["map", "alone", "1.fq"])).stderr, /--no-ref --db/);
  });

  it("writes a BAM that Picard accepts, with the statistics of samtools", async () => {
    await folder.shell(
      `blast2bam map -R '${READ_GROUP}' --secondary-seq --sort -o x.bam --stats x.json ref.fa <(sed 5,8d 1.fq) <(sed 5,8d 2.fq)`,
    );
    await assertPicardAccepts(folder, "x.bam", "ref.fa");
    await assertStatsAgree(folder, "x.json", "x.bam");
    ok(JSON.parse(folder.read("x.json")).flagstat.supplementary > 0);
  });

  it("gives the same lines in shards under Snakemake", async () => {
    folder.write("ours", `#!/bin/sh\nexec ${CLI.join(" ")} "$@"`);
    const merged = await folder.shell(`chmod +x ours
      snakemake -q -s ${ROOT}/examples/snakemake/Snakefile --cores 2 --config reference=ref.fa reads_1=1.fq reads_2=2.fq shards=4 blast2bam=./ours >&2
      samtools view mapped.bam`);
    deepStrictEqual(sortedLines(merged), sortedLines(expected));
  });

  it("passes on its arguments, and blastn's own complaint", async () => {
    const args = ["map", "--preset", "diverged", ...DEMO.slice(1), "--"];
    match((await folder.attempt([...args, "-evalue", "1e-200"])).stderr, / 0 mapped/);
    const { code, stderr } = await folder.attempt([...args, "-word_size", "$(touch made)"]);
    match(stderr, /^blast2bam: error: blastn: failed with exit code 1: .*word_size.*\n$/);
    deepStrictEqual([code, folder.list().includes("made")], [1, false]);
  });
});

describe("map, with a blastn that", () => {
  const isAlive = (pid) =>
    new Deno.Command("ps", { args: ["-o", "stat=", "-p", pid] }).outputSync().stdout.some((byte) =>
      byte === 83 || byte === 82
    );
  const ARGS = ["map", "-t", "2", "--temp-dir", ".", "-o", "out.bam", "ref.fa", "1.fq", "2.fq"];

  function withPrograms(blastn) {
    const folder = new Folder({
      ...FILES,
      // No read fits it, so there is work for two calls of BLAST.
      "ref.fa": fasta({ unrelated: random.bases(5000) }),
      pids: "",
      blastn: `#!/bin/sh\necho $$ >>pids\n${blastn}`,
      makeblastdb: "#!/bin/sh\ncat >/dev/null",
    });
    for (const name of ["blastn", "makeblastdb"]) Deno.chmodSync(folder.at(name), 0o755);
    return [folder, { PATH: `${folder.path}:${Deno.env.get("PATH")}` }];
  }

  async function assertNothingLeft(folder) {
    await until(() => !folder.read("pids").trim().split("\n").some(isAlive));
    deepStrictEqual(folder.list(), ["1.fq", "2.fq", "blastn", "makeblastdb", "pids", "ref.fa"]);
  }

  it("is missing, says how to install it", async () => {
    using folder = new Folder(FILES);
    const { code, stderr } = await folder.attempt(ARGS, { env: { PATH: folder.path } });
    match(stderr, /blastn: not found; install BLAST\+ \(apt install ncbi-blast\+/);
    deepStrictEqual([code, folder.list()], [1, Object.keys(FILES).sort()]);
  });

  it("has no room for its database, says so", needs("blastn"), async () => {
    using folder = new Folder({ ...FILES, "ref.fa": fasta({ a: random.bases(300_000) }) });
    const said = await folder.shell(
      "(ulimit -f 100; blast2bam map --temp-dir . ref.fa 1.fq 2>&1 >/dev/null) || true",
    );
    match(said, /^blast2bam: error: the temporary directory .*--temp-dir.*cannot write/);
    deepStrictEqual(folder.list(), Object.keys(FILES).sort());
  });

  it("is killed in mid-line, fails and ends the other", needs("ps"), async () => {
    const [made, env] = withPrograms(
      `if [ "$(head -1 pids)" = $$ ]; then exec sleep 600; fi; printf '0\\t0\\t1\\t9'; echo "out of memory" >&2; kill -9 $$`,
    );
    using folder = made;
    const { code, stderr } = await folder.attempt(ARGS, { env });
    deepStrictEqual([code, stderr], [
      1,
      "blast2bam: error: blastn: was killed by SIGKILL: out of memory\n",
    ]);
    await assertNothingLeft(folder);
  });

  it("is running at SIGTERM, takes it along", needs("ps"), async () => {
    const [made, env] = withPrograms("exec sleep 600");
    using folder = made;
    const child = new Deno.Command(CLI[0], {
      args: [...CLI.slice(1), ...ARGS],
      cwd: folder.path,
      env,
    }).spawn();
    await until(() => folder.read("pids").split("\n").length === 3);
    child.kill("SIGTERM");
    strictEqual((await child.status).code, 143);
    await assertNothingLeft(folder);
  });
});
