/**
 * Seeded sequencing libraries, and `consensus` on them without starting a process.
 *
 * A fragment is a string of bases. A template is one read or an array of two mates, and a read is a
 * string, which gets high qualities, or `{ bases, qualities }`.
 */

import { ok, strictEqual } from "node:assert/strict";
import { consensusSources } from "../../src/consensus/consensus_sources.ts";
import { chunkSource } from "../../src/io/source.ts";
import { Run } from "../../src/pipeline/run.ts";
import { openScratchFile } from "../../src/system/scratch_file.ts";
import { fasta, Random, reverseComplement } from "./random.ts";
import { chunked } from "./sam.ts";

/** What reads 1 and 2 of a TruSeq library run into after a short fragment. */
export const TRUSEQ_ADAPTERS = [
  "AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC",
  "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT",
];
/** The ligation adapter of Oxford Nanopore, and the flanks of a native barcode. */
const NANOPORE = { before: "AATGTACTTCGTTCAGTTACGTATTGCT" + "AAGGTTAA", after: "CAGCACCT" };
export const PRIMER_LENGTH = 24;

/** The seeds of a test. `SEEDS=10` in the environment runs it with seeds 1 to 10. */
export const SEEDS = Array.from({ length: Number(Deno.env.get("SEEDS") ?? 3) }, (_, i) => i + 1);

/** Runs `test` with a generator for each seed. A failure names its seed. */
export function withSeeds(test) {
  return async () => {
    const failures = [];
    for (const seed of SEEDS) {
      try {
        await test(new Random(seed));
      } catch (error) {
        failures.push(new Error(`seed ${seed}: ${error.message}`, { cause: error }));
      }
    }
    if (failures.length > 0) {
      throw new Error(failures.map(({ message }) => message).join("\n"), failures[0]);
    }
  };
}

export function copies(count, items) {
  return Array(count).fill(items).flat();
}

export function shuffled(random, items) {
  return items.map((item) => [random.next(), item]).sort(([a], [b]) => a - b).map(([, one]) => one);
}

export function eitherStrand(random, bases) {
  return random.next() < 0.5 ? bases : reverseComplement(bases);
}

/** `bases` with the complement at each of the positions, which count from 0. */
export function substituted(bases, ...positions) {
  return [...bases].map((base, i) => positions.includes(i) ? reverseComplement(base) : base).join(
    "",
  );
}

/** Fragments that give pairs of 150 bases this depth. They are cut at the ends, so these are covered. */
export function shotgunFragments(random, genome, depth = 30, { size = 350, spread = 90 } = {}) {
  const shortest = 60;
  return Array.from({ length: Math.round(depth * (genome.length + size) / 300) }, () => {
    const length = Math.max(shortest, size + random.integer(-spread, spread));
    const start = random.integer(shortest - length, genome.length - shortest);
    return genome.slice(Math.max(0, start), start + length);
  });
}

/** Illumina pairs, in random order and from either strand. Reads run through into `adapters`. */
export function illuminaPairs(random, fragments, options = {}) {
  const { length = 150, errors = 0.002, adapters = TRUSEQ_ADAPTERS } = options;
  return shuffled(random, fragments).map((fragment) => {
    const strand = eitherStrand(random, fragment);
    return [strand, reverseComplement(strand)].map((bases, mate) => {
      // Past the adapter, a two-colour instrument sees no signal, and calls G.
      const tail = adapters ? adapters[mate] + "G".repeat(length) : "";
      return random.mutate((bases + tail).slice(0, length), errors);
    });
  });
}

export function shotgunPairs(random, genome, depth = 30, options = {}) {
  return illuminaPairs(random, shotgunFragments(random, genome, depth, options), options);
}

/** A read of quality 20 with this rate of errors, of which 40% are substitutions. */
export function noisyRead(random, bases, errors = 0.04) {
  const read = random.mutate(bases, 0.4 * errors, 0.6 * errors);
  return { bases: read, qualities: "5".repeat(read.length) };
}

/** Nanopore reads of whole fragments. With `barcoded`, both ends have part of an adapter and a barcode. */
export function nanoporeReads(random, fragments, { errors = 0.04, barcoded = false } = {}) {
  const adapter = NANOPORE.before + random.bases(24) + NANOPORE.after;
  const end = (lost) => barcoded ? adapter.slice(lost) : "";
  return shuffled(random, fragments).map((fragment) => {
    const [head, tail] = [end(random.integer(0, 11)), end(random.integer(12, 35))];
    return noisyRead(
      random,
      head + eitherStrand(random, fragment) + reverseComplement(tail),
      errors,
    );
  });
}

/** Ligates one or two other fragments, on either strand, to this share of the fragments. */
export function withChimeras(random, fragments, share) {
  const other = () => eitherStrand(random, random.pick(fragments));
  return fragments.map((fragment) =>
    random.next() < share ? fragment + other() + (random.next() < 1 / 3 ? other() : "") : fragment
  );
}

/** A fragment that goes on as the reverse complement of its own end, but for a loop. */
export function foldedBack(fragment, length, loop = 12) {
  return fragment + reverseComplement(fragment.slice(-loop - length, -loop));
}

