import type { Hit } from "../../../model/hit.ts";
import { SIGNIFICANT_EVALUE } from "../../../model/hsp.ts";
import type { InsertSize } from "../../../model/insert_size.ts";
import { sortFew } from "../../../model/sort_few.ts";
import type { ReadAligner } from "../../alignment/whole/read_aligner.ts";
import type { MatchedRead } from "../../join/matched.ts";
import { hashName } from "../../join/read_names.ts";
import type { ReferenceTable } from "../../reference/reference_table.ts";
import type { Decision, Placement, Policy } from "../policy.ts";
import {
  type Candidate,
  candidateOf,
  compareCandidates,
  competes,
  rankCandidates,
} from "./candidates.ts";
import { choosePair, DISCORDANT_FIT } from "./choose_pair.ts";
import { credibleCandidates } from "./credible_candidates.ts";
import { mappingQuality, oddsOfRandomHit, READS_PER_LONE_MATE } from "./mapping_quality.ts";
import { overlapsMate, pairFit } from "./pair_fit.ts";
import { rescueMate } from "./rescue.ts";

export interface MapperOptions {
  readonly reference: ReferenceTable;
  readonly insertSize: InsertSize;
  /** Mates are rescued only where there is one. */
  readonly aligner: ReadAligner | undefined;
  /** Whether the hits are whole alignments, rather than HSPs. */
  readonly isRealigned: boolean;
  /** Keep the hits that are not significant too. */
  readonly keepsAll: boolean;
  /** The fewest columns of a line. */
  readonly minLength: number;
  readonly maxSecondary: number;
}

/** Each part lists all others, so the output grows with the square of their number. */
const MAX_PARTS = 1000;

/** What a user of a read mapper expects: one best candidate, a MAPQ, proper pairs and split reads. */
export function mapperPolicy(options: MapperOptions): Policy {
  const { reference, insertSize, aligner, isRealigned, minLength } = options;
  const rescue = aligner && { reference, insertSize, aligner };
  return ({ name, reads }) => {
    const context = { nameHash: hashName(name) | 0, searched: reference.totalLength, isRealigned };
    const candidatesOf = (hits: readonly Hit[], mate: number, isRescued: boolean): Candidate[] => {
      const candidates: Candidate[] = [];
      for (const hit of hits) {
        if (hit.columns >= minLength) {
          candidates.push(candidateOf(hit, reads[mate], isRescued, context));
        }
      }
      return sortFew(candidates, compareCandidates);
    };
    let mates = reads.map(({ hits }, mate) => candidatesOf(hits, mate, false));
    if (mates.length === 2 && rescue) {
      mates = mates.map((own, mate, found) => {
        const { bases } = reads[mate];
        const rescued = bases ? rescueMate(bases, own, found[1 - mate], 1 - mate, rescue) : [];
        return rescued.length > 0 ? own.concat(candidatesOf(rescued, mate, true)) : own;
      });
    }
    if (!options.keepsAll) mates = credibleCandidates(mates, reads, insertSize, context.searched);
    mates.forEach((candidates, mate) => rankCandidates(candidates, reads[mate].length));
    const chosen = mates.length === 2 && mates[0].length > 0 && mates[1].length > 0
      ? choosePair(mates, reads.map(({ isTruncated }) => isTruncated), insertSize)
      : mates.map((candidates) => candidates[0]);
    return decide(reads, mates, chosen, options);
  };
}

function decide(
  reads: readonly MatchedRead[],
  mates: readonly Candidate[][],
  chosen: readonly (Candidate | undefined)[],
  { insertSize, maxSecondary }: MapperOptions,
): Decision {
  const primaries: Placement[] = [];
  const others: Placement[] = [];
  let surplusSecondaries = 0;

  mates.forEach((candidates, mate) => {
    const primary = chosen[mate];
    const mateHit = chosen[1 - mate]?.hit;
    const line = (
      candidate: Candidate | undefined,
      rank: Placement["rank"],
      mapq: number,
      parts?: readonly Placement[],
    ): Placement => {
      const paired = rank === "secondary" ? candidate : primary;
      const isProper = !!paired && !!mateHit && pairFit(paired.hit, mate, mateHit, insertSize) > 0;
      return {
        mate,
        hit: candidate?.hit,
        mateHit,
        rank,
        mapq,
        isProper,
        isRescued: candidate?.isRescued,
        parts,
      };
    };
    if (primary === undefined) return void primaries.push(line(undefined, "primary", 0));

    const { parts, rest } = splitIntoParts(primary, candidates);
    const lines: Placement[] = [];
    for (const part of parts) {
      const random = oddsOfRandomHit(part, reads[mate].length);
      const { unseenRivals } = reads[mate];
      // A mate on the same bases is the same evidence again, so the pair's fit adds none.
      const unseen = mateHit
        ? unseenRivals * DISCORDANT_FIT +
          random * (overlapsMate(part.hit, mateHit) ? part.support : DISCORDANT_FIT)
        : unseenRivals + random * (mates.length === 2 ? READS_PER_LONE_MATE : 1);
      const mapq = mappingQuality(part, candidates, unseen);
      const rank = part === primary ? "primary" : "supplementary";
      lines.push(line(part, rank, mapq, parts.length > 1 ? lines : undefined));
    }
    primaries.push(lines[0]);
    for (let i = 1; i < lines.length; i++) others.push(lines[i]);
    for (const candidate of rest.slice(0, maxSecondary)) {
      others.push(line(candidate, "secondary", 0));
    }
    surplusSecondaries += Math.max(0, rest.length - maxSecondary);
  });
  const placements = others.length > 0 ? primaries.concat(others) : primaries;
  return { placements, distantCombinations: 0, droppedLength: undefined, surplusSecondaries };
}

/** The best candidate for each separate stretch of the read, and the candidates that are left over. */
function splitIntoParts(
  primary: Candidate,
  candidates: readonly Candidate[],
): { parts: Candidate[]; rest: Candidate[] } {
  const parts = [primary];
  const rest: Candidate[] = [];
  for (const candidate of candidates) {
    if (candidate === primary || candidate.isRescued) continue;
    const isPart = parts.length < MAX_PARTS && candidate.evalue <= SIGNIFICANT_EVALUE &&
      !parts.some((part) => competes(part.hit, candidate.hit));
    (isPart ? parts : rest).push(candidate);
  }
  return { parts, rest };
}
