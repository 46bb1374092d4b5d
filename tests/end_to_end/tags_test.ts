/** Tags for pipelines, held to samtools and Picard. */

import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { mapFiles, mapped } from "../support/mapping.ts";
import { errorOf, Folder, needs, READ_GROUP } from "../support/programs.ts";
import { fasta, qualitiesOf, Random, reverseComplement } from "../support/random.ts";
import { columns, parseSam } from "../support/sam.ts";
import { assertPicardAccepts } from "../support/samtools.ts";

const CHR = new Random(1).bases(6000);
const REFERENCE = { "ref.fa": fasta({ chr: CHR }) };
const unaligned = (name, bases, tags, flag = 4) =>
  [name, flag, "*\t0\t0\t*\t*\t0\t0", bases, qualitiesOf(bases), ...tags].join("\t") + "\n";

const RANGES = { c: 7, s: 15, i: 31 };
const integers = (type) =>
  type in RANGES
    ? fc.integer({ min: -(2 ** RANGES[type]), max: 2 ** RANGES[type] - 1 })
    : fc.integer({ min: 0, max: 2 ** (RANGES[type.toLowerCase()] + 1) - 1 });
const arrayOf = (type, numbers) => fc.array(numbers).map((all) => ["B:" + type, ...all].join());
const VALUE = fc.oneof(
  fc.stringMatching(/^A:[!-~]$/),
  fc.stringMatching(/^Z:[ -~]*$/),
  fc.stringMatching(/^H:([0-9A-F]{2})*$/),
  ...[..."cCsSiI"].flatMap((type) => [
    integers(type).map((number) => `i:${number}`),
    arrayOf(type, integers(type)),
  ]),
  fc.float({ noDefaultInfinity: true, noNaN: true }).map((number) => `f:${number}`),
  arrayOf("f", fc.float({ noDefaultInfinity: true, noNaN: true })),
);
/** SAMtags leaves these names to users. */
const TAGS = fc.dictionary(fc.stringMatching(/^[XYZa-l][A-Za-z0-9]$/), VALUE, { maxKeys: 8 })
  .map((tags) => Object.entries(tags).map((tag) => tag.join(":")));