/**
 * Tiled amplicons designed on `reference`: `{ name, start, end, left, right }`, where `left` and
 * `right` are the primers from 5' to 3', and the positions are those of a BED file.
 */
export function tiledScheme(reference, { size = 250, step = 180, first = 0 } = {}) {
  const count = Math.floor((reference.length - first - size) / step) + 1;
  return Array.from({ length: count }, (_, i) => {
    const [start, end] = [first + i * step, first + i * step + size];
    const left = reference.slice(start, start + PRIMER_LENGTH);
    const right = reverseComplement(reference.slice(end - PRIMER_LENGTH, end));
    return { name: `amp_${i + 1}`, start, end, left, right };
  });
}

/** The PCR products of a genome with the scheme's coordinates. `depth` is a number or a function of the index. */
export function ampliconFragments(scheme, genome, depth) {
  return scheme.flatMap(({ start, end, left, right }, i) => {
    const insert = genome.slice(start + left.length, end - right.length);
    const count = typeof depth === "number" ? depth : depth(i);
    return copies(count, [left + insert + reverseComplement(right)]);
  });
}

/**
 * A sample of seven amplicons with mutations, at `sites`, under the left primers of three. Those
 * three are deep and have the primer's base, and their shallow neighbours have the sample's.
 */
export function sampleWithMutatedPrimerSites(random, { size = 250, step = 180 } = {}) {
  const reference = random.bases(6 * step + size);
  const scheme = tiledScheme(reference, { size, step });
  const sites = [1, 3, 5].map((i) => scheme[i].start + 14);
  const genome = substituted(reference, ...sites);
  const fragments = ampliconFragments(scheme, genome, (i) => i % 2 ? 90 : 20);
  return { reference, genome, scheme, sites, fragments };
}

export function primerFasta(scheme) {
  return scheme.map(({ name, left, right }) => `>${name}_LEFT\n${left}\n>${name}_RIGHT\n${right}\n`)
    .join("");
}

/** The text of one FASTQ file, or of two for pairs. */
export function fastqFiles(templates) {
  const rows = templates.map((template) => [template].flat());
  return Array.from({ length: rows[0]?.length ?? 1 }, (_, mate) =>
    rows.map((reads, i) => {
      const { bases = reads[mate], qualities = "I".repeat(bases.length) } = reads[mate];
      return `@r${i}\n${bases}\n+\n${qualities}\n`;
    }).join(""));
}

/**
 * Runs `consensus` on one thread. `reference` is sequences by name, or the text of a file. The
 * options are `primers`, the text or bytes of a file, and those of `ConsensusOptions`.
 * Returns `sequences` by name, the `genomes`, the `warnings`, and those as lines of text in `said`.
 */
export async function consensusOf(reference, templates, { primers, ...options } = {}) {
  const source = (name, content) => chunkSource(name, chunked(content));
  using run = new Run({ policy: "mapper", openScratch: () => openScratchFile(undefined) });
  const { consensus: { genomes } } = await consensusSources(
    {
      reference: source("ref.fa", typeof reference === "string" ? reference : fasta(reference)),
      reads: fastqFiles(templates).map((text, mate) => source(`r${mate + 1}.fq`, text)),
      primers: primers === undefined ? undefined : source("primers", primers),
    },
    { fasta: async () => {} },
    { minDepth: 3, pads: false, label: "sample", threads: 1, ...options },
    run,
  );
  const sequences = Object.fromEntries(genomes.map(({ name, detail }) => [name, detail.bases]));
  const warnings = [...run.warnings];
  return { sequences, genomes, warnings, said: warnings.join("\n") };
}

/** Asserts that `called` is `truth`, but for at most `unknown` N and `slack` bases missing at each end. */
export function assertAgrees(called, truth, { slack = 0, unknown = 0 } = {}) {
  ok(called, "there is no sequence");
  const mismatchesAt = (offset) =>
    [...called].flatMap((base, i) => base === "N" || base === truth[offset + i] ? [] : i + 1);
  const [best] = Array.from({ length: slack + 1 }, (_, offset) => [offset, mismatchesAt(offset)])
    .sort(([, a], [, b]) => a.length - b.length);
  const [offset, wrong] = best;
  const lengths = `${called.length} bases for ${truth.length}`;
  strictEqual(wrong.length, 0, `${wrong.length} wrong bases from position ${wrong[0]}; ${lengths}`);
  ok(truth.length - offset - called.length <= slack, lengths);
  const count = called.split("N").length - 1;
  ok(count <= unknown, `${count} N from position ${called.indexOf("N") + 1}`);
}

/**
 * Asserts that `called` has the length of `truth`, its bases within the `covered` ranges, and N
 * elsewhere. Within `margin` of the end of a range, N is accepted too.
 */
export function assertOnlyCovered(called, truth, covered, margin) {
  assertAgrees(called, truth, { unknown: Infinity });
  const isCovered = (i, inset) =>
    covered.some(([start, end]) => i >= start + inset && i < end - inset);
  const misplaced = [...called].flatMap((base, i) =>
    (base === "N" ? isCovered(i, margin) : !isCovered(i, 0)) ? `${base}${i + 1}` : []
  );
  strictEqual(misplaced.join(" "), "");
}

export function assertNear(actual, expected, tolerance) {
  ok(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not within ${tolerance} of ${expected}`,
  );
}
