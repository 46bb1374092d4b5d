/**
 * The differences of a sample from its references, as VCF 4.3.
 *
 * This is the output of `consensus --vcf`. A `Genome` is one consensus sequence of the sample, with
 * its quality metrics. A variant's `share` is its allele frequency. It is minor if it is a second
 * allele that is not in the consensus.
 */

import { type Effect, geneLabel } from "../../model/effect.ts";
import type { Genome, Variant } from "../../model/genome.ts";
import { VERSION } from "../../model/version.ts";

const DEFINITIONS = [
  '##FILTER=<ID=PASS,Description="The allele of the consensus">',
  '##FILTER=<ID=minor,Description="A second allele with at least 20% of the reads, which is not in the consensus">',
  '##INFO=<ID=DP,Number=1,Type=Integer,Description="Depth in fragments; overlapping mates count once">',
  '##INFO=<ID=AF,Number=A,Type=Float,Description="Fraction of the fragments that have the allele">',
  '##INFO=<ID=EFFECT,Number=.,Type=String,Description="Effect on each gene: gene|effect|protein change|reason">',
  '##FORMAT=<ID=GT,Number=1,Type=String,Description="Haploid genotype: 1 for the allele of the consensus, 0 for a minor allele">',
  '##FORMAT=<ID=DP,Number=1,Type=Integer,Description="Depth in fragments; overlapping mates count once">',
  '##FORMAT=<ID=AF,Number=A,Type=Float,Description="Fraction of the fragments that have the allele">',
];

/** The VCF of `consensus`: the header, and the variants of each genome against its reference. */
export function formatVcf(genomes: readonly Genome[], sample: string): string {
  return [
    "##fileformat=VCFv4.3",
    `##source=blast2bam ${VERSION}`,
    ...genomes.map(({ reference, referenceLength }) =>
      `##contig=<ID=${reference},length=${referenceLength}>`
    ),
    ...DEFINITIONS,
    `#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t${sample}`,
    ...genomes.flatMap(({ reference, detail }) =>
      detail.variants.map((variant) => formatRecord(reference, variant))
    ),
    "",
  ].join("\n");
}

/** One data line of the VCF, with the fields that `DEFINITIONS` declares. `sequence` is CHROM. */
function formatRecord(sequence: string, variant: Variant): string {
  const { position, reference, alternative, isMinor, depth, effects } = variant;
  const share = Number(variant.share.toFixed(3));
  const effect = effects.length > 0 ? `;EFFECT=${effects.map(formatEffect).join()}` : "";
  return [
    sequence,
    position,
    ".",
    reference,
    alternative,
    ".",
    isMinor ? "minor" : "PASS",
    `DP=${depth};AF=${share}${effect}`,
    "GT:DP:AF",
    `${isMinor ? 0 : 1}:${depth}:${share}`,
  ].join("\t");
}

/**
 * One item of the EFFECT field: what a variant does to one gene, as `gene|effect|change|reason`.
 * `kind` is a term such as "missense", and `residues` is the protein change, as in `Y66H`.
 */
function formatEffect(effect: Effect): string {
  const { kind, residues = "", reason = "" } = effect;
  return [geneLabel(effect), kind.replaceAll(" ", "_"), residues, reason].map(percentEncoded).join(
    "|",
  );
}

/**
 * Encodes the characters that separate fields in VCF, as its specification says, and spaces and
 * `|`.
 */
function percentEncoded(text: string): string {
  return text.replace(/[:;=%,|\s\p{Cc}]/gu, encodeURIComponent);
}
