/**
 * The mapper policy, which reports alignments as bwa or minimap2 would. A "candidate" is a scored
 * alignment of a read, a "part" is one segment of a split read, and a "line" is one SAM record.
 *
 * A template is a single read or a pair, and a hit is an alignment with a CIGAR. A placement
 * describes one record to write. A rival is a candidate at another locus for the same bases, and a
 * candidate's support is the weight that the mate's candidates give it. `library.fit` is above 0
 * for a concordant pair.
 */

import { type Hit, isTranslated } from "../../../model/sam/hit.ts";
import { emptyList, filterFew, mapFew, sortFew } from "../../../model/util/few.ts";
import type { ReadAligner } from "../../alignment/whole/read_aligner.ts";
import type { MatchedRead } from "../../join/matched.ts";
import { hashName } from "../../join/read_names.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import type { Decision, Placement, Policy } from "../policy.ts";
import {
  type Candidate,
  candidateOf,
  compareCandidates,
  rankCandidates,
  withScores,
} from "./candidates.ts";
import { choosePair } from "./choose_pair.ts";
import { credibleCandidates } from "./credible_candidates.ts";
import { type Library, overlapsMate } from "./library.ts";
import { mappingQuality, weightOfOtherOrigins } from "./mapping_quality.ts";
import { IMPROPER_PAIR_RATIO, missingCopyPrior, missingCopyRatio } from "./missing_copy.ts";
import { rescueMate } from "./rescue.ts";
import { splitIntoParts } from "./split_read.ts";

export interface MapperOptions {
  readonly reference: ReferenceTable;
  readonly library: Library;
  /**
   * Undefined if the bases of the reads or the reference are missing. Mate rescue is then skipped.
   */
  readonly aligner: ReadAligner | undefined;
  /** Whether the hits are realigned whole-read alignments, rather than the search's HSPs. */
  readonly isRealigned: boolean;
  /** Whether to keep hits that are not significant. */
  readonly keepsAll: boolean;
  /** The minimum number of alignment columns. */
  readonly minLength: number;
  readonly maxSecondary: number;
}

/**
 * Creates the policy. For each template it scores the hits, rescues missing mates, drops
 * insignificant candidates, and chooses the best candidate or pair.
 */
export function mapperPolicy(options: MapperOptions): Policy {
  const { reference, library, aligner, isRealigned, minLength } = options;
  const rescue = aligner && { reference, library, aligner };
  // Unmapped reads and pairs share these decisions. In a host-rich sample they are nearly all
  // reads.
  const unmapped = [[undefined], [undefined, undefined]].map((chosen) =>
    decide([], [], chosen, options)
  );
  return ({ name, reads }) => {
    if (reads.every(({ hits }) => hits.length === 0)) return unmapped[reads.length - 1];
    const context = { nameHash: hashName(name) | 0, searched: reference.totalLength, isRealigned };
    const candidatesOf = (hits: readonly Hit[], mate: number, isRescued: boolean): Candidate[] => {
      const candidates: Candidate[] = emptyList();
      for (const hit of hits) {
        if (hit.columns >= minLength) {
          candidates.push(candidateOf(hit, reads[mate], isRescued, context));
        }
      }
      return sortFew(candidates, compareCandidates);
    };
    let mates = mapFew(reads, ({ hits }, mate) => candidatesOf(hits, mate, false));
    if (mates.length === 2 && rescue) {
      const found = mates;
      mates = mapFew(found, (own, mate) => {
        const { bases } = reads[mate];
        const rescued = bases ? rescueMate(bases, own, found[1 - mate], 1 - mate, rescue) : [];
        return rescued.length > 0 ? own.concat(candidatesOf(rescued, mate, true)) : own;
      });
    }
    if (!options.keepsAll) mates = credibleCandidates(mates, reads, library, context.searched);
    mates.forEach((candidates, mate) => rankCandidates(candidates, reads[mate].length));
    const chosen = mates.length === 2 && mates[0].length > 0 && mates[1].length > 0
      ? choosePair(mates, mapFew(reads, ({ isTruncated }) => isTruncated), library)
      : mapFew(mates, (candidates) => candidates.at(0));
    return decide(reads, mates, chosen, options);
  };
}

/**
 * Lists a template's records, primary ones first, with their ranks and mate fields. `mates` holds
 * each read's candidates, and `chosen` its primary one, or undefined if it is unmapped.
 */
