/**
 * Counts reads, records and dropped alignments, for the summary and the closing warnings.
 *
 * A template is a single read or a pair of mates. An HSP is one local alignment as the search
 * reported it. A hit is an alignment of a read to the reference, with its CIGAR. A decision is the
 * choice of records for one template, with counts of what was dropped. A lost HSP is a significant
 * one that was dropped as too short, although no other covers its bases. A rescued read was aligned
 * by searching near its mate. A tier is one search stage of `map`; later tiers are more sensitive,
 * and get only the reads that are still in doubt.
 */

import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Decision } from "../engine/policies/policy.ts";
import { counted } from "../model/util/counted.ts";
import type { Hit } from "../model/sam/hit.ts";
import type { InsertSize } from "../model/insert_size.ts";
import { isPrimary, type SamRecord } from "../model/sam/sam_record.ts";
import type { Summary } from "../model/summary.ts";
import { MAX_COUNTED_LENGTH } from "../output/statistics.ts";

/** A warning is issued if more than this fraction of pairs exceeds the maximum template length. */
const MAX_DROPPED_FRACTION = 0.05;
/** BLAST's default limits on the number of subjects: for pairwise text, and for other formats. */
const SUBJECT_LIMITS = [250, 500];

/** Whether a read hits exactly as many subjects as a default limit, so that some may be missing. */
function reachesSubjectLimit(hits: readonly Hit[]): boolean {
  return hits.length >= SUBJECT_LIMITS[0] &&
    SUBJECT_LIMITS.includes(new Set(hits.map((hit) => hit.reference)).size);
}

/** Counts by name, which may be nested. */
type Numbers = { [name: string]: number | Numbers };

export type Counts =
  & Record<
    "reads" | "pairs" | "mapped" | "rescued" | "lines" | "lostHsps" | "readsAtSubjectLimit",
    number
  >
  & {
    dropped: Record<keyof Summary["dropped"], number>;
    /** The reads mapped by each search tier. */
    tiers: Record<string, number>;
    /** How many pairs of each template length were dropped. */
    droppedLengths: Record<number, number>;
  };

function noCounts(): Counts {
  return {
    reads: 0,
    pairs: 0,
    mapped: 0,
    rescued: 0,
    lines: 0,
    lostHsps: 0,
    readsAtSubjectLimit: 0,
    dropped: {
      shortHsps: 0,
      distantCombinations: 0,
      distantPairs: 0,
      surplusSecondaries: 0,
      filteredLines: 0,
    },
    tiers: {},
    droppedLengths: {},
  };
}

/** Adds each count of `more` to the same count of `sum`. */
function addUp(sum: Numbers, more: Numbers): void {
  for (const [name, value] of Object.entries(more)) {
    if (typeof value === "number") sum[name] = (sum[name] as number ?? 0) + value;
    else addUp(sum[name] as Numbers, value);
  }
}

/** Accumulates the counts of a run. */
export class Tally {
  readonly counts: Counts = noCounts();

  /** Adds the counts of another thread. */
  add(counts: Counts): void {
    addUp(this.counts, counts);
  }

  /**
   * Counts a template's reads, and the alignments that the policy dropped for it. A continued
   * template repeats an earlier name, so its reads are already counted.
   */
  addTemplate(template: MatchedTemplate, decision: Decision): void {
    const { counts } = this;
    const { dropped, droppedLengths } = counts;
    if (!template.isContinued) counts.reads += template.reads.length;
    if (template.reads.length === 2) counts.pairs++;
    counts.lostHsps += template.lost;
    for (const { hits } of template.reads) {
      if (reachesSubjectLimit(hits)) counts.readsAtSubjectLimit++;
    }
    dropped.shortHsps += template.tooShort;
    dropped.distantCombinations += decision.distantCombinations;
    dropped.surplusSecondaries += decision.surplusSecondaries;
    if (decision.droppedLength === undefined) return;
    dropped.distantPairs++;
    const length = Math.min(decision.droppedLength, MAX_COUNTED_LENGTH);
    droppedLengths[length] = (droppedLengths[length] ?? 0) + 1;
  }

  /**
   * Counts a record. `isWritten` is false if an output filter removed it. A mapped primary record
   * also counts its read as mapped, even if filtered, and credits it to mate rescue or else to
   * `tier`.
   */
  addRecord(
    { hit, flag, isRescued }: SamRecord,
    tier: string | undefined,
    isWritten: boolean,
  ): void {
    const { counts } = this;
    if (isWritten) counts.lines++;
    else counts.dropped.filteredLines++;
    if (hit === undefined || !isPrimary(flag)) return;
    counts.mapped++;
    if (isRescued) counts.rescued++;
    else if (tier !== undefined) counts.tiers[tier] = (counts.tiers[tier] ?? 0) + 1;
  }

  /** Warnings about alignments that were dropped or may be missing. */
  *warnings(policy: "classic" | "mapper"): Generator<string> {
    const { lostHsps, readsAtSubjectLimit } = this.counts;
    const distantPairs = this.#distantPairsWarning();
    if (distantPairs) yield distantPairs;
    if (lostHsps > 0) {
      yield (
        `the minimum length dropped ${counted(lostHsps, "significant HSP")} that covered ` +
        "otherwise unaligned bases, such as primers, short exons or the end of a read across " +
        "an origin; to keep them, use -W 1"
      );
    }
    if (readsAtSubjectLimit > 0 && policy === "classic") {
      yield (
        `for ${counted(readsAtSubjectLimit, "read")} the search reached its limit on the ` +
        "number of subjects, so the best one may be missing; raise -max_target_seqs, or use " +
        "--policy mapper, which also searches near the mate and gives ties a low MAPQ"
      );
    }
  }

  /**
   * If many pairs exceeded the maximum template length, suggests a limit from their median length.
   * The limit is twice the median, or 0 (no limit) if the median is at `MAX_COUNTED_LENGTH`, the
   * cap on recorded lengths.
   */
  #distantPairsWarning(): string | undefined {
    const { pairs, dropped: { distantPairs: count }, droppedLengths } = this.counts;
    if (count <= MAX_DROPPED_FRACTION * pairs) return;
    let below = 0;
    const median = Number(
      Object.entries(droppedLengths).find(([, some]) => 2 * (below += some) >= count)![0],
    );
    const isCapped = median === MAX_COUNTED_LENGTH;
    return `${count} of ${pairs} pairs (${(100 * count / pairs).toFixed(1)}%) were ` +
      `dropped because their mates are too far apart: their typical insert size is ` +
      `${isCapped ? "over " : ""}${median}. To keep them, use --max-tlen ` +
      `${isCapped ? 0 : 2 * median} or --policy mapper`;
  }

  /** The totals of the run, which the command prints and the library returns. */
  summary(insertSize: InsertSize | undefined, warnings: Iterable<string>): Summary {
    const { reads, pairs, mapped, rescued, lines, dropped } = this.counts;
    return { reads, pairs, mapped, rescued, lines, insertSize, dropped, warnings: [...warnings] };
  }
}
