/**
 * Turns the last review of a draft (a genome's working sequence, with its base calls) into a
 * `Genome`, from which all outputs derive.
 *
 * Three coordinate systems meet here: the draft's, the reference's, and that of the genome as
 * written to FASTA. Columns of the alignment of draft and reference convert between them.
 *
 * The panel is the set of reference sequences. An extension is sequence assembled beyond an end of
 * the reference. A junction is a jump between two positions that many reads make but the genome
 * does not. A minor allele is the second allele of a mixed site, and a share is a fraction of the
 * reads.
 */

import { annotateChanges } from "../../genes/annotate.ts";
import { decodeText } from "../../model/util/ascii.ts";
import type { Change } from "../../model/effect.ts";
import {
  type Amplicon,
  type Genome,
  type Junction,
  type Stretch,
  UNKNOWN_REASONS,
  type Variant,
} from "../../model/genome.ts";
import { N } from "../../model/sequence/nucleotides.ts";
import { sequenceNameOf } from "../../output/consensus/genome_fasta.ts";
import type { BaseCalls } from "../calling/call_bases.ts";
import type { MinorAllele } from "../calling/minor_alleles.ts";
import { statusOf } from "../calling/statuses.ts";
import type { Panel } from "../inputs.ts";
import { ampliconDepth, pairPrimers } from "../primers/amplicons.ts";
import type { Review } from "../review_draft.ts";
import { type Interval, runsWhere } from "../sequence.ts";
import { changesOf, type ColumnChange, identityOf, majorBase, unknownRanges } from "./changes.ts";
import { ABSENT, type Column, columnsOf } from "./columns.ts";
import { majorVariants, trimmedChange, variantOf } from "./variants.ts";

export interface DescribeOptions {
  /** The name of the sample, which then names the sequence. */
  readonly sample: string | undefined;
  /** Keep N out to the ends of the reference. */
  readonly pads: boolean;
  readonly minDepth: number;
}

/**
 * For amplicons without `--primers`, this many bases at the end of each extension are dropped as a
 * likely primer.
 */
const USUAL_PRIMER_BASES = 30;
/** Two junctions are the same if their ends differ by at most this many bases in all. */
const MAX_JUNCTION_SHIFT = 30;

/** Aligns a draft with its reference, and reports its calls and findings in final coordinates. */
export function describeGenome(
  review: Review,
  panel: Panel,
  options: DescribeOptions & { readonly hasUnknownPrimers: boolean },
): Genome {
  const { draft, structure } = review;
  const calls = review.calls();
  const referenceName = panel.table.names[draft.reference];
  const referenceBases = panel.bases(draft.reference);
  const { columns, isCircle } = columnsOf(
    draft,
    calls,
    referenceBases,
    review.maxExtension,
    options.hasUnknownPrimers ? USUAL_PRIMER_BASES : 0,
  );
  const written = writtenColumns(columns, options.pads);
  const bases = decodeText(Uint8Array.from(written, ({ letter }) => letter));
  const depths = Float32Array.from(written, ({ draft }) => calls.depths[draft] ?? 0);
  const positions = positionsInGenome(written, draft.bases.length);
  const stretchOf = ({ start, end }: Interval): Stretch => ({
    start: positions[start],
    end: positions[end - 1],
  });
  const isWritten = new Set(written.map((column) => column.draft));
  const minorAlleles = calls.minorAlleles.filter(({ start }) => isWritten.has(start));
  const known =
    columns.filter(({ reference, letter }) => reference !== ABSENT && letter !== N).length;
  const { variants, identity, ...compared } = compareWithReference(
    columns,
    minorAlleles,
    review,
    panel,
  );

  const suffix = panel.table.names.length > 1 ? `_${referenceName}` : "";
  return {
    name: options.sample === undefined ? referenceName : sequenceNameOf(options.sample) + suffix,
    reference: referenceName,
    referenceLength: referenceBases.length,
    length: bases.length,
    // Neither is rounded up to 100, which means every base.
    identity: identity < 100 ? Math.min(99.9, rounded(identity, 1)) : 100,
    // The percentage of the reference's positions that are not N, rounded down to one decimal.
    completeness: Math.floor(1000 * known / referenceBases.length) / 10,
    meanDepth: rounded(depths.reduce((sum, depth) => sum + depth, 0) / depths.length, 1),
    unknownStretches: runsWhere(bases.length, (i) => bases[i] === "N").map((
      { start, end },
    ) => [start + 1, end]),
    unknownReasons: unknownReasonsOf(written, calls),
    ...compared,
    mixedSites: minorAlleles.map(({ start, end, bases: minor, share }) => ({
      position: positions[start] - (start === end ? 1 : 0),
      major: decodeText(draft.bases, start, end),
      minor,
      minorShare: rounded(share, 3),
      depth: Math.round(calls.depths[start]),
    })).sort((a, b) => a.position - b.position),
    amplicons: ampliconsOf(review, stretchOf, options.minDepth),
    junctions: distinctJunctions(
      structure.junctions.map(({ from, to, share, ...rest }) => ({
        from: positions[Math.max(0, from - 1)],
        to: positions[Math.min(to, positions.length - 1)],
        ...rest,
        share: rounded(share, 3),
      })).filter((junction) => isJump(junction, bases.length)),
    ),
    // A tandem repeat that no read spans is reported only if both of its flanks are written and
    // over half of its bases are called.
    unspannedRepeats: review.unspannedRepeats()
      .filter(({ start, end }) =>
        isWritten.has(start - 1) && isWritten.has(end) &&
        2 * calls.letters.subarray(start, end).filter((letter) => letter !== N).length > end - start
      )
      .map(stretchOf),
    detail: {
      bases,
      isCircle,
      depths,
      primerSites: draft.primerSites.filter(({ start, end }) =>
        isWritten.has(start) || isWritten.has(end - 1)
      )
        .map((site) => ({ ...stretchOf(site), isReverse: site.isReverse })),
      variants,
    },
  };
}

