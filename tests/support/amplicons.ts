/** A tiled amplicon scheme on a generated virus, and reads of samples of it. */

import { genbank, openReadingFrame } from "./genes.ts";
import { mapFiles } from "./mapping.ts";
import { fasta, Random, reverseComplement } from "./random.ts";

export const PRIMER_LENGTH = 22;
/** Amplicons of 300 bases that overlap by 100, 0-based and half-open. */
export const AMPLICONS = [0, 1, 2, 3, 4].map((i) => [20 + 200 * i, 320 + 200 * i]);

const random = new Random(29);
/** Its genes are at 61-360, 481-780 and 841-1,080. */
export const VIRUS = random.bases(60) + openReadingFrame(random, 100, { 30: "TAC", 40: "GCT" }) +
  random.bases(120) + openReadingFrame(random, 100) + random.bases(60) +
  openReadingFrame(random, 80, { 50: "CAA" }) + random.bases(70);

/** The reference as FASTA and GenBank, and the scheme as BED. */
export function schemeFiles({ genes = ["one", "two", "three"], scheme = "amp" } = {}) {
  const locations = ["61..360", "481..780", "841..1080"];
  return {
    "ref.fa": fasta({ v: VIRUS }),
    "ref.gb": genbank(VIRUS, genes.map((name, i) => ["CDS", locations[i], `/gene="${name}"`])),
    "primers.bed": AMPLICONS.map(([start, end], i) =>
      `v\t${start}\t${start + PRIMER_LENGTH}\t${scheme}_${i + 1}_LEFT\t1\t+\n` +
      `v\t${end - PRIMER_LENGTH}\t${end}\t${scheme}_${i + 1}_RIGHT\t1\t-\n`
    ).join(""),
  };
}

/** The virus with substitutions, given as new bases by 1-based position. */
export function virusWith(changes) {
  return [...VIRUS].map((base, i) => changes[i + 1] ?? base).join("");
}

/** `counts[i]` pairs of amplicon i. Their primers have the reference's bases, as real ones do. */
export function ampliconPairs(genome, counts, readLength = 210) {
  return AMPLICONS.flatMap(([start, end], i) => {
    const [from, to] = [start + PRIMER_LENGTH, end - PRIMER_LENGTH];
    const product = VIRUS.slice(start, from) + genome.slice(from, to) + VIRUS.slice(to, end);
    const mates = [product, reverseComplement(product)].map((bases) => bases.slice(0, readLength));
    return Array.from({ length: counts[i] }, (_, copy) => copy % 2 ? mates.toReversed() : mates);
  });
}

/**
 * The files of a run whose third amplicon has failed, and whose others have 20 pairs. The sample has
 * Y30H in the first gene, Q50* in the third, and A40V in the first at 30%.
 */
export function ampliconSample(names) {
  const changes = { 148: "C", 988: "T" };
  const pairs = [
    ...ampliconPairs(virusWith(changes), [14, 20, 0, 20, 20]),
    ...ampliconPairs(virusWith({ ...changes, 179: "T" }), [6, 0, 0, 0, 0]),
  ];
  return { ...mapFiles({}, pairs), ...schemeFiles(names) };
}