function decide(
  reads: readonly MatchedRead[],
  mates: readonly Candidate[][],
  chosen: readonly (Candidate | undefined)[],
  options: MapperOptions,
): Decision {
  const { library, maxSecondary } = options;
  const lines = mapFew(
    chosen,
    (candidate, mate) => candidate && linesOfRead(reads, mate, mates, chosen, options),
  );
  const primaries: Placement[] = [];
  const others: Placement[] = [];
  let surplusSecondaries = 0;
  lines.forEach((own, mate) => {
    const partner = chosen[1 - mate]?.hit;
    const mateLine = lines[1 - mate]?.parts[0];
    const place = (
      line: Line | undefined,
      rank: Placement["rank"],
      parts?: readonly Placement[],
    ): Placement => {
      const paired = rank === "secondary" ? line?.candidate : chosen[mate];
      return {
        mate,
        hit: line && withScores(line.hit, line.candidate),
        mateHit: mateLine?.hit,
        mateMapq: mateLine?.mapq ?? 0,
        rank,
        mapq: line?.mapq ?? 0,
        isProper: !!paired && !!partner && library.fit(paired.hit, mate, partner) > 0,
        isRescued: line?.candidate.isRescued,
        parts,
      };
    };
    if (own === undefined) return void primaries.push(place(undefined, "primary"));

    const parts: Placement[] = [];
    for (const line of own.parts) {
      const rank = parts.length === 0 ? "primary" : "supplementary";
      parts.push(place(line, rank, own.parts.length > 1 ? parts : undefined));
      (rank === "primary" ? primaries : others).push(parts[parts.length - 1]);
    }
    for (const candidate of own.rest.slice(0, maxSecondary)) {
      const [hit] = prepareForOutput(reads[mate], candidate.hit, undefined, options);
      others.push(place({ candidate, hit, mapq: 0 }, "secondary"));
    }
    surplusSecondaries += Math.max(0, own.rest.length - maxSecondary);
  });
  const placements = others.length > 0 ? primaries.concat(others) : primaries;
  return { placements, distantCombinations: 0, droppedLength: undefined, surplusSecondaries };
}

/** One record of a candidate. A candidate that crosses the origin of a circle has several. */
interface Line {
  readonly candidate: Candidate;
  readonly hit: Hit;
  readonly mapq: number;
}

/**
 * The primary and supplementary lines of a mapped read, each with its MAPQ, and the remaining
 * candidates, which may become secondary lines.
 */
function linesOfRead(
  reads: readonly MatchedRead[],
  mate: number,
  mates: readonly Candidate[][],
  chosen: readonly (Candidate | undefined)[],
  options: MapperOptions,
): { parts: Line[]; rest: readonly Candidate[] } {
  const read = reads[mate];
  const candidates = mates[mate];
  const primary = chosen[mate]!;
  const partner = chosen[1 - mate]?.hit;
  const { parts, rest } = splitIntoParts(primary, candidates, read.length, options.reference);
  const rivals = parts.length > 1
    ? filterFew(candidates, (one) => !parts.includes(one))
    : candidates;
  /**
   * The odds that the read comes from a repeat copy that the reference lacks. A discordant or
   * unmapped mate raises them, and a concordant mate adds its own evidence unless the two overlap.
   */
  const oddsOfMissingCopy = (candidate: Candidate, rivals: readonly Candidate[]): number => {
    const prior = missingCopyPrior(candidate);
    if (prior === 0) return 0;
    const { library, reference: { totalLength } } = options;
    const odds = prior * missingCopyRatio(candidate, rivals, read.length, totalLength);
    if (reads.length === 1) return odds;
    if (!partner || library.fit(candidate.hit, mate, partner) === 0) {
      return odds * IMPROPER_PAIR_RATIO;
    }
    if (overlapsMate(candidate.hit, partner)) return odds;
    const other = 1 - mate;
    return odds * missingCopyRatio(chosen[other]!, mates[other], reads[other].length, totalLength);
  };
  const lines: Line[] = [];
  for (const candidate of parts) {
    const unseen = weightOfOtherOrigins(candidate, read, partner, chosen.length === 2) +
      candidate.support * oddsOfMissingCopy(candidate, rivals);
    const mapq = mappingQuality(candidate, rivals, unseen);
    const fragment = candidate === primary && partner
      ? options.library.fragmentOf(primary.hit, mate, partner)
      : undefined;
    for (const hit of prepareForOutput(read, candidate.hit, fragment, options)) {
      lines.push({ candidate, hit, mapq });
    }
  }
  return { parts: lines, rest };
}

/**
 * Prepares a hit for output with `ReadAligner.finish`, which may clip an adapter or split the hit.
 */
function prepareForOutput(
  { bases }: MatchedRead,
  hit: Hit,
  fragment: number | undefined,
  { aligner, isRealigned }: MapperOptions,
): Hit[] {
  if (!aligner || !bases || isTranslated(hit)) return [hit];
  // This is needed even without realignment, because a rescued mate may cross an origin.
  return aligner.finish(bases, hit, fragment, isRealigned);
}
