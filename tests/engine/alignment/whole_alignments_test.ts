import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { alignEndToEnd } from "../../../src/engine/alignment/align_end_to_end.ts";
import { scoreOf } from "../../../src/engine/alignment/scoring.ts";
import {
  CLEAN,
  countEdits,
  DISTANT,
  MODERATE,
  NOISY,
} from "../../../src/engine/alignment/scoring_schemes.ts";
import { BandedMatrix } from "../../../src/engine/alignment/whole/banded/banded_matrix.ts";
import { findSeed } from "../../../src/engine/alignment/whole/seeding/find_seed.ts";
import { Sequences } from "../../../src/engine/alignment/whole/sequences.ts";
import { Folder, needs } from "../../support/programs.ts";
import { fasta, Random, reverseComplement } from "../../support/random.ts";
import { convertTemplate, hsp } from "../../support/results.ts";
import { assertReplays, columns, operationsOf, parseSam } from "../../support/sam.ts";

const random = new Random(41);
const CHR = random.bases(30_000);
const MAPPER = { policy: "mapper" };

/** The HSP of `length` bases from `from` in the read, taken as ungapped, at `pos`. Both count from 0. */
function seed(read, from, pos, length, chr = CHR) {
  return { from, pos, qseq: read.slice(from, from + length), sseq: chr.slice(pos, pos + length) };
}

/** The lines of a read that is given in the reference's direction, and sequenced on either strand. */
async function linesOf(read, seeds, reverse, options = {}, chr = CHR) {
  const turn = reverse ? reverseComplement : String;
  const hsps = seeds.map(({ from, pos, qseq, sseq, isInverted = false }) =>
    hsp({
      pos: pos + 1,
      from: (reverse ? read.length - from - qseq.length : from) + 1,
      qseq: turn(qseq),
      sseq: turn(sseq),
      reverse: reverse !== isInverted,
    })
  );
  const { lines } = await convertTemplate([[turn(read), hsps]], { ...MAPPER, ...options }, { chr });
  return lines;
}

function pairScore(pair, { match, mismatch, transition }) {
  return pair[0] === pair[1] ? match : /AG|GA|CT|TC/.test(pair) ? -transition : -mismatch;
}

function sequencesOf(read, chr) {
  const subject = Uint8Array.from(Buffer.from(chr));
  const sequences = new Sequences({
    lengths: [chr.length],
    offsets: [0],
    store: { copy: (into, start, end) => into.set(subject.subarray(start, end)) },
    circumferenceOf: () => 0,
  });
  sequences.select(Uint8Array.from(Buffer.from(read)), 0, false);
  return sequences;
}

it("the scan of a window finds the best ungapped alignment of any diagonal", () => {
  for (let round = 0; round < 150; round++) {
    const chr = random.bases(round % 10 === 0 ? 9000 : random.integer(40, 300));
    const at = random.integer(0, chr.length - 30);
    const read = random.bases(random.integer(0, 20)) + random.mutate(chr.slice(at, at + 60), 0.25);
    const from = { query: random.integer(0, 5), subject: random.integer(0, 10) };
    const to = { query: read.length, subject: chr.length - random.integer(0, 10) };
    let best = 0;
    for (let shift = -read.length; shift < chr.length; shift++) {
      const end = Math.min(to.query, to.subject - shift);
      for (let i = Math.max(from.query, from.subject - shift), score = 0; i < end; i++) {
        score = Math.max(0, score + pairScore(read[i] + chr[i + shift], DISTANT));
        best = Math.max(best, score);
      }
    }
    const found = findSeed(sequencesOf(read, chr), from, to, DISTANT, -Infinity);
    strictEqual(scoreOf(countEdits(found), DISTANT), best);
  }
});

