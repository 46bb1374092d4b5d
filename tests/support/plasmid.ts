/** Sanger reads on an annotated plasmid, with a planted Y66H in a gene of the minus strand. */

import { codingSequence } from "./proteins.ts";
import { fasta, Random, reverseComplement } from "./random.ts";

export function plasmidFiles() {
  const random = new Random(9);
  const geneWith = ((head, tail) => (codon) => `ATG${head}${codon}${tail}TAA`)(
    codingSequence(random, 64),
    codingSequence(random, 173),
  );
  const [before, after] = [random.bases(600), random.bases(1680)];
  const [plasmid, clone] = ["TAC", "CAC"].map((codon) =>
    before + reverseComplement(geneWith(codon)) + after
  );
  const features = [
    ["source", "1..3000", 'organism="synthetic construct"'],
    ["promoter", "complement(1340..1600)", "label=<script>"],
    ["CDS", "complement(601..1320)", 'gene="EGFP"'],
    ["CDS", "1800..2660", 'gene="bla"'],
    ["rep_origin", "join(2800..3000,1..380)", "label=ori"],
  ].map(([key, location, qualifier]) =>
    `     ${key.padEnd(16)}${location}\n${" ".repeat(21)}/${qualifier}\n`
  );
  return {
    "plasmid.gb":
      `LOCUS       pGFP 3000 bp DNA circular SYN\nFEATURES             Location/Qualifiers\n${
        features.join("")
      }ORIGIN\n 1 ${plasmid}\n//\n`,
    "sanger.fa": fasta({
      forward: clone.slice(500, 1300) + random.mutate(clone.slice(1300, 1370), 0.15),
      reverse: reverseComplement(clone.slice(700, 1250)),
      lone: clone.slice(1900, 2200) + reverseComplement(clone[2200]) + clone.slice(2201, 2600),
      across: clone.slice(2700) + clone.slice(0, 450),
      failed: random.bases(400, "ACGTNN"),
    }),
  };
}
