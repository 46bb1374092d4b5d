/** `consensus` on generated genomes, whose every base is known. */

import { deepStrictEqual, doesNotMatch, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import {
  consensusOf,
  illuminaPairs,
  shotgunFragments,
  shotgunPairs,
} from "../support/libraries.ts";
import { mapFiles } from "../support/mapping.ts";
import { errorOf, Folder, needs } from "../support/programs.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";
import { assertReplays, parseSam } from "../support/sam.ts";

/** Short fragments, so that some reads run into the adapter. */
const sequenced = (random, genome, depth = 30) =>
  shotgunPairs(random, genome, depth, { size: 260, spread: 140 });

describe("consensus", needs("blastn", "samtools"), () => {
  for (const seed of [1, 2, 3]) {
    it(`gives the genome from two relatives, with an insertion and a deletion of 500 (${seed})`, async () => {
      const random = new Random(seed);
      const ancestor = random.bases(4000);
      const genome = ancestor.slice(0, 1200) + random.bases(500) + ancestor.slice(1200, 2500) +
        ancestor.slice(3000);
      const pairs = sequenced(random, genome);
      for (const divergence of [0.1, 0.3]) {
        const { sequences: { v } } = await consensusOf({
          v: random.mutate(ancestor, divergence, 0.005),
        }, pairs);
        strictEqual(v, genome, `${divergence}`);
      }
    });
  }

  it("writes N where there are no reads, never the reference's bases, and says so", async () => {
    const random = new Random(4);
    const genome = random.bases(3000);
    const [left, right] = [genome.slice(200, 1200), genome.slice(1600, 2900)];
    const { sequences: { v }, said } = await consensusOf(
      { v: genome },
      [left, right].flatMap((part) => sequenced(random, part)),
    );
    strictEqual(v, left + "N".repeat(400) + right);
    match(said, /v has 400 N in 1 place: 400 below the minimum depth/);
  });

  it("gives the major base of a 30% allele, and a code under --ambiguous", async () => {
    const random = new Random(5);
    const withBase = ((left, right) => (base) => left + base + right)(
      random.bases(500),
      random.bases(500),
    );
    const pairs = [
      ...sequenced(random, withBase("A"), 210),
      ...sequenced(random, withBase("G"), 90),
    ];
    const reference = { v: random.mutate(withBase("C"), 0.1) };
    strictEqual((await consensusOf(reference, pairs)).sequences.v, withBase("A"));
    strictEqual(
      (await consensusOf(reference, pairs, { ambiguous: 0.2 })).sequences.v,
      withBase("R"),
    );
  });

  it("calls a mutation under a primer right with --primers", async () => {
    const random = new Random(6);
    const reference = random.bases(460);
    const genome = reference.slice(0, 210) + reverseComplement(reference[210]) +
      reference.slice(211);
    const ranges = [[0, 280, 20], [200, 460, 60]];
    const pairs = ranges.flatMap(([start, end, count]) => {
      const amplicon = reference.substr(start, 22) + genome.slice(start + 22, end - 22) +
        reference.slice(end - 22, end);
      return Array(count).fill(
        [amplicon, reverseComplement(amplicon)].map((bases) => bases.slice(0, 150)),
      );
    });
    const primers = ranges.flatMap((
      [start, end],
    ) => [reference.substr(start, 22), reverseComplement(reference.slice(end - 22, end))]);
    const untrimmed = await consensusOf({ v: reference }, pairs);
    strictEqual(untrimmed.sequences.v, `${reference.slice(0, 210)}N${reference.slice(211)}`);
    match(untrimmed.said, /the reads look like amplicons/);
    const { sequences: { v } } = await consensusOf({ v: reference }, pairs, {
      primers: fasta({ ...primers }),
    });
    strictEqual(v, genome.slice(22, -22));
  });

  it("gives one sequence for each virus of a mixture, and none for their other relatives", async () => {
    const random = new Random(7);
    const ancestor = random.bases(2500);
    const [a, b, c] = [0, 1, 2].map(() => random.mutate(ancestor, 0.15));
    const panel = { a, nearA: random.mutate(a, 0.06), b, c, other: random.bases(2000) };
    const [one, two] = [a, b].map((bases) => random.mutate(bases, 0.08));
    const { sequences } = await consensusOf(panel, [
      ...sequenced(random, one, 90),
      ...sequenced(random, two),
    ]);
    deepStrictEqual(sequences, { a: one, b: two });
  });

  it("keeps both copies of a terminal repeat, and a circle's one turn", async () => {
    const random = new Random(8);
    const [repeat, inner] = [random.bases(600), random.bases(2000)];
    const genome = repeat + inner + repeat;
    strictEqual(
      (await consensusOf({ v: random.mutate(genome, 0.15) }, sequenced(random, genome, 60)))
        .sequences.v,
      genome,
    );
    const pairs = random.pairs({ twice: inner + inner }, {
      count: 400,
      substitutions: 0.003,
      indels: 0,
    });
    const { sequences: { v } } = await consensusOf(
      { v: random.mutate(inner, 0.1) },
      pairs.map(({ mates }) => mates),
    );
    ok(v.length === inner.length && (inner + inner).includes(v), `${v.length}`);
  });

  it("takes single reads with adapters, and long noisy ones", async () => {
    const random = new Random(9);
    const genome = random.bases(3000);
    const v = random.mutate(genome.slice(300, 1500) + genome.slice(1800), 0.2);
    strictEqual(
      (await consensusOf({ v }, sequenced(random, genome, 100).map(([read]) => read))).sequences.v,
      genome,
    );
    const long = Array.from({ length: 150 }, (_, i) => {
      const middle = random.integer(0, genome.length);
      const read = random.mutate(genome.slice(Math.max(0, middle - 600), middle + 600), 0.02, 0.03);
      return i % 2 ? read : reverseComplement(read);
    });
    ok((await consensusOf({ v }, long)).sequences.v.includes(genome.slice(10, -10)));
  });

  it("writes the same from a pipe and on more threads, with its BAM and its statistics", async () => {
    const random = new Random(10);
    const reference = random.bases(1500);
    const genome = reference.slice(0, 700) + reverseComplement(reference[700]) +
      reference.slice(701);
    const fragments = shotgunFragments(random, genome, 600, { size: 220, spread: 80 });
    using folder = new Folder(mapFiles({ v: reference }, illuminaPairs(random, fragments)));
    const text = await folder.shell("blast2bam consensus -t 1 ref.fa r?.fq");
    await folder.shell(`samtools import -1 r1.fq -2 r2.fq -O bam |
      blast2bam consensus -t 3 -o c.fa --bam c.bam --stats c.json ref.fa -; samtools idxstats c.bam`);
    strictEqual(folder.read("c.fa"), text);
    const [, depth] = /^>v identity=99.9% depth=([\d.]+) N=0 completeness=100%\n/.exec(text);
    // The mates of each pair cover their whole fragment. The depth is estimated from a sample of them.
    ok(Math.abs(depth / (fragments.join("").length / genome.length) - 1) < 0.1, depth);
    const { primary } = parseSam(await folder.shell("samtools view c.bam"));
    strictEqual(primary.length, 2 * fragments.length);
    for (const line of primary.filter(({ flag }) => !(flag & 4))) {
      assertReplays(line, { v: genome });
    }
    deepStrictEqual(JSON.parse(folder.read("c.json")).consensus.genomes[0].differences, [
      { position: 701, from: reference[700], to: genome[700], effects: [] },
    ]);
  });

  it("gives no sequence and a warning without the virus, and refuses a large genome", async () => {
    const random = new Random(11);
    using folder = new Folder(
      mapFiles({ v: random.bases(3000) }, sequenced(random, random.bases(9000))),
    );
    const said = await folder.shell(
      "blast2bam consensus --bam c.bam --report c.html ref.fa r?.fq 2>&1; samtools view c.bam",
    );
    match(said, /warning: there is no consensus/);
    doesNotMatch(said, /^>/m);
    folder.write("big.fa", `>chr\n${"ACGT".repeat(250_001)}\n`);
    match(
      await errorOf(folder, "blast2bam consensus big.fa r1.fq"),
      /big.fa: "chr" has over 1000000 bases/,
    );
  });

  it("warns of empty files of reads on any number of threads, and writes every output", async () => {
    const files = { "ref.fa": fasta({ v: new Random(12).bases(1000) }), "r1.fq": "", "r2.fq": "" };
    using folder = new Folder(files);
    for (const rest of ["-t 1 ref.fa r1.fq", "-t 2 ref.fa r1.fq r2.fq"]) {
      const outputs = "--bam c.bam --stats c.json --report c.html --vcf c.vcf --summary c.tsv";
      strictEqual(
        await folder.shell(`rm -f c.*; blast2bam consensus ${outputs} ${rest} 2>said`),
        "",
      );
      match(folder.read("said"), /warning: there is no consensus, because the input has no reads/);
      strictEqual(await folder.shell("samtools view -c c.bam"), "0\n");
      deepStrictEqual(JSON.parse(folder.read("c.json")).consensus.genomes, []);
      match(folder.read("c.html"), /<\/html>|<h2>/);
      match(folder.read("c.vcf"), /^#CHROM.*\n$/m);
      match(folder.read("c.tsv"), /\nr1?\tNA\t0\t0\t/);
    }
  });
});