it("the SIMD matrix has the scores of the plain loop, and paths that earn them", () => {
  const matrix = new BandedMatrix();
  const bases = fc.stringMatching(/^([ACG]{1,40}|[CGT]{1,40})$/);
  const scheme = fc.constantFrom(CLEAN, MODERATE, DISTANT, NOISY);
  fc.assert(
    fc.property(bases, bases, scheme, fc.nat(20), fc.boolean(), (a, b, scoring, spare, isBack) => {
      const [query, subject] = [a, b].map((text) => Uint8Array.from(Buffer.from(text)));
      const sequences = sequencesOf(a, b);
      const low = Math.min(0, b.length - a.length) - spare;
      const high = low + 8 * Math.ceil((Math.max(0, b.length - a.length) - low + 1) / 8) - 1;
      const start = isBack ? { query: a.length, subject: b.length } : { query: 0, subject: 0 };
      matrix.fill(sequences, start, isBack ? -1 : 1, a.length, b.length, { low, high }, scoring);
      const [x, y] = [query, subject].map((side) => isBack ? side.toReversed() : side);
      const { score } = alignEndToEnd(x, y, scoring, { low, high });

      let [i, j, earned] = [0, 0, 0];
      for (const packed of matrix.pathTo(a.length, b.length)) {
        const [length, code] = [packed >>> 4, "MID"[packed & 15]];
        if (code !== "M") earned -= scoring.gapOpen + length * scoring.gapExtend;
        for (let n = 0; n < length; n++) {
          if (code === "M") earned += pairScore(String.fromCharCode(x[i], y[j]), scoring);
          [i, j] = [i + (code !== "D"), j + (code !== "I")];
        }
      }
      deepStrictEqual([matrix.score(a.length, b.length), earned, i, j], [
        score,
        score,
        a.length,
        b.length,
      ]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

it("any line replays to the reference, whatever its seeds", async () => {
  for (let round = 0; round < 300; round++) {
    const chr = random.bases(3000, random.pick(["ACGT", "ACGTN", "AAAC"]));
    let read = random.bases(random.integer(0, 30));
    const seeds = [];
    for (let pos = random.integer(0, 30); pos < 2500 && seeds.length < 6;) {
      const length = random.integer(20, 60);
      read += chr.slice(pos, pos + length);
      seeds.push(seed(read, read.length - length, pos, length, chr));
      const between = chr.slice(pos += length, pos += random.pick([0, 3, 40, 300]));
      read += random.next() < 0.7
        ? random.mutate(between, random.pick([0.02, 0.3]), random.pick([0, 0.1]))
        : random.bases(random.integer(0, 90));
      pos = Math.max(0, pos + random.pick([0, 0, -15, 25, 200]));
    }
    const options = { secondarySeq: true, spliced: round % 3 === 0 };
    for (const line of await linesOf(read, seeds, round % 2 === 0, options, chr)) {
      if (line.flag & 4) continue;
      assertReplays(line, { chr });
      ok(/^(\d+[SH])?\d+[=X](.*[=X])?(\d+[SH])?$/.test(line.cigar), line.cigar);
    }
  }
});

it("one indel in a repeat is spelled alike, and leftmost, by reads of both strands", async () => {
  for (const unit of ["A", "CA", "TTG", "ACGTC"]) {
    const chr = `${CHR.slice(0, 199)}${unit.endsWith("G") ? "C" : "G"}${unit.repeat(8)}${
      CHR.slice(300, 600)
    }`;
    for (const [copies, code] of [[7, "D"], [9, "I"]]) {
      const sample = chr.slice(0, 200) + unit.repeat(copies) + chr.slice(200 + 8 * unit.length);
      for (let round = 0; round < 12; round++) {
        const start = random.integer(120, 170);
        const read = sample.slice(start, start + 170);
        const shift = (8 - copies) * unit.length;
        const seeds = [
          seed(read, 0, start, 25, chr),
          seed(read, 145, start + 145 + shift, 25, chr),
        ];
        const chosen = [[seeds[0]], [seeds[1]], seeds][round % 3];
        const [line] = await linesOf(read, chosen, round % 2 === 0, {}, chr);
        deepStrictEqual(operationsOf(line.cigar).slice(0, 2), [[200 - start, "="], [
          unit.length,
          code,
        ]]);
      }
    }
  }
});

for (const reverse of [false, true]) {
  describe(reverse ? "on the minus strand" : "on the plus strand", () => {
    const [A, B, C] = [[1000, 1600], [1600, 1900], [1900, 2500]].map((ends) => CHR.slice(...ends));
    const flanks = (read) => [seed(read, 0, 1000, 600), seed(read, read.length - 600, 1900, 600)];
    const near = (lines) =>
      lines.map(({ pos }) => 100 * Math.round(pos / 100)).sort((a, b) => a - b);

    it("HSPs in a row become one line, with the scores of the best", async () => {
      const read = A + random.mutate(B, 0.2, 0.02) + C;
      const lines = await linesOf(read, flanks(read), reverse);
      deepStrictEqual(columns(lines, "pos AS XE"), ["1001 27 1e-10"]);
      ok(!/[SH]|\d\d[ID]/.test(lines[0].cigar), lines[0].cigar);
    });

    it("a diverged stretch too long for one matrix is aligned, and not skipped", async () => {
      // The unrelated bases at both ends stop the extensions from the flanks.
      const diverged = random.bases(150) + random.mutate(CHR.slice(1750, 4950), 0.35, 0.005) +
        random.bases(100);
      const read = A + diverged + CHR.slice(5100, 5700);
      const seeds = [seed(read, 0, 1000, 600), seed(read, read.length - 600, 5100, 600)];
      const lines = await linesOf(read, seeds, reverse);
      deepStrictEqual(columns(lines, "pos"), ["1001"]);
      assertReplays(lines[0], { chr: CHR });
      const matches = operationsOf(lines[0].cigar).filter(([, code]) => code === "=");
      ok(matches.reduce((sum, [length]) => sum + length, 0) > 1200 + 0.6 * 3200);
    });

    it("a short part of a contig needs a breakpoint and a unique locus", async () => {
      const [body, part] = [CHR.slice(1000, 4000), CHR.slice(20_000, 20_200)];
      const partsOf = async (between, copies, chr = CHR) => {
        const read = body + between + part;
        const seeds = copies.map((pos) => seed(read, read.length - 200, pos, 200, chr));
        const lines = await linesOf(read, [seed(read, 0, 1000, 3000), ...seeds], reverse, {}, chr);
        return near(lines.filter(({ flag }) => !(flag & 0x100)));
      };
      deepStrictEqual(await partsOf("", [20_000]), [1000, 20_000]);
      deepStrictEqual(await partsOf(random.bases(500), [20_000]), [1000]);
      deepStrictEqual(await partsOf("", [20_000, 30_000], CHR + part + random.bases(500)), [1000]);
    });

    it("an inversion stays split", async () => {
      const read = A + reverseComplement(B) + C;
      const inverted = { from: 600, pos: 1600, isInverted: true };
      inverted.qseq = inverted.sseq = reverseComplement(B);
      const lines = await linesOf(read, [...flanks(read), inverted], reverse);
      deepStrictEqual([near(lines), lines.filter(({ flag }) => flag & 0x800).length], [[
        1000,
        1600,
        1900,
      ], 2]);
    });

    it("a translocation stays split", async () => {
      const read = A + CHR.slice(20_000, 20_300) + C;
      const lines = await linesOf(read, [...flanks(read), seed(read, 600, 20_000, 300)], reverse);
      deepStrictEqual(near(lines), [1000, 1900, 20_000]);
      const jump = A + CHR.slice(9000, 9600);
      const seeds = [seed(jump, 0, 1000, 600), seed(jump, 600, 9000, 600)];
      deepStrictEqual(near(await linesOf(jump, seeds, reverse)), [1000, 9000]);
    });

    it("unrelated bases of one length stay on the diagonal", async () => {
      const read = A + random.bases(300) + C;
      const [{ cigar }] = await linesOf(read, flanks(read), reverse);
      ok(/^6\d\d=[\d=X]+$/.test(cigar), cigar);
    });

    it("a clean read and one at 65% identity reach their ends, and an adapter does not", async () => {
      const change = (bases) => random.mutate(bases, 1);
      const clean = change(CHR[100]) + CHR.slice(101, 198) + change(CHR[198]) + CHR[199];
      deepStrictEqual(columns(await linesOf(clean, [seed(clean, 1, 101, 97)], reverse), "cigar"), [
        "1X97=1X1=",
      ]);
      let whole = 0;
      for (let pos = 0; pos < 20_000; pos += 500) {
        const read = random.mutate(CHR.slice(pos, pos + 140), 0.35) +
          CHR.slice(pos + 140, pos + 160) +
          random.mutate(CHR.slice(pos + 160, pos + 300), 0.35);
        const [{ cigar }] = await linesOf(read, [seed(read, 140, pos + 140, 20)], reverse);
        if (!cigar.includes("S")) whole++;
      }
      ok(whole >= 36, `${whole} of 40`);
      const trimmed = CHR.slice(100, 200) + change(CHR.slice(200, 230));
      deepStrictEqual(
        columns(await linesOf(trimmed, [seed(trimmed, 0, 100, 100)], reverse), "cigar"),
        ["100=30S"],
      );
    });

    it("--keep-hsps leaves the HSPs as they are", async () => {
      const read = A + B + C;
      const lines = await linesOf(read, flanks(read), reverse, { keepHsps: true });
      deepStrictEqual(lines.map(({ cigar }) => cigar.replace("H", "S")).sort(), [
        "600=900S",
        "900S600=",
      ]);
    });
  });
}

it("a long read follows its path from one seed, through thousands of indels", async () => {
  const read = CHR.slice(0, 30) + random.mutate(CHR.slice(30, 25_000), 0.04, 0.1) +
    CHR.slice(25_000, 25_030);
  const [line] = await linesOf(read, [seed(read, 0, 0, 30)], false);
  assertReplays(line, { chr: CHR });
  ok(!line.cigar.includes("S") && line.tags.NM < 0.14 * 25_000);
});

it("one exact score ranks places, however the format rounds", async () => {
  const read = CHR.slice(0, 9000);
  const copy = read.replace(/(.{1500})(.)/g, (_, head, base) => head + random.mutate(base, 1));
  const hsps = [copy, read].map((sseq, i) =>
    hsp({ subject: `s${i}`, pos: 1, qseq: read, sseq, bits: 1.66e4 })
  );
  for (const reference of [{ s0: copy, s1: read }, "s0\t9000\ns1\t9000\n"]) {
    const { primary } = await convertTemplate([[read, hsps]], MAPPER, reference);
    deepStrictEqual(columns(primary, "rname mapq"), ["s1 60"]);
  }
});

describe("with the real blastn", needs("blastn"), () => {
  it("transcripts of either strand give every intron, with exons down to 25 bases", async () => {
    const [loci, transcripts, expected] = [{}, {}, []];
    for (let n = 0; n < 40; n++) {
      const exons = Array.from({ length: 6 }, () => random.bases(random.pick([25, 26, 45, 120])));
      exons[2] = random.bases(200);
      const introns = exons.slice(1).map(() => `GT${random.bases(random.integer(60, 3000))}AG`);
      const gene = exons.map((exon, i) => exon + (introns[i] ?? "")).join("");
      const isMinus = n % 2 === 1;
      loci[`g${n}`] = random.bases(100) + (isMinus ? reverseComplement(gene) : gene) +
        random.bases(100);
      transcripts[`t${n}`] = (n % 4 < 2 ? String : reverseComplement)(exons.join(""));
      const steps = exons.flatMap((
        exon,
        i,
      ) => [`${exon.length}=`, i < 5 ? `${introns[i].length}N` : ""]);
      expected.push(`g${n} 101 ${(isMinus ? steps.reverse() : steps).join("")} ${"+-"[n % 2]}`);
    }
    using folder = new Folder({ "ref.fa": fasta(loci), "t.fa": fasta(transcripts) });
    for (
      const script of [
        "blast2bam map --spliced ref.fa t.fa",
        "blastn -query t.fa -subject ref.fa -outfmt 5 | blast2bam --policy mapper --spliced - ref.fa t.fa",
      ]
    ) {
      const { lines } = parseSam(await folder.shell(`${script} -F 0x100`));
      deepStrictEqual(columns(lines, "rname pos cigar XS"), expected, script);
    }
  });

  it("short exons and the short side of an origin get their lines", async () => {
    const plasmid = CHR.slice(0, 3000);
    using folder = new Folder({
      "ref.fa": fasta({ plasmid, locus: CHR.slice(5000, 12_000) }),
      "r.fa": fasta({
        origin: plasmid.slice(-90) + plasmid.slice(0, 710),
        cdna: CHR.slice(5100, 5145) + CHR.slice(9000, 9800),
      }),
    });
    const { lines } = parseSam(await folder.shell("blast2bam map ref.fa r.fa"));
    deepStrictEqual(columns(lines, "name flag"), [
      "origin 0",
      "origin 2048",
      "cdna 0",
      "cdna 2048",
    ]);
    strictEqual(columns(lines, "pos cigar")[1], "2911 90=710H");
  });

  it("--keep-hsps writes the CIGARs that the classic policy does", async () => {
    const reads = random.pairs({ chr: CHR }, { count: 50, length: 200, indels: 0.02 });
    using folder = new Folder({
      "ref.fa": fasta({ chr: CHR }),
      "r.fa": fasta(Object.fromEntries(reads.map(({ name, mates }) => [name, mates[0]]))),
    });
    const cigarsOf = async (options) =>
      columns(
        parseSam(await folder.shell(`blast2bam map --preset diverged ${options} ref.fa r.fa`))
          .primary,
        "pos cigar",
      );
    deepStrictEqual(await cigarsOf("--keep-hsps"), await cigarsOf("--policy classic"));
  });
});
