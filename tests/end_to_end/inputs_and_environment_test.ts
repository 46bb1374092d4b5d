/** What surrounds a search: the user's database, environment, headers and per-base tags. */

import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { errorOf, Folder, needs } from "../support/programs.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";
import { columns, parseSam } from "../support/sam.ts";

const random = new Random(7);
const [CHR, PLASMID] = [random.bases(2000), random.bases(500)];
const FILES = { "ref.fa": fasta({ chr: CHR }), "r.fa": fasta({ r: CHR.slice(100, 200) }) };
const placesIn = (sam) => columns(parseSam(sam).lines, "name rname pos");

describe("map", needs("blastn", "samtools"), () => {
  it("refuses a database that lacks a reference sequence, and names it", async () => {
    using folder = new Folder({ ...FILES, "new.fa": fasta({ chr: CHR, pNEW: PLASMID }) });
    await folder.shell(
      "makeblastdb -in ref.fa -dbtype nucl -out old; samtools faidx ref.fa; samtools faidx new.fa",
    );
    for (const suffix of ["", ".fai"]) {
      const mapTo = (reference) => `blast2bam map --db old ${reference}${suffix} r.fa`;
      match(await errorOf(folder, mapTo("new.fa")), /error: old: .*lacks .*"pNEW"/);
      deepStrictEqual(placesIn(await folder.shell(mapTo("ref.fa"))), ["r chr 101"]);
    }
  });

  it("hides BLAST's tuning variables from it, but not BLASTDB", async () => {
    using folder = new Folder(FILES);
    await folder.shell("mkdir dbs; makeblastdb -in ref.fa -dbtype nucl -out dbs/db");
    const env = {
      BATCH_SIZE: "64k",
      CHUNK_SIZE: "10M",
      OVERLAP_CHUNK_SIZE: "1k",
      BLASTDB: folder.at("dbs"),
    };
    for (const threads of [1, 2]) {
      const command = `blast2bam map -t ${threads} --preset diverged --db db ref.fa r.fa`;
      deepStrictEqual(placesIn(await folder.shell(command, { env })), ["r chr 101"]);
    }
  });

  it("turns per-base tags with the read, and drops those that a hard clip has outdated", async () => {
    const read = CHR.slice(500, 560);
    const [oq, u2, e2] = [..."123"].map(() => random.bases(60));
    const kinetics = (count) => `ip:B:C${",7".repeat(count)}`;
    const perBase = [`OQ:Z:${oq}`, `U2:Z:${u2}`, `E2:Z:${e2}`, kinetics(60), "MM:Z:N+n?,5;"];
    const backwards = (text) => [...text].reverse().join("");
    const turned = [
      `OQ:Z:${backwards(oq)}`,
      `U2:Z:${backwards(u2)}`,
      `E2:Z:${reverseComplement(e2)}`,
      ...perBase.slice(3),
    ];
    // FLAG, CIGAR, SEQ, the tags of the input, and those expected in the output.
    const records = {
      toMinus: [4, "*", reverseComplement(read), perBase, turned],
      fromMinus: [16, "60M", reverseComplement(read), perBase, turned],
      trimmed: [0, "40H60M", read, [...perBase, "MN:i:60"], [...perBase, "MN:i:60"]],
      outdated: [0, "40H60M", read, [
        `OQ:Z:${oq}${oq}`,
        kinetics(100),
        "MM:Z:N+n?,70;",
        "MN:i:100",
        "mv:B:c,5,1",
      ], []],
    };
    const sam = Object.entries(records).map(([name, [flag, cigar, bases, tags]]) =>
      [name, flag, flag === 4 ? "*\t0" : "old\t1", 0, cigar, "*\t0\t0", bases, "*", ...tags].join(
        "\t",
      )
    );
    using folder = new Folder({ ...FILES, "r.sam": `@HD\tVN:1.6\n${sam.join("\n")}\n` });
    const lines = (await folder.shell("blast2bam map ref.fa r.sam")).match(/^[^@].*/gm);
    deepStrictEqual(
      lines.map((line) => line.match(/(?<=\t)(OQ|U2|E2|ip|MM|MN|mv):[^\t]*/g) ?? []),
      Object.values(records).map((record) => record[4]),
    );
  });
});

describe("a no-break space is a space", needs("blastn"), () => {
  const spaced = (bases) => `${bases.slice(0, 50)}\u00a0${bases.slice(50)}`;
  const files = {
    "ref.fa": `>chr\u00a0first one\n${CHR}\n`,
    "r.fa": `>r\u00a0note x\n${CHR.slice(100, 200)}\n`,
  };

  it("in headers and among the bases, for map", async () => {
    using folder = new Folder({
      "ref.fa": `>\u00a0chr\u202ffirst\n${spaced(CHR)}\n`,
      "r.fa": `>r\u00a0note\n${spaced(CHR.slice(100, 200))}\n`,
    });
    const sam = await folder.shell("blast2bam map ref.fa r.fa");
    deepStrictEqual(placesIn(sam), ["r chr 101"]);
    strictEqual(parseSam(sam).lines[0].cigar, "100=");
  });

  for (const encoding of ["utf8", "latin1"]) {
    it(`in the names that BLAST reports, from ${encoding}`, async () => {
      using folder = new Folder();
      for (const [name, text] of Object.entries(files)) {
        folder.write(name, Buffer.from(text, encoding));
      }
      await folder.shell("makeblastdb -in ref.fa -dbtype nucl -out db");
      deepStrictEqual(placesIn(await folder.shell("blast2bam map --db db ref.fa r.fa")), [
        "r chr 101",
      ]);
      for (const subject of ["-db db", "-subject ref.fa"]) {
        for (const format of [0, 5, 6, 7, 15, 16]) {
          const command =
            `blastn -query r.fa ${subject} -outfmt ${format} | blast2bam - ref.fa r.fa`;
          deepStrictEqual(placesIn(await folder.shell(command)), ["r chr 101"], command);
        }
      }
    });
  }
});
