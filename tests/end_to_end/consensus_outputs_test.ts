/** The FASTA, the VCF and the summary table of `consensus`. */

import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { describe, it } from "node:test";
import { majorVariants } from "../../src/consensus/genome/variants.ts";
import { formatVcf } from "../../src/output/consensus/vcf.ts";
import { ampliconSample, VIRUS, virusWith } from "../support/amplicons.ts";
import { mapFiles } from "../support/mapping.ts";
import { Folder, needs } from "../support/programs.ts";
import { fasta, Random, reverseComplement } from "../support/random.ts";

const basesIn = (text) => text.replace(/^>.*|\n/gm, "");
const sequencesIn = (text) => text.split(/^>.*/m).slice(1).map(basesIn);
const rowsIn = (text) =>
  text.split("\n").filter((line) => line && !line.startsWith("##")).map((line) => line.split("\t"));

function summaryIn(text) {
  const [header, ...rows] = rowsIn(text);
  return rows.map((row) => {
    strictEqual(row.length, header.length);
    return Object.fromEntries(header.map((name, i) => [name, row[i]]));
  });
}

/** Exact reads of both strands that cover a sequence to its ends. */
function tiles(bases, step = 10) {
  const starts = Array.from({ length: (bases.length + 40) / step }, (_, i) => i * step - 100);
  return starts.map((start) => bases.slice(Math.max(0, start), start + 150))
    .map((read, i) => i % 2 ? reverseComplement(read) : read);
}

const OUTPUTS = "-t 1 --primers primers.bed -o c.fa --vcf c.vcf --summary c.tsv";