describe("map", needs("blastn", "samtools", "PicardCommandLine"), () => {
  it("gives pairs the tags of samtools fixmate, so that markdup takes them", async () => {
    const random = new Random(2);
    const pairs = random.pairs({ chr: CHR }, { count: 60 }).map(({ mates }) => mates);
    pairs.push(pairs[0], [CHR.slice(7, 100), random.bases(100)], [
      random.bases(90),
      random.bases(9),
    ]);
    pairs.push([CHR.slice(0, 60) + CHR.slice(3000, 3050), reverseComplement(CHR.slice(150, 250))]);
    using folder = new Folder(mapFiles({ chr: CHR }, pairs));
    const ours = parseSam(await folder.shell("blast2bam map ref.fa r?.fq | tee x.sam"));
    const theirs = parseSam(
      await folder.shell(
        "samtools view -h -x MC -x MQ -x ms x.sam | samtools fixmate -m -O sam - -",
      ),
    );
    // For an unmapped mate samtools writes MC:Z:*, which Picard calls an error.
    const tags = ({ primary }) => columns(primary, "MC MQ ms").map((text) => text.replace("*", ""));
    deepStrictEqual(tags(ours), tags(theirs));
    const duplicates = await folder.shell(
      `blast2bam map -R '${READ_GROUP}' --sort -o x.bam ref.fa r?.fq
      samtools markdup x.bam - | samtools view -c -f 1024`,
    );
    strictEqual(duplicates, "2\n");
    await assertPicardAccepts(folder, "x.bam", "ref.fa");
  });

  it("scores its own alignments", async () => {
    const read = CHR.slice(0, 50) + reverseComplement(CHR[50]) + CHR.slice(51, 100);
    const { lines: [{ tags }] } = await mapped({ chr: CHR }, [read]);
    // 99 matches less one mismatch; and (99 - 4) x 1.38 / ln 2 bits under the scores of bwa.
    deepStrictEqual([tags.AS, tags.XB], ["98", "189"]);
    match(tags.XE, /e-5\d$/);
  });

  it("passes on any valid tags of unaligned reads, in SAM and BAM, sorted and in shards", async () => {
    const tags = await fc.sample(TAGS, { seed: 1, numRuns: 400 });
    const lines = tags.map((own, i) => {
      const bases = CHR.substr(13 * i, 100);
      return unaligned(`r${i}`, [bases, reverseComplement(bases), "ACGT"][i % 3], own);
    });
    using folder = new Folder({ ...REFERENCE, "r.sam": `@HD\tVN:1.6\n${lines.join("")}` });
    await folder.shell("samtools view -b -o r.bam r.sam");
    const tagsIn = async (command) => {
      const rows = (await folder.shell(`${command} | samtools view`)).split("\n").filter(Boolean);
      return Object.fromEntries(rows.map((row) => {
        const fields = row.split("\t");
        return [fields[0], fields.slice(fields.length - tags[fields[0].slice(1)].length)];
      }));
    };
    const expected = await tagsIn("cat r.bam");
    for (
      const options of ["ref.fa r.bam", "-t 3 --sort -O bam ref.fa r.bam", "-O bam ref.fa r.sam"]
    ) {
      deepStrictEqual(await tagsIn(`blast2bam map ${options}`), expected, options);
    }
    const shard = (i) => `blast2bam map --shard ${i}/2 ref.fa r.bam`;
    deepStrictEqual({ ...await tagsIn(shard(1)), ...await tagsIn(shard(2)) }, expected);
  });

  it("keeps modifications at their positions, on both strands and in a split read", async () => {
    const planted = [];
    /** Marks the sixth C of each part, given as [start, end, whether it is read backwards]. */
    const modified = (name, parts) => {
      let [bases, skips, skipped] = ["", [], 0];
      for (const [start, end, isReverse] of parts) {
        const part = (isReverse ? reverseComplement : String)(CHR.slice(start, end));
        const offsets = [...part.matchAll(/C/g)].map(({ index }) => index);
        planted.push(isReverse ? end - offsets[5] : start + offsets[5] + 1);
        skips.push(skipped + 5);
        skipped = offsets.length - 6;
        bases += part;
      }
      const ml = `ML:B:C,${skips.map(() => 250)}`;
      return unaligned(name, bases, [`MM:Z:C+m,${skips};`, ml, `MN:i:${bases.length}`]);
    };
    const reads = modified("plus", [[100, 300]]) + modified("minus", [[500, 700, true]]) +
      modified("split", [[1000, 1300], [4000, 4200, true]]);
    using folder = new Folder({ ...REFERENCE, "r.sam": reads });
    const pileup = await folder.shell(
      "blast2bam map --sort -o x.bam ref.fa r.sam; samtools mpileup -M -Q 0 x.bam | grep -F m250 | cut -f 2",
    );
    deepStrictEqual(pileup.trim().split("\n").map(Number), planted);
  });

  it("carries header lines and flag 0x200, drops an old alignment, and obeys -R and --no-tags", async () => {
    const header = "@RG\tID:old\tSM:s\n@PG\tID:blast2bam\tPN:x\n@CO\thello\n";
    const tags = ["RG:Z:old", "NM:i:9", "XA:Z:x", "SA:Z:y", "RX:Z:ACGT", "RX:Z:T", "xx:i:x"];
    using folder = new Folder({
      ...REFERENCE,
      "r.sam": header + unaligned("r", CHR.slice(0, 99), tags, 516),
    });
    const outcome = async (options) => {
      const { header, lines } = parseSam(
        await folder.shell(`blast2bam map ${options} ref.fa r.sam`),
      );
      return [
        ...header.slice(2).map((line) => line.replace(/\tVN.*/, "").replaceAll("\t", " ")),
        ...columns(lines, "flag RG NM XA SA RX xx").map((text) => text.replace(/ +/g, " ").trim()),
      ];
    };
    const programs = [
      "@PG ID:blast2bam PN:x",
      "@CO hello",
      "@PG ID:blast2bam.1 PN:blast2bam PP:blast2bam",
    ];
    deepStrictEqual(await outcome(""), ["@RG ID:old SM:s", ...programs, "512 old 0 ACGT"]);
    deepStrictEqual(await outcome("-R '@RG\\tID:new'"), [
      "@RG ID:new",
      ...programs,
      "512 new 0 ACGT",
    ]);
    deepStrictEqual(await outcome("--no-tags"), ["@PG ID:blast2bam PN:blast2bam", "0 0"]);
    match(await errorOf(folder, "blast2bam map ref.fa r.sam"), /malformed or duplicate tags/);
  });

  it("makes valid tags of any comment under -y, and writes whole parts under -Y", async () => {
    const comments = [
      "BX:Z:A C\tNM:i:7",
      "BC:Z:AC ch:i:5",
      "1:N:0:ACGT",
      "a\tb é\tch:i:x\tRX:Z:A\tRX:Z:C",
      "",
    ];
    const bases = CHR.slice(0, 90) + CHR.slice(3000, 3060);
    using folder = new Folder({
      ...REFERENCE,
      "r.fa": comments.map((comment, i) => `>r${i} ${comment}\n${bases}\n`).join(""),
    });
    const { lines, primary } = parseSam(
      await folder.shell("blast2bam map -y -Y -O bam ref.fa r.fa | samtools view"),
    );
    deepStrictEqual(
      primary.map(({ tags: { NM: _1, MD: _2, AS: _3, XB: _4, XE: _5, SA: _6, ...own } }) => own),
      [
        { BX: "A C" },
        { BC: "AC", ch: "5" },
        { CO: "1:N:0:ACGT" },
        { RX: "A", CO: "a b ? ch:i:x RX:Z:C" },
        {},
      ],
    );
    deepStrictEqual(lines.map(({ seq }) => seq), Array(10).fill(bases));
  });
});
