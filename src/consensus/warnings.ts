/**
 * The warnings of `consensus`, on the sample as a whole and on each of its sequences.
 *
 * A draft is the working sequence of one genome, and its review has the findings of the last round
 * of correction. A junction is a jump between two positions that many reads make but the consensus
 * does not. A scheme is a set of amplicon primers.
 */

import { counted } from "../model/util/counted.ts";
import { type Genome, type Stretch, unknownBases, type UnknownReason } from "../model/genome.ts";
import { MAX_INDEL } from "./alignment/aligner.ts";
import type { Assembly, Sample } from "./assemble_genomes.ts";
import { MAX_ROUNDS } from "./refinement.ts";
import type { Review } from "./review_draft.ts";

/** In percent. A common threshold for accepting a viral genome in surveillance. */
const MIN_COMPLETENESS = 90;
/**
 * A scheme fits if it explains most ends of amplicons. Some are always primer dimers or mispriming.
 */
const MAX_UNEXPLAINED_ENDS = 0.25;
/** A warning lists this many places, and refers to `--stats` for the rest. */
const MAX_LISTED = 5;

/** How a warning describes the bases that are N for each reason. */
const REASON_PHRASES: Readonly<Record<UnknownReason, string>> = {
  "low depth": "below the minimum depth",
  "primer only": "below the minimum depth",
  "low quality": "of low quality",
  "tie": "with equal support for two alleles",
  "strands disagree": "where the two strands disagree",
  "homopolymer length": "in homopolymers of uncertain length",
  "repeat": "in repeats whose copies may differ",
  "unresolved": "that could not be assembled",
};

/** The warnings on the sample as a whole. */
export function sampleWarnings(sample: Sample, assembly: Assembly, minDepth: number): string[] {
  const { reviews, hasConverged } = assembly;
  if (sample.store.readCount === 0) {
    return ["there is no consensus, because the input has no reads"];
  }
  if (reviews.length === 0) {
    return [
      `there is no consensus, because no stretch of the reference has a depth of at least ${minDepth} (--min-depth). ` +
      "The sample may lack this virus, or the reference may be too distant",
    ];
  }
  const unfinished =
    `the consensus was still changing after ${MAX_ROUNDS} rounds; run again with it as the reference`;
  return [...hasConverged ? [] : [unfinished], ...primerWarnings(sample, assembly)];
}

/**
 * Warns if amplicon reads have no primers, or if the given primers do not fit the reads or the
 * genome. They do not fit the genome if fewer than half have a site on it. `unexplainedShare` is
 * the fraction of amplicon ends that lie in no primer site.
 */
function primerWarnings({ primers }: Sample, { reviews, ampliconEnds }: Assembly): string[] {
  const drafts = reviews.map(({ draft }) => draft);
  const { isAmplicons, unexplainedShare } = ampliconEnds;
  const risk = "Untrimmed primers can hide mutations at their binding sites";
  if (primers.length === 0) {
    return isAmplicons
      ? [
        `the reads look like amplicons, but no primers were given. ${risk}; pass them with --primers`,
      ]
      : [];
  }
  const located =
    new Set(drafts.flatMap(({ primerSites }) => primerSites.map(({ primer }) => primer))).size;
  const advice =
    "check that --primers is the scheme and version of this run, and that a BED file has the coordinates of this reference";
  if (isAmplicons && unexplainedShare > MAX_UNEXPLAINED_ENDS) {
    return [
      `the primers do not fit the reads: ${
        Math.round(100 * unexplainedShare)
      }% of the amplicon ends lie in no primer. ${risk}; ${advice}`,
    ];
  }
  return 2 * located < primers.length
    ? [
      `only ${located} of ${
        counted(primers.length, "primer")
      } were found on the genome. ${risk}; ${advice}`,
    ]
    : [];
}

/** The warnings on one sequence. Each starts with its name. */
export function genomeWarnings(genome: Genome, review: Review): string[] {
  return [...unknownBaseWarnings(genome), ...structureWarnings(genome, review)]
    .map((warning) => `${genome.name} ${warning}`);
}

/** The warnings on what is N or missing. */
function unknownBaseWarnings(genome: Genome): string[] {
  const { completeness, unknownReasons, unknownStretches, reference } = genome;
  const warnings: string[] = [];
  if (completeness < MIN_COMPLETENESS) {
    warnings.push(
      `is only ${completeness}% complete: the rest of reference ${reference} has no called bases`,
    );
  }
  if (unknownReasons.length > 0) {
    const counts = [...Map.groupBy(unknownReasons, ({ reason }) => REASON_PHRASES[reason])]
      .map(([phrase, stretches]) =>
        `${stretches.reduce((sum, { start, end }) => sum + end - start + 1, 0)} ${phrase}`
      );
    const places = counted(unknownStretches.length, "place");
    warnings.push(
      `has ${unknownBases(genome)} N in ${places}: ${
        counts.join(", ")
      }. --report and --stats give the positions`,
    );
  }
  const unresolved = unknownReasons.filter(({ reason }) => reason === "unresolved");
  if (unresolved.length > 0) {
    warnings.push(
      `could not be assembled at consensus positions ${
        listOf(unresolved.map(rangeOf))
      }. They are ` +
        "filled with N, and their true length may differ; inspect the reads there with --bam",
    );
  }
  return warnings;
}

/**
 * The warnings on where the order or the length of the sequence is doubtful or surprising. A
 * deletion is long if it exceeds `MAX_INDEL`, the longest that one read's alignment can hold.
 */
function structureWarnings(genome: Genome, { structure, maxExtension }: Review): string[] {
  const { junctions, unspannedRepeats, differences, reference } = genome;
  const warnings: string[] = [];
  if (junctions.length > 0) {
    const joins = junctions.map(({ from, to, isInverted, share }) => {
      const strand = isInverted ? " on the opposite strand" : "";
      return `from ${from} to ${to}${strand} (${Math.round(100 * share)}% of the reads there)`;
    });
    warnings.push(
      `has reads that jump between consensus positions: ${listOf(joins)}. The bases in between ` +
        "are kept in place, as N where no reads cover them, because such reads may come from a " +
        "defective genome, a subgenomic RNA or a PCR artefact; inspect them with --bam",
    );
  }
  if (unspannedRepeats.length > 0) {
    warnings.push(
      `has a tandem repeat at consensus positions ${listOf(unspannedRepeats.map(rangeOf))} that ` +
        "no read or pair spans, so its copy number is not confirmed; longer reads would show it",
    );
  }
  if (structure.isAtLimit && !genome.detail.isCircle) {
    warnings.push(
      `was extended as far as allowed (${counted(maxExtension, "base")} past an end of the ` +
        "reference), but the reads go further, perhaps into host sequence; --max-extension " +
        "changes the limit",
    );
  }
  const deletions = differences.filter(({ from, to }) => from.length - to.length > MAX_INDEL)
    .map(({ position, from, to }) => `${from.length - to.length} bases at ${position}`);
  if (deletions.length > 0) {
    warnings.push(`has a long deletion relative to reference ${reference}: ${listOf(deletions)}`);
  }
  return warnings;
}

function rangeOf({ start, end }: Stretch): string {
  return start === end ? `${start}` : `${start}-${end}`;
}

/** Joins the first `MAX_LISTED` items for a warning, and says how many more there are. */
function listOf(items: readonly string[]): string {
  const more = items.length > MAX_LISTED
    ? `, and ${items.length - MAX_LISTED} more (see --stats)`
    : "";
  return items.slice(0, MAX_LISTED).join(", ") + more;
}