describe("the outputs of consensus", needs("blastn", "bcftools", "samtools"), () => {
  // Without their primers, the amplicons cover 43-498 and 643-1,098 of 1,150 bases.
  const genome = virusWith({ 148: "C", 988: "T" });
  const called = genome.slice(42, 498) + "N".repeat(144) + genome.slice(642, 1098);

  it("describe the planted changes and the failed amplicon", async () => {
    using folder = new Folder(ampliconSample());
    await folder.shell(`blast2bam consensus ${OUTPUTS} --sample s1 ref.gb r?.fq`);
    strictEqual(basesIn(folder.read("c.fa")), called);
    match(folder.read("c.fa"), /^>s1 reference=v identity=99.8% .* N=144 completeness=79.3%\n/);
    deepStrictEqual(
      await folder.shell(
        "bcftools query -f '[%SAMPLE] %POS %REF %ALT %FILTER %DP %AF %EFFECT\\n' c.vcf",
      ),
      "s1 148 T C PASS 20 1 one|missense|Y30H|\n" +
        "s1 179 C T minor 20 0.3 one|missense|A40V|\n" +
        "s1 988 C T PASS 20 1 three|stop_gained|Q50*|\n",
    );
    const [{ warnings, depth, ...row }] = summaryIn(folder.read("c.tsv"));
    deepStrictEqual(row, {
      sample: "s1",
      reference: "v",
      length: "1056",
      completeness: "79.3",
      N: "144",
      identity: "99.8",
      substitutions: "2",
      indels: "0",
      mixed_sites: "1",
      frameshifts: "0",
      premature_stops: "1",
      failed_amplicons: "1",
    });
    strictEqual(depth, (4 * 20 * 256 / 1056).toFixed(1));
    match(warnings, /only 79.3% complete/);
  });

  it("pad with N, and count no effects on a FASTA reference", async () => {
    using folder = new Folder(ampliconSample());
    await folder.shell(`blast2bam consensus ${OUTPUTS} --pad ref.fa r?.fq`);
    strictEqual(basesIn(folder.read("c.fa")), "N".repeat(42) + called + "N".repeat(52));
    const [{ sample, length, N, completeness, frameshifts, premature_stops }] = summaryIn(
      folder.read("c.tsv"),
    );
    deepStrictEqual(
      [sample, length, N, completeness, frameshifts, premature_stops],
      ["r1", "1150", "238", "79.3", "NA", "NA"],
    );
  });

  it("name each segment after the sample and its reference", async () => {
    const other = new Random(1).bases(700);
    using folder = new Folder(
      mapFiles({ HA: VIRUS, NA: other }, [VIRUS, other].flatMap((one) => tiles(one))),
    );
    const text = await folder.shell(
      "blast2bam consensus -t 1 --sample 'well A1' --summary c.tsv ref.fa r1.fq",
    );
    deepStrictEqual(text.match(/^>\S+ \S+/gm), [
      ">well_A1_HA reference=HA",
      ">well_A1_NA reference=NA",
    ]);
    deepStrictEqual(summaryIn(folder.read("c.tsv")).map(({ sample }) => sample), [
      "well A1",
      "well A1",
    ]);
  });

  const SEQUENCE_NAMES = {
    '=HYPERLINK("x",1)': "_HYPERLINK__x__1_",
    "@a,b<c>;d\\t": "@a_b_c_;d_t",
    "*Zürich 样": "_Zurich_%E6%A0%B7",
  };
  for (const [sample, name] of Object.entries(SEQUENCE_NAMES)) {
    it(`keep the sample name ${sample}, and gene names, as text`, async () => {
      const gene = "a;b=c,d|e %3B<i>";
      using folder = new Folder(ampliconSample({ genes: [gene, "two", "three"], scheme: "=1+1" }));
      folder.write("name", sample);
      const samples = await folder.shell(
        `blast2bam consensus ${OUTPUTS} --sample="$(cat name)" --bam c.bam ref.gb r?.fq
        bcftools query -l c.vcf`,
      );
      strictEqual(samples, `${sample}\n`);
      const effect = await folder.shell("bcftools query -i POS=148 -f '%EFFECT' c.vcf");
      deepStrictEqual(effect.trim().split("|").map(decodeURIComponent), [
        gene,
        "missense",
        "Y30H",
        "",
      ]);
      const [row] = summaryIn(folder.read("c.tsv"));
      strictEqual(row.sample.replace(/^'/, ""), sample);
      deepStrictEqual(Object.values(row).filter((cell) => /^[=+\-@"]/.test(cell)), []);
      strictEqual(folder.read("c.fa").split(" ")[0], `>${name}`);
      strictEqual(await folder.shell("samtools idxstats c.bam | cut -f1"), `${name}\n*\n`);
    });
  }
});

/**
 * A reference full of short repeats, and a sample of it: indels within the repeats, adjacent changes,
 * changes of the first and the last base, a stretch without reads, and a minor variant at 30%.
 */
function randomSample(random) {
  const blocks = Array.from({ length: 14 }, () => {
    const [unit, copies] = [random.bases(random.integer(1, 3)), random.integer(3, 6)];
    const [flank, repeat] = [random.bases(random.integer(50, 70)), unit.repeat(copies)];
    const alleles = () =>
      random.pick([
        unit.repeat(copies + random.integer(1, 2)),
        unit.repeat(copies - random.integer(1, 2)),
        random.mutate(repeat[0], 1) + repeat.slice(1 + unit.length),
        random.mutate(repeat, 0.3, 0.3),
        random.bases(random.integer(0, 9)),
        repeat,
      ]);
    const major = alleles();
    return [repeat, major, random.next() < 0.25 ? alleles() : major].map((one) => flank + one);
  });
  const [first, tail, last] = [random.bases(1), random.bases(60), random.bases(1)];
  const ends = [first, last].map((base) => random.mutate(base, 0.7));
  const [reference, major, minor] = [[first, last], ends, ends]
    .map(([left, right], i) => left + blocks.map((block) => block[i]).join("") + tail + right);
  const [gapStart, gapEnd] = [random.integer(330, 400), random.integer(-550, -450)];
  const readsOf = (bases, step) =>
    [bases.slice(0, gapStart), bases.slice(gapEnd)].flatMap((part) => tiles(part, step));
  return { reference, reads: [...readsOf(major, 3), ...readsOf(minor, 7)] };
}

/**
 * Checks that `bcftools norm` leaves c.vcf as it is, and returns ref.fa with its PASS records applied.
 * Unlike `norm`, `bcftools consensus` does not read IUPAC codes as N, so sed does that for it.
 */
async function checkAndApply(folder) {
  const applied = await folder.shell(
    `bcftools norm --check-ref e -f ref.fa -o normalized.vcf c.vcf
    bcftools view -Oz -o c.vcf.gz c.vcf; bcftools index c.vcf.gz
    sed '/^>/!s/[^acgt]/N/gi' ref.fa | bcftools consensus -i 'FILTER="PASS"' c.vcf.gz`,
  );
  deepStrictEqual(rowsIn(folder.read("normalized.vcf")), rowsIn(folder.read("c.vcf")));
  return sequencesIn(applied);
}

/** Dense changes of a short, repetitive sequence, which often touch each other and its ends. */
function denseChanges(random) {
  const letters = random.pick(["AC", "AAAC", "ACGT"]);
  const reference = random.bases(16, letters);
  const changes = [];
  let sample = "";
  for (let at = 0; at < reference.length;) {
    const length = random.next() < 0.3 ? random.integer(0, 3) : undefined;
    const from = reference.substr(at, length ?? 1);
    const to = length === undefined ? from : random.bases(random.integer(0, 3), letters);
    if (from !== to) {
      changes.push({ position: from ? at + 1 : at, from, to, depth: 9, share: 1, effects: [] });
    }
    sample += to;
    at += from.length;
  }
  return { reference, sample, changes };
}

describe("the VCF of consensus", needs("bcftools"), () => {
  it("has normalized records that apply, however dense the changes", async () => {
    const random = new Random(1);
    const cases = Array.from({ length: 300 }, () => denseChanges(random));
    const genomes = cases.map(({ reference, changes }, i) => ({
      reference: `${i}`,
      referenceLength: reference.length,
      detail: { variants: majorVariants(changes, reference) },
    }));
    using folder = new Folder({
      "ref.fa": fasta({ ...cases.map(({ reference }) => reference) }),
      "c.vcf": formatVcf(genomes, "s"),
    });
    deepStrictEqual(await checkAndApply(folder), cases.map(({ sample }) => sample));
  });

  it("applies to a reference with N, IUPAC codes and lower case", async () => {
    const reference = virusWith({ 100: "N", 200: "R", 300: "Y", 301: "N", 400: "KM" })
      .toLowerCase();
    using folder = new Folder(mapFiles({ v: reference }, tiles(VIRUS)));
    await folder.shell("blast2bam consensus -t 1 -o c.fa --vcf c.vcf ref.fa r1.fq");
    strictEqual((await checkAndApply(folder))[0].toUpperCase(), VIRUS);
  });

  for (let seed = 1; seed <= 2; seed++) {
    it(`is normalized, and gives the called bases again (${seed})`, async () => {
      const random = new Random(seed);
      const samples = Array.from({ length: 8 }, () => randomSample(random));
      using folder = new Folder({
        ...mapFiles({}, samples.flatMap(({ reads }) => reads)),
        "ref.fa": fasta({ ...samples.map(({ reference }) => reference) }),
      });
      await folder.shell(
        "blast2bam consensus -t 1 --pad --max-extension 0 -o c.fa --vcf c.vcf ref.fa r1.fq",
      );
      match(folder.read("c.vcf"), /\tminor\t/);
      const applied = await checkAndApply(folder);
      const called = sequencesIn(folder.read("c.fa"));
      const masked = applied.map((bases, i) =>
        bases.replace(/./g, (base, at) => called[i][at] === "N" ? "N" : base)
      );
      deepStrictEqual(masked, called);
    });
  }
});