/**
 * The columns that are written to FASTA: all but deletions and the runs of N at both ends. With
 * `pads`, those runs are kept as far as the ends of the reference.
 */
function writtenColumns(columns: readonly Column[], pads: boolean): Column[] {
  const present = columns.filter(({ letter }) => letter !== ABSENT);
  const isKept = ({ letter, reference }: Column): boolean =>
    letter !== N || pads && reference !== ABSENT;
  return present.slice(present.findIndex(isKept), present.findLastIndex(isKept) + 1);
}

/**
 * For each position of the draft, its position in the genome from 1, or that of the nearest one
 * written.
 */
function positionsInGenome(written: readonly Column[], draftLength: number): Int32Array {
  const positions = new Int32Array(draftLength);
  written.forEach(({ draft }, index) => draft !== ABSENT && (positions[draft] = index + 1));
  for (let i = 0; i < draftLength; i++) positions[i] ||= positions[i - 1] ?? 1;
  return positions;
}

/**
 * The amplicons with their depths. `stretchOf` converts from the draft to the written genome. An
 * amplicon has failed if its depth is below `minDepth`.
 */
function ampliconsOf(
  { draft, calls }: Review,
  stretchOf: (interval: Interval) => Stretch,
  minDepth: number,
): Amplicon[] {
  const amplicons = pairPrimers(draft.primerSites);
  return amplicons.map((amplicon) => {
    const depth = Math.round(ampliconDepth(amplicon, amplicons, calls().depths));
    return { name: amplicon.name, ...stretchOf(amplicon), depth, hasFailed: depth < minDepth };
  });
}

/**
 * The runs of N in the written genome, divided by their reasons, in order. Positions count from 1.
 * A position that the draft lacks counts as low depth.
 */
function unknownReasonsOf(
  written: readonly Column[],
  { statuses }: BaseCalls,
): Genome["unknownReasons"] {
  const statusAt = (index: number): number =>
    statuses[written[index].draft] ?? statusOf("low depth");
  return UNKNOWN_REASONS.flatMap((reason) => {
    const status = statusOf(reason);
    return runsWhere(written.length, (index) => statusAt(index) === status)
      .map(({ start, end }) => ({ start: start + 1, end, reason }));
  }).sort((a, b) => a.start - b.start);
}

/**
 * Removes duplicates, since the clipped reads on each side of a junction both report it. The one
 * with the most reads is kept.
 */
function distinctJunctions(junctions: Genome["junctions"]): Genome["junctions"] {
  const byReads = junctions.toSorted((a, b) => b.reads - a.reads);
  return byReads.filter((one, index) =>
    !byReads.slice(0, index).some(({ from, to }) =>
      Math.abs(from - one.from) + Math.abs(to - one.to) <= MAX_JUNCTION_SHIFT
    )
  );
}

