import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { DEMO, Folder, needs, READ_GROUP } from "../support/programs.ts";
import { fasta, fastq, Random } from "../support/random.ts";
import { COLUMNS, dictionary, hsp, table } from "../support/results.ts";
import { assertSameAsSamtools } from "../support/samtools.ts";
import { assertSecondReaderAgrees } from "../support/second_reader.ts";

const SAMTOOLS = needs("samtools");

/** Reads all over sequences of the given lengths, some long enough to cross bins. */
function scattered(lengths, count) {
  const random = new Random(10);
  const bases = random.bases(40000);
  const reads = Array.from(
    { length: count },
    (_, i) => [`r${i}`, bases.slice(0, random.next() < 0.003 ? 40000 : 41)],
  );
  const queries = reads.map(([name, qseq]) => {
    const subject = random.pick(Object.keys(lengths).slice(0, -1));
    const pos = random.integer(1, random.pick([60000, lengths[subject] - 40000]));
    return {
      name,
      hsps: random.next() < 0.05 ? [] : [hsp({ subject, pos, qseq, reverse: random.next() < 0.5 })],
    };
  });
  return new Folder({ hits: table(queries), ref: dictionary(lengths), reads: fastq(reads) });
}

describe("BAM", () => {
  it("is what samtools makes of our SAM", SAMTOOLS, async () => {
    using folder = new Folder();
    await assertSameAsSamtools(folder, `-R '${READ_GROUP}' ${DEMO.join(" ")}`);
    await assertSameAsSamtools(folder, `--policy mapper ${DEMO[0]}`);
  });

  it("has each width of integer, and the CG tag for a long CIGAR", SAMTOOLS, async () => {
    const bases = new Random(11).bases(70001, "ACG");
    const zigzag = hsp({ pos: 1, qseq: bases, sseq: bases.replace(/(.)./g, "$1T") });
    const scores = [-70000, -200, -1, 0, 255, 256, 65535, 65536].map((score) =>
      hsp({ pos: 9, qseq: bases.slice(0, 21), score })
    );
    using folder = new Folder({
      "hits.json": JSON.stringify({
        BlastOutput2: {
          report: {
            results: {
              search: {
                query_id: "r",
                query_len: 70001,
                hits: [{
                  description: [{ id: "chr" }],
                  len: 99999,
                  hsps: [zigzag, ...scores].map((h) => ({
                    query_from: 1,
                    query_to: h.qend,
                    hit_from: h.sstart,
                    hit_to: h.send,
                    qseq: h.qseq,
                    hseq: h.sseq,
                    score: h.score,
                    bit_score: 1,
                  })),
                }],
              },
            },
          },
        },
      }),
      "reads": fasta({ r: bases }),
    });
    await assertSameAsSamtools(folder, "-W 1 --no-ref hits.json reads");
    strictEqual(await folder.shell("gunzip <ours.bam | grep -ac CGBI"), "1\n");
  });

  it("is read alike by @gmod/bam", async () => {
    using folder = new Folder();
    const sam = await folder.shell(
      `blast2bam --sort -o x.bam ${DEMO.join(" ")}; blast2bam --sort ${DEMO.join(" ")}`,
    );
    await assertSecondReaderAgrees(folder.at("x.bam"), sam);
  });

  it("goes to a pipe, at any level", SAMTOOLS, async () => {
    using folder = scattered({ a: 1e6, unhit: 5 }, 3000);
    const sizes = [];
    for (const level of [0, 1, 9]) {
      await folder.shell(
        `blast2bam -O bam -l ${level} --columns '${COLUMNS}' hits ref reads | cat >x.bam; samtools quickcheck x.bam`,
      );
      strictEqual(await folder.shell("samtools view -c x.bam"), "3000\n");
      sizes.push(Deno.statSync(folder.at("x.bam")).size);
    }
    ok(sizes[0] > sizes[1] && sizes[1] > sizes[2]);
  });
});

describe("a sort that spills many runs", () => {
  for (
    const [kind, lengths] of [["bai", { b: 3e6, a: 2 ** 29, c: 2e5, unhit: 9 }], ["csi", {
      b: 3e6,
      a: 2 ** 31 - 1,
      unhit: 9,
    }]]
  ) {
    it(
      `has the order of samtools, and a ${kind} that answers as its index does`,
      SAMTOOLS,
      async () => {
        using folder = scattered(lengths, 12000);
        const random = new Random(12);
        const regions = Array.from({ length: 300 }, () => {
          const name = random.pick(Object.keys(lengths));
          const start = random.integer(1, random.pick([70000, lengths[name]]));
          return `${name}:${start}-${start + random.pick([0, 100, 20000, 1e6, 1e8])}`;
        }).join(" ");
        const found = await folder.shell(`
        blast2bam --sort --sort-memory 32K -o ours.bam --columns '${COLUMNS}' hits ref reads
        blast2bam --columns '${COLUMNS}' hits ref reads | samtools sort -o theirs.bam
        samtools index ${kind === "csi" ? "-c" : ""} theirs.bam
        cmp <(samtools view ours.bam) <(samtools view theirs.bam)
        cmp <(samtools idxstats ours.bam) <(samtools idxstats theirs.bam)
        cmp <(samtools view ours.bam ${regions} '*') <(samtools view theirs.bam ${regions} '*')
        samtools view -c ours.bam ${regions}`);
        ok(Number(found) > 10000);
        deepStrictEqual(folder.list().filter((name) => name.startsWith("ours")), [
          "ours.bam",
          `ours.bam.${kind}`,
        ]);
        match(await folder.shell("samtools view -H ours.bam"), /^@HD\tVN:1.6\tSO:coordinate\n/);
      },
    );
  }
});

it("filters are those of samtools view", SAMTOOLS, async () => {
  using folder = new Folder();
  const args = `--policy mapper ${DEMO.join(" ")}`;
  for (const filter of ["-f 0x42", "-F 260", "-q 30", "-f 020 -F 0x100 -q 1"]) {
    const ours = await folder.shell(`blast2bam ${filter} ${args} | samtools view`);
    strictEqual(ours, await folder.shell(`blast2bam ${args} | samtools view ${filter}`));
    ok(ours.length > 0);
  }
});
