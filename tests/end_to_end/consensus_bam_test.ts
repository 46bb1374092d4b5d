/** The BAM of `consensus`: its soft-clipped primers, and its read group. */

import { deepStrictEqual, doesNotMatch, match, strictEqual } from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { ampliconPairs, schemeFiles, VIRUS } from "../support/amplicons.ts";
import { mapFiles } from "../support/mapping.ts";
import { Folder, needs } from "../support/programs.ts";
import { Random, reverseComplement } from "../support/random.ts";
import { assertReplays, columns, parseSam } from "../support/sam.ts";
import { assertPicardAccepts } from "../support/samtools.ts";

const forward = (start, end) => VIRUS.slice(start, end);
const reverse = (start, end) => reverseComplement(VIRUS.slice(start, end));
// Amplicon 2 is 220-520 and amplicon 3 is 420-720, with primers of 22 bases.
const SPECIAL = [
  [forward(220, 430), reverse(310, 520)],
  [forward(220, 520), reverse(220, 520)],
  [forward(420, 442), reverse(510, 720)],
  [forward(220, 380) + reverse(820, 920), reverse(310, 520)],
  [
    forward(196, 220).replace(
      /.{8}/g,
      (bases) => bases.slice(0, 7) + reverseComplement(bases[7]),
    ) + forward(220, 430),
    reverse(310, 520),
  ],
];

describe("consensus --bam", needs("blastn", "samtools", "PicardCommandLine"), () => {
  let folder, lines;
  before(async () => {
    const pairs = [...SPECIAL, ...ampliconPairs(VIRUS, [20, 20, 20, 20, 20])];
    folder = new Folder({ ...mapFiles({ v: VIRUS }, pairs), ...schemeFiles() });
    ({ lines } = parseSam(
      await folder.shell(
        `blast2bam consensus -t 2 --primers primers.bed --pad --sample s1 -o c.fa --bam c.bam ref.fa r?.fq
        samtools view c.bam`,
      ),
    ));
  });
  after(() => folder[Symbol.dispose]());
  const recordsOf = (name, fields = "flag pos cigar pnext tlen MC") =>
    columns(lines.filter((line) => line.name === name), fields).sort();

  it("clips the primers at the ends of a fragment, and not a site at the inner end of a mate", () => {
    deepStrictEqual(recordsOf("r0"), [
      "147 311 188=22S 243 -256 22S188=",
      "99 243 22S188= 311 256 188=22S",
    ]);
  });

  it("clips both primers from reads that span their amplicon", () => {
    deepStrictEqual(recordsOf("r1", "pos cigar"), ["243 22S256=22S", "243 22S256=22S"]);
  });

  it("unmaps a read that is only a primer, and tells its mate", () => {
    deepStrictEqual(recordsOf("r2", "flag pos cigar tlen"), ["101 511 * 0", "153 511 188=22S 0"]);
  });

  it("clips each part of a chimera, also in the SA tag", () => {
    const [primary, supplementary] = lines.filter(({ name, flag }) => name === "r3" && flag & 0x40);
    deepStrictEqual([primary.pos, supplementary.pos], [243, 843]);
    deepStrictEqual(
      [primary.tags.SA.split(",", 4).join(), supplementary.tags.SA.split(",", 2).join()],
      ["s1,843,-,22S56M182S", "s1,243"],
    );
  });

  it("clips a primer after 24 bases of a barcode that align by chance", () => {
    strictEqual(recordsOf("r4", "flag pos cigar")[1], "99 243 46S188=");
  });

  it("keeps NM and MD true, and suits Picard and samtools markdup", async () => {
    const s1 = folder.read("c.fa").replace(/^>.*|\n/g, "");
    for (const line of lines.filter(({ flag }) => !(flag & 4))) assertReplays(line, { s1 });
    await assertPicardAccepts(folder, "c.bam", "c.fa", "MISSING_PLATFORM_VALUE");
    // The 20 pairs of the last amplicon have the same ends, so all but one are duplicates.
    const kept = await folder.shell(
      "samtools markdup c.bam - | samtools view -F 0x400 -f 0x10 - | awk '$4 == 911' | wc -l",
    );
    strictEqual(Number(kept), 1);
  });

  it("has SEQ in secondary records, without which Picard cannot check NM", async () => {
    const genome = VIRUS + VIRUS.slice(400, 600) + reverseComplement(VIRUS).replaceAll("A", "C");
    const reads = Array.from({ length: 240 }, (_, i) => genome.substr(10 * i, 100));
    using repeat = new Folder(mapFiles({ v: genome }, reads));
    const secondaries = await repeat.shell(
      "blast2bam consensus -t 1 -o c.fa --bam c.bam ref.fa r1.fq; samtools view -f 0x100 c.bam",
    );
    deepStrictEqual([...new Set(parseSam(secondaries).lines.map(({ seq }) => seq.length))], [100]);
  });

  it("does not give the advice of map where most reads are unmapped", async () => {
    const random = new Random(1);
    const viral = Array.from({ length: 100 }, (_, i) => VIRUS.substr(8 * i, 100));
    const foreign = Array.from({ length: 150 }, () => random.bases(100));
    using mixed = new Folder(mapFiles({ v: VIRUS }, [...viral, ...foreign]));
    const messages = (command) => mixed.shell(`blast2bam ${command} -t 1 ref.fa r1.fq 2>&1`);
    match(await messages("map -o m.bam"), /150 of 250 reads are unmapped.*--preset/);
    doesNotMatch(await messages("consensus -o c.fa --bam c.bam"), /reads are unmapped|--preset/);
    strictEqual(Number(await mixed.shell("samtools view -c -f 4 c.bam")), 150);
  });

  it("replaces the read groups of BAM input with that of --sample, and else keeps them", async () => {
    await folder.shell("samtools import -r ID:lane1 -r SM:old -1 r1.fq -2 r2.fq -o in.bam");
    for (const [option, id, sample] of [["--sample new", "new", "new"], ["", "lane1", "old"]]) {
      const { header, lines } = parseSam(
        await folder.shell(
          `blast2bam consensus -t 1 ${option} -o g.fa --bam g.bam ref.fa in.bam; samtools view -h g.bam`,
        ),
      );
      deepStrictEqual(header.filter((line) => line.startsWith("@RG")), [
        `@RG\tID:${id}\tSM:${sample}`,
      ]);
      deepStrictEqual([...new Set(columns(lines, "RG"))], [id]);
    }
  });
});
