import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Decision } from "../engine/policies/policy.ts";
import { counted } from "../model/counted.ts";
import type { Hit } from "../model/hit.ts";
import type { InsertSize } from "../model/insert_size.ts";
import { type SamRecord, SECONDARY, SUPPLEMENTARY } from "../model/sam_record.ts";
import type { Summary } from "../model/summary.ts";
import { MAX_COUNTED_LENGTH } from "../output/statistics.ts";

const MAX_QUIET_SHARE = 0.05;
/** How many subjects BLAST reports unless told otherwise: in pairwise text, and in other formats. */
const SUBJECT_LIMITS = [250, 500];

function isCutShort(hits: readonly Hit[]): boolean {
  return hits.length >= SUBJECT_LIMITS[0] &&
    SUBJECT_LIMITS.includes(new Set(hits.map((hit) => hit.reference)).size);
}

/** Adds up the summary as templates are placed. */
export class Tally {
  reads = 0;
  #pairs = 0;
  #mapped = 0;
  #rescued = 0;
  #lines = 0;
  #lostHsps = 0;
  #cutReads = 0;
  readonly #dropped = {
    shortHsps: 0,
    distantCombinations: 0,
    distantPairs: 0,
    surplusSecondaries: 0,
    filteredLines: 0,
  };
  readonly #droppedLengths = new Float64Array(MAX_COUNTED_LENGTH + 1);

  addTemplate(template: MatchedTemplate, decision: Decision): void {
    const dropped = this.#dropped;
    if (!template.isContinued) this.reads += template.reads.length;
    if (template.reads.length === 2) this.#pairs++;
    this.#lostHsps += template.lost;
    for (const { hits } of template.reads) if (isCutShort(hits)) this.#cutReads++;
    dropped.shortHsps += template.tooShort;
    dropped.distantCombinations += decision.distantCombinations;
    dropped.surplusSecondaries += decision.surplusSecondaries;
    if (decision.droppedLength === undefined) return;
    dropped.distantPairs++;
    this.#droppedLengths[Math.min(decision.droppedLength, MAX_COUNTED_LENGTH)]++;
  }

  addRecord({ hit, flag, isRescued }: SamRecord, isWritten: boolean): void {
    if (isWritten) this.#lines++;
    else this.#dropped.filteredLines++;
    if (hit === undefined || flag & (SECONDARY | SUPPLEMENTARY)) return;
    this.#mapped++;
    if (isRescued) this.#rescued++;
  }

  /** What to tell the user of what was lost on the way. */
  *warnings(policy: "classic" | "mapper"): Generator<string> {
    const distantPairs = this.#distantPairsWarning();
    if (distantPairs) yield distantPairs;
    if (this.#lostHsps > 0) {
      yield `the minimum length dropped ${counted(this.#lostHsps, "significant HSP")} on bases ` +
        "that no other covers, as of primers, short exons or an origin; to keep them, pass -W 1";
    }
    if (this.#cutReads > 0 && policy === "classic") {
      yield `for ${counted(this.#cutReads, "read")} the search stopped at its limit of subjects, ` +
        "so the true one may be missing; raise -max_target_seqs, or pass --policy mapper, which " +
        "looks beside the mate and gives ties a low MAPQ";
    }
  }

  #distantPairsWarning(): string | undefined {
    const count = this.#dropped.distantPairs;
    if (count <= MAX_QUIET_SHARE * this.#pairs) return;
    let below = 0;
    const median = this.#droppedLengths.findIndex((pairs) => 2 * (below += pairs) >= count);
    const isCapped = median === MAX_COUNTED_LENGTH;
    return `${count} of ${this.#pairs} pairs (${(100 * count / this.#pairs).toFixed(1)}%) were ` +
      `dropped because their mates lie too far apart: their typical insert size is ` +
      `${isCapped ? "over " : ""}${median}. To keep them, pass --max-tlen ` +
      `${isCapped ? 0 : 2 * median} or --policy mapper`;
  }

  summary(insertSize: InsertSize | undefined, warnings: Iterable<string>): Summary {
    return {
      reads: this.reads,
      pairs: this.#pairs,
      mapped: this.#mapped,
      rescued: this.#rescued,
      lines: this.#lines,
      insertSize,
      dropped: this.#dropped,
      warnings: [...warnings],
    };
  }
}
