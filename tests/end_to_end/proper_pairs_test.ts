/** Every pair that the library could have made is proper. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { mapFiles, mapped } from "../support/mapping.ts";
import { Folder, needs, READ_GROUP } from "../support/programs.ts";
import { Random, reverseComplement } from "../support/random.ts";
import { assertReplays, operationsOf } from "../support/sam.ts";
import { assertPicardAccepts } from "../support/samtools.ts";

const matesOf = (fragment, length, adapter = "") =>
  [fragment, reverseComplement(fragment)].map((bases) => (bases + adapter).slice(0, length));
const basesIn = ({ cigar }, codes) =>
  operationsOf(cigar).reduce((sum, [length, code]) => sum + (codes.includes(code) ? length : 0), 0);
const improper = (
  lines,
) => [...new Set(lines.filter(({ flag }) => !(flag & 2)).map(({ name }) => name))];

describe("map", needs("blastn", "samtools", "PicardCommandLine"), () => {
  it("takes each amplicon of a panel as proper, also one past the sample, and no far pair", async () => {
    const chr = new Random(1).bases(9000);
    const amplicons = [[0, 380, 1100], [700, 1290, 5], [2000, 2150, 5], [3000, 8000, 1]];
    const pairs = amplicons.flatMap(([start, end, count]) =>
      Array(count).fill(matesOf(chr.slice(start, end), 150))
    );
    deepStrictEqual(improper((await mapped({ chr }, pairs)).primary), ["r1110"]);
  });

  it("ends a diverged mate where its fragment does", async () => {
    const random = new Random(2);
    const chr = random.bases(8000);
    const sample = random.mutate(chr, 0.2);
    const ranges = Array.from(
      { length: 200 },
      (_, i) => [35 * i + 200, 35 * i + 200 + random.integer(80, 140)],
    );
    const pairs = ranges.map((range) => matesOf(sample.slice(...range), 150, random.bases(70)));
    const proper = (await mapped({ chr }, pairs)).primary.filter(({ flag }) => flag & 2);
    ok(proper.length > 360);
    for (const line of proper) {
      const [start, end] = ranges[line.name.slice(1)];
      ok(line.pos > start - 5 && line.pos + basesIn(line, "=XD") < end + 6, line.name);
    }
  });

  it("leaves introns out of the insert size, and takes no adapter for an exon", async () => {
    const random = new Random(3);
    const exons = Array.from({ length: 10 }, () => random.bases(400));
    const tail = random.bases(18);
    const chr = exons.map((exon) => `${exon}GTAAG${random.bases(2000)}TTTCAG`).join("") +
      `${random.bases(100_000)}CC${tail}${random.bases(50)}`;
    const pairs = random.pairs({ mRna: exons.join("") }, {
      count: 300,
      substitutions: 0,
      indels: 0,
    });
    const { primary, said } = await mapped({ chr }, pairs.map(({ mates }) => mates), "--spliced");
    deepStrictEqual(improper(primary), []);
    match(said, /insert size 2(4[5-9]|5[0-5]),/);
    const { lines: [line] } = await mapped({ chr }, [exons[9].slice(100, 200) + tail], "--spliced");
    strictEqual(basesIn(line, "N"), 0);
  });

  it("finds the same proper pairs and aligns the same bases, however a circle is turned", async () => {
    const random = new Random(4);
    const circle = random.bases(1500);
    const pairs = random.pairs({ twice: circle + circle }, { count: 600, indels: 0 })
      .map(({ mates }) => mates);
    pairs.push([circle.slice(100, 200), circle.slice(300, 400)]);
    const outcomes = [];
    for (const turn of [0, 1, 333, 1460]) {
      const chr = circle.slice(turn) + circle.slice(0, turn);
      const { header, lines, primary } = await mapped({ chr }, pairs, "--circular");
      strictEqual(header[1], "@SQ\tSN:chr\tLN:1500\tTP:circular");
      for (const line of lines) assertReplays(line, { chr });
      outcomes.push([improper(primary), lines.reduce((sum, line) => sum + basesIn(line, "=X"), 0)]);
    }
    deepStrictEqual(outcomes, Array(4).fill([["r600"], outcomes[0][1]]));
    ok(outcomes[0][1] > 0.998 * 601 * 200);

    using folder = new Folder(mapFiles({ chr: circle }, pairs));
    await folder.shell(`blast2bam map --circular -R '${READ_GROUP}' --sort -o x.bam ref.fa r?.fq`);
    await assertPicardAccepts(folder, "x.bam", "ref.fa");
  });

  it("knows a circle from GenBank, EMBL and GFF3, and aligns a read that goes round it twice", async () => {
    const circle = new Random(5).bases(600);
    const references = [
      `LOCUS       p 600 bp DNA circular SYN\nORIGIN\n 1 ${circle}\n//\n`,
      `ID   p; circular; DNA; 600 BP.\nSQ   Sequence\n     ${circle} 600\n//\n`,
      `##gff-version 3\np\t.\tregion\t1\t600\t.\t+\t.\tIs_circular=true\n##FASTA\n>p\n${circle}\n`,
    ];
    for (const reference of references) {
      using folder = new Folder({
        reference,
        "r.fa": `>r\n${circle.slice(-3)}${circle}${circle.slice(0, 400)}\n`,
      });
      strictEqual(
        await folder.shell("blast2bam map reference r.fa | samtools view | cut -f 2,4,6"),
        "0\t1\t3S600=400S\n2048\t1\t603H400=\n2048\t598\t3=1000H\n",
      );
    }
  });
});
