/** The warnings of `consensus`, on the sample as a whole and on each of its sequences. */

import { counted } from "../model/counted.ts";
import { type Genome, type Stretch, unknownBases } from "../model/genome.ts";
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

/** The warnings on the sample as a whole. */
export function sampleWarnings(sample: Sample, assembly: Assembly, minDepth: number): string[] {
  const { reviews, hasConverged } = assembly;
  if (sample.store.readCount === 0) {
    return ["there is no consensus, because the input has no reads"];
  }
  if (reviews.length === 0) {
    return [
      `there is no consensus, because no stretch of the reference has a depth of ${minDepth}. ` +
      "The sample may lack this virus, or the reference may be too distant",
    ];
  }
  const unfinished =
    `the consensus was still changing after ${MAX_ROUNDS} rounds; run again with it as the reference`;
  return [...hasConverged ? [] : [unfinished], ...primerWarnings(sample, assembly)];
}

/**
 * Warns if amplicon reads have no primers, or if the given primers do not fit the reads or the
 * genome.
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
export function genomeWarnings(genome: Genome, { structure, maxExtension }: Review): string[] {
  const { completeness, unknownReasons, junctions, unspannedRepeats, differences, reference } =
    genome;
  const warnings: string[] = [];
  if (completeness < MIN_COMPLETENESS) {
    warnings.push(
      `is only ${completeness}% complete: the rest of reference ${reference} has no called bases`,
    );
  }
  if (unknownReasons.length > 0) {
    const reasons = [...Map.groupBy(unknownReasons, ({ reason }) => reason)]
      .map(([reason, stretches]) =>
        `${reason}: ${stretches.reduce((sum, { start, end }) => sum + end - start + 1, 0)}`
      );
    warnings.push(
      `has ${unknownBases(genome)} N in ${counted(genome.unknownStretches.length, "run")} (${
        reasons.join(", ")
      })`,
    );
  }
  const unresolved = unknownReasons.filter(({ reason }) => reason === "unresolved");
  if (unresolved.length > 0) {
    warnings.push(
      `could not be assembled at ${
        listOf(unresolved.map(rangeOf))
      }; the number of N there is only an estimate`,
    );
  }
  if (junctions.length > 0) {
    const joins = junctions.map(({ from, to, isInverted, share }) =>
      `${from} to ${to}${isInverted ? " on the other strand" : ""} (${
        Math.round(100 * share)
      }% of the reads there)`
    );
    warnings.push(
      `lacks a junction that many reads have: ${
        listOf(joins)
      }. Such reads may come from a defective genome, a subgenomic RNA or a PCR artefact`,
    );
  }
  if (unspannedRepeats.length > 0) {
    warnings.push(
      `has a tandem repeat that no read or pair spans, so its copy number is not confirmed: ${
        listOf(unspannedRepeats.map(rangeOf))
      }`,
    );
  }
  if (structure.isAtLimit && !genome.detail.isCircle) {
    warnings.push(
      `was extended as far as allowed (${
        counted(maxExtension, "base")
      } past an end of the reference), but the reads go further, perhaps into host sequence; --max-extension changes the limit`,
    );
  }
  const deletions = differences.filter(({ from, to }) => from.length - to.length > MAX_INDEL)
    .map(({ position, from, to }) => `${from.length - to.length} bases at ${position}`);
  if (deletions.length > 0) {
    warnings.push(`has a long deletion relative to reference ${reference}: ${listOf(deletions)}`);
  }
  return warnings.map((warning) => `${genome.name} ${warning}`);
}

function rangeOf({ start, end }: Stretch): string {
  return start === end ? `${start}` : `${start}-${end}`;
}

function listOf(items: readonly string[]): string {
  const more = items.length > MAX_LISTED
    ? `, and ${items.length - MAX_LISTED} more (see --stats)`
    : "";
  return items.slice(0, MAX_LISTED).join(", ") + more;
}
