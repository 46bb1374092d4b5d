/** Real blastn ahead of us, and real samtools, bcftools and Picard behind. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Folder, needs, READ_GROUP } from "../support/programs.ts";
import { fasta, fastqOfMate, Random } from "../support/random.ts";
import { assertReplays, columns, parseSam } from "../support/sam.ts";
import { assertPicardAccepts, assertStatsAgree } from "../support/samtools.ts";

const random = new Random(13);
const repeat = random.bases(300);
const reference = { one: random.bases(2500) + repeat, two: repeat + random.bases(1500) };
const other = (position) => "ACGT".replace(reference.one[position - 1], "")[0];
const planted = (bases, positions) =>
  positions.reduce((text, at) => text.slice(0, at - 1) + other(at) + text.slice(at), bases);
const [HOMOZYGOUS, HETEROZYGOUS] = [[600, 1400], [1000, 1030]];
const pairs = [HOMOZYGOUS, [...HOMOZYGOUS, ...HETEROZYGOUS]]
  .flatMap((positions) =>
    random.pairs({ ...reference, one: planted(reference.one, positions) }, {
      count: 400,
      substitutions: 0.003,
      indels: 0.001,
    })
  )
  .map((pair, index) => ({ ...pair, name: `r${index}` }));
pairs[0].mates[0] = random.bases(100);
pairs[1].mates = pairs[2].mates;
pairs[3].mates = [random.bases(100), random.bases(100)];

describe("our output", needs("blastn", "samtools", "bcftools", "PicardCommandLine"), () => {
  let folder, lines;
  const count = async (command) => Number(await folder.shell(`${command} | samtools view -c`));
  const CONVERT = `blast2bam -R '${READ_GROUP}' --secondary-seq hits.xml ref.fa 1.fq 2.fq`;

  before(async () => {
    folder = new Folder({
      "ref.fa": fasta(reference),
      "1.fq": fastqOfMate(pairs, 0),
      "2.fq": fastqOfMate(pairs, 1),
    });
    await folder.shell(`
      blast2bam fastq2fasta 1.fq 2.fq | blastn -subject ref.fa -outfmt 5 >hits.xml
      ${CONVERT} -o x.sam; ${CONVERT} -o unsorted.bam; ${CONVERT} --sort -o x.bam --stats x.json`);
    ({ lines } = parseSam(folder.read("x.sam")));
  });
  after(() => folder[Symbol.dispose]());

  it("replays to the reference", () => {
    const mapped = lines.filter(({ flag }) => !(flag & 4));
    ok(mapped.length > 1600);
    for (const line of mapped) assertReplays(line, reference);
  });

  it("passes Picard as SAM, and as BAM with its index and the reference", async () => {
    await assertPicardAccepts(folder, "x.sam");
    await assertPicardAccepts(folder, "x.bam", "ref.fa");
  });

  it("passes quickcheck, view, sort and index", async () => {
    strictEqual(await count("samtools quickcheck x.bam unsorted.bam; cat x.bam"), lines.length);
    await folder.shell(
      "samtools sort -o s.bam unsorted.bam; samtools index s.bam; cmp <(samtools view s.bam two) <(samtools view x.bam two)",
    );
  });

  it("has the statistics of flagstat and idxstats", async () => {
    await assertStatsAgree(folder, "x.json", "x.bam");
    const { histograms } = JSON.parse(folder.read("x.json"));
    const primary = lines.filter(({ flag }) => !(flag & 0x104));
    const expand = (histogram) => histogram.flatMap(([value, times]) => Array(times).fill(value));
    deepStrictEqual(
      expand(histograms.templateLength),
      primary.map(({ tlen }) => tlen).filter((tlen) => tlen > 0).sort((a, b) => a - b),
    );
    strictEqual(
      expand(histograms.identity).filter((percent) => percent === 100).length,
      primary.filter(({ tags }) => tags.NM === "0").length,
    );
  });

  it("passes merge, cat and reheader", async () => {
    strictEqual(await count("samtools merge - x.bam x.bam"), 2 * lines.length);
    strictEqual(await count("samtools cat x.bam unsorted.bam"), 2 * lines.length);
    const renamed = await folder.shell(
      "samtools view -H x.bam | sed s/SN:two/SN:new/ >header; samtools reheader header x.bam | samtools view",
    );
    strictEqual(
      parseSam(renamed).lines.filter(({ rname }) => rname === "new").length,
      lines.filter(({ rname }) => rname === "two").length,
    );
  });

  it("gives fixmate no mate field to fix", async () => {
    const fixed = parseSam(await folder.shell("samtools fixmate -O sam unsorted.bam -")).primary;
    const fields = "name flag rname pos rnext pnext tlen";
    deepStrictEqual(
      columns(fixed, fields),
      columns(parseSam(folder.read("x.sam")).primary, fields),
    );
  });

  it("loses a duplicate pair to rmdup", async () => {
    const kept = parseSam(
      await folder.shell("samtools view -b -F 256 x.bam | samtools rmdup - - | samtools view"),
    ).lines;
    strictEqual(kept.filter(({ name }) => name === "r1" || name === "r2").length, 2);
  });

  it("gives calmd no NM or MD to correct", async () => {
    strictEqual(await folder.shell("samtools calmd x.bam ref.fa 2>&1 >calmd.sam"), "");
    deepStrictEqual(
      columns(parseSam(folder.read("calmd.sam")).lines, "name NM MD").sort(),
      columns(lines, "name NM MD").sort(),
    );
  });

  it("shows a planted variant in mpileup and tview", async () => {
    const [, , , depth, pile] =
      (await folder.shell("samtools mpileup -f ref.fa -r one:600-600 x.bam")).split("\t");
    ok(depth > 10 && pile.toUpperCase().split(other(600)).length > 0.9 * depth, pile);
    const [, shown, consensus] = (await folder.shell("samtools tview -d T -p one:600 x.bam ref.fa"))
      .split("\n");
    deepStrictEqual([shown[0], consensus[0]], [reference.one[599], other(600)]);
  });

  it("has its two planted haplotypes told apart by phase", async () => {
    const markers = [
      ...(await folder.shell("samtools phase x.bam")).matchAll(
        /^M\d\tone\t\d+\t(\d+)\t(\w)\t(\w)/gm,
      ),
    ];
    const sites = HETEROZYGOUS.map((position) => markers.find((marker) => +marker[1] === position));
    strictEqual(sites[0][2] === other(1000), sites[1][2] === other(1030));
  });

  it("has its consensus cut out by targetcut", async () => {
    const cut = await folder.shell("samtools targetcut -i 10 x.bam");
    match(cut, new RegExp(planted(reference.one, HOMOZYGOUS).slice(580, 620)));
  });

  it("gives bcftools the planted variants, and no other", async () => {
    const calls = await folder.shell(
      "bcftools mpileup -f ref.fa x.bam | bcftools call -mv | bcftools query -i 'QUAL>30' -f '%CHROM %POS %ALT [%GT]\\n'",
    );
    const expected = [600, 1000, 1030, 1400].map((at) =>
      `one ${at} ${other(at)} ${HOMOZYGOUS.includes(at) ? "1/1" : "0/1"}\n`
    );
    strictEqual(calls, expected.join(""));
  });
});