/**
 * Whether a junction joins two distant places within a genome. Reads at its very ends go on into
 * what is shared by both ends, such as a barcode, and adjacent places are only a minor allele. An
 * inversion counts at any distance.
 */
function isJump({ from, to, isInverted }: Junction, length: number): boolean {
  const isAtEnd = (position: number): boolean =>
    Math.min(position, length - position) <= MAX_JUNCTION_SHIFT;
  return (isInverted || Math.abs(to - from) > MAX_JUNCTION_SHIFT) &&
    !(isAtEnd(from) && isAtEnd(to));
}

/**
 * The differences from the reference, their effects on genes, the identity, and the VCF records.
 */
function compareWithReference(
  columns: readonly Column[],
  minorAlleles: readonly MinorAllele[],
  { draft, calls }: Review,
  panel: Panel,
): Pick<Genome, "differences" | "genes" | "identity"> & { variants: Variant[] } {
  const { depths, shares } = calls();
  const reference = decodeText(panel.bases(draft.reference));
  const changes = changesOf(columns, draft.bases, reference);
  const annotation = annotateChanges(
    {
      bases: (start, end) => reference.slice(start - 1, end),
      length: reference.length,
      isCircular: panel.table.circles.has(draft.reference),
      features: panel.table.features.get(draft.reference) ?? [],
    },
    changes.map(({ position, from, to }) => ({ position, from, to })),
    unknownRanges(columns, reference.length),
  );
  /** A deletion has no base of its own, and takes the figures of the base after it. */
  const supportOf = (
    { firstColumn, endColumn }: ColumnChange,
  ): { depth: number; share: number } => {
    const position =
      columns.slice(firstColumn, endColumn + 1).find((column) => column.draft !== ABSENT)!.draft;
    return { depth: Math.round(depths[position]), share: shares[position] };
  };
  // VCF has no ambiguity codes, so `plain` is the reference with N in their place.
  const plain = reference.replace(/[^ACGT]/g, "N");
  const majors = annotation.changes.map((change, index) => ({
    ...change,
    from: change.from.replace(/[^ACGT]/g, "N"),
    ...supportOf(changes[index]),
  }));
  const columnOf = new Map(columns.map((column, index) => [column.draft, index]));
  const minors = minorAlleles.flatMap((allele) => {
    const change = minorChange(allele, columns, columnOf, draft.bases, plain);
    if (change === undefined || change.from === change.to) return [];
    const support = { depth: Math.round(depths[allele.start]), share: allele.share };
    return variantOf(
      { ...change, ...support, effects: annotation.effectsOfAllele(change) },
      plain,
      true,
    );
  });
  return {
    differences: annotation.changes,
    genes: annotation.genes,
    identity: identityOf(columns, changes),
    variants: [...majorVariants(majors, plain), ...minors].sort((a, b) => a.position - b.position),
  };
}

/**
 * Converts a minor allele from a change of the draft to one of the reference, for the VCF.
 * Undefined beyond the reference's ends. `columnOf` gives the column of each position of the draft.
 */
function minorChange(
  { start, end, bases }: MinorAllele,
  columns: readonly Column[],
  columnOf: ReadonlyMap<number, number>,
  draftBases: Uint8Array,
  reference: string,
): Change | undefined {
  const [first, last] = [columnOf.get(start - 1), columnOf.get(end)];
  if (first === undefined || last === undefined || last <= first) return;
  // Widen to columns that both sequences have, so that the allele includes any indel that it
  // touches.
  const isPaired = (column?: Column): boolean =>
    column === undefined || column.reference !== ABSENT && column.letter !== ABSENT;
  let [left, right] = [first, last];
  while (!isPaired(columns[left])) left--;
  while (!isPaired(columns[right])) right++;
  if (left < 0 || right >= columns.length) return;
  const textOf = (from: number, to: number): string =>
    columns.slice(from, to).map((column) => majorBase(column, draftBases)).join("");
  const allele = textOf(left + 1, first + 1) + bases + textOf(last, right);
  return trimmedChange(columns[left].reference + 1, columns[right].reference, allele, reference);
}

function rounded(value: number, digits: number): number {
  return Math.round(value * 10 ** digits) / 10 ** digits;
}
