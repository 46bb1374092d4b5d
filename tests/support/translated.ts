/** Genes and their relatives, for searches of amino acids. The programs' own tables say where each HSP belongs. */

import { codingSequence, diverged, translate } from "./proteins.ts";
import { fasta, Random, reverseComplement } from "./random.ts";
import { operationsOf, parseSam } from "./sam.ts";

export const random = new Random(5);
export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

/** Two genes, and relatives of them that lack two residues and have one more. */
export const CDS = { g1: codingSequence(random, 130), g2: codingSequence(random, 110) };
export const KIN = mapValues(CDS, (bases) => {
  const kin = diverged(random, bases, 0.12);
  return kin.slice(0, 120) + kin.slice(126, 240) + "TGG" + kin.slice(240);
});
export const GENOME = {
  chr: random.bases(100) + CDS.g1 + random.bases(201) + reverseComplement(CDS.g2) +
    random.bases(50),
};
export const READS = {
  fore: random.bases(7) + KIN.g1 + random.bases(9),
  back: random.bases(5) + reverseComplement(KIN.g2) + random.bases(3),
  none: random.bases(90),
};
export const PROTEINS = { k1: KIN.g1, k2: KIN.g2, none: codingSequence(random, 30) };
export const withStops = (sequences) => mapValues(sequences, (bases) => `${bases}TAA`);

/** For each program: its query and its subject, as bases and as the file that is searched. */
export const SEARCHES = {
  blastx: [READS, "reads.fa", withStops(CDS), "genes.faa"],
  tblastn: [withStops(PROTEINS), "kin.faa", GENOME, "genome.fa"],
  tblastx: [READS, "reads.fa", GENOME, "genome.fa"],
  blastp: [withStops(PROTEINS), "kin.faa", withStops(CDS), "genes.faa"],
};
export const basesOf = (file) => file.replace(".faa", ".fa");
export const FILES = {
  "reads.fa": fasta(READS),
  "genome.fa": fasta(GENOME),
  "genes.faa": fasta(mapValues(CDS, translate)),
  "genes.fa": fasta(withStops(CDS)),
  "kin.faa": fasta(mapValues(PROTEINS, translate)),
  "kin.fa": fasta(withStops(PROTEINS)),
};

export const PLACES = "qseqid sseqid qstart qend sstart send";

/** Name, strand, reference, and the ends on both, in bases, of each row of `PLACES`. */
export function placesInTable(table, query, subject) {
  const inBases = (from, to, file) =>
    file.endsWith(".faa") ? [3 * from - 2, 3 * to] : [Math.min(from, to), Math.max(from, to)];
  return table.trim().split("\n").map((row) => {
    const [name, rname, ...ends] = row.split("\t");
    const [qstart, qend, sstart, send] = ends.map(Number);
    const isReverse = qstart > qend !== sstart > send;
    return [name, isReverse, rname, inBases(qstart, qend, query), inBases(sstart, send, subject)]
      .join();
  }).sort();
}

export function placesInSam(sam) {
  return parseSam(sam).lines.filter(({ flag }) => !(flag & 4)).map(
    ({ name, flag, rname, pos, cigar }) => {
      const operations = operationsOf(cigar);
      const sum = (codes) =>
        operations.reduce((total, [n, code]) => total + n * codes.includes(code), 0);
      const [clip, code] = operations.at(flag & 16 ? -1 : 0);
      const before = "SH".includes(code) ? clip : 0;
      return [
        name,
        (flag & 16) > 0,
        rname,
        before + 1,
        before + sum("MI=X"),
        pos,
        pos + sum("MDN=X") - 1,
      ].join();
    },
  ).sort();
}
