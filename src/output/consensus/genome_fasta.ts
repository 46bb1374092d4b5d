/**
 * The FASTA output of `consensus`. A `Genome` is one consensus sequence of the sample, with its
 * quality metrics.
 */

import { type Genome, unknownBases } from "../../model/genome.ts";

const LINE_WIDTH = 60;

/**
 * A FASTA record whose description gives the genome's main figures. `N` is its number of unknown
 * bases, and `completeness` is the percentage of the reference's positions at which it is known.
 */
export function formatGenome(genome: Genome): string {
  const { name, reference, identity, meanDepth, completeness, detail } = genome;
  const description = [
    ...name === reference ? [] : [`reference=${reference}`],
    `identity=${identity}%`,
    `depth=${meanDepth}`,
    `N=${unknownBases(genome)}`,
    `completeness=${completeness}%`,
  ];
  const lines = detail.bases.match(new RegExp(`.{1,${LINE_WIDTH}}`, "g"))!;
  return `>${name} ${description.join(" ")}\n${lines.join("\n")}\n`;
}

/**
 * A sample's name as a sequence name that SAM and VCF allow (SAMv1, section 1.2.1). Accents are
 * dropped, and forbidden ASCII characters become `_`. Other characters are percent-encoded, so that
 * names in another script stay distinct.
 */
export function sequenceNameOf(sample: string): string {
  return sample.normalize("NFD").replace(/(?<=[a-z])\p{M}+/giu, "").normalize()
    .replace(/\s+|^[*=]|[\\,"'`()[\]{}<>]/g, "_")
    .replace(/[^!-~]+/g, (text) => encodeURIComponent(text.toWellFormed()));
}
