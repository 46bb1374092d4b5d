/**
 * Reads together with their search results: the input of a policy, which chooses the records to
 * write. A template is a single read or a pair, and a hit is an alignment with a CIGAR. Stray
 * letters are "X" and ".", which BLAST deletes from a read.
 */

import { emptyList, mapFew } from "../../model/util/few.ts";
import type { Hit } from "../../model/sam/hit.ts";
import type { Read, Template } from "../../model/read.ts";

/** A read with its hits. */
export interface MatchedRead {
  readonly length: number;
  /** Undefined if the run has no read file. Each hit then carries its own aligned bases. */
  readonly bases: Uint8Array | undefined;
  /** For a protein read, instead of `bases`: placeholder codons for its residues. */
  readonly standIns?: Uint8Array;
  readonly qualities: Uint8Array | undefined;
  readonly tags: string | undefined;
  readonly failsQc: boolean;
  /** In BLAST's order. The mapper policy later replaces them with whole-read alignments. */
  hits: Hit[];
  /** Whether a limit cut the list short, so that equally good loci may be missing. */
  isTruncated: boolean;
  /**
   * The likelihood, relative to the best hit, of the loci that the search skipped as too
   * repetitive. It lowers MAPQ.
   */
  unseenRivals: number;
  /** In `map`, the search tier that found its best hit. */
  tier: string | undefined;
}

export type ReadToAlign = Pick<MatchedRead, "length" | "bases" | "standIns">;

/** The input of a policy: one read or two mates, with their hits. */
export interface MatchedTemplate {
  readonly name: string;
  readonly reads: readonly MatchedRead[];
  /** The number of HSPs dropped for being below the minimum length. */
  tooShort: number;
  /** How many of those were significant, and covered read bases that no kept HSP covers. */
  lost: number;
  readonly hasStrayLetters: boolean;
  /** Whether an earlier template had the same name, and so already has the primary record. */
  readonly isContinued: boolean;
}

/** A read that has no hits yet. */
export function matchedRead(
  length: number,
  { bases, qualities, tags, failsQc = false }: Partial<Read> = {},
): MatchedRead {
  return {
    length,
    bases,
    qualities,
    tags,
    failsQc,
    hits: emptyList(),
    isTruncated: false,
    unseenRivals: 0,
    tier: undefined,
  };
}

/** A template whose reads have no hits yet. */
export function withoutHits({ name, reads, hasStrayLetters }: Template): MatchedTemplate {
  return {
    name,
    reads: mapFew(reads, (read) => matchedRead(read.bases.length, read)),
    tooShort: 0,
    lost: 0,
    hasStrayLetters,
    isContinued: false,
  };
}

/** Moves the placeholder codons of protein reads to `standIns`, so that they are never written. */
export async function* withoutBases(
  batches: AsyncIterable<readonly MatchedTemplate[]>,
): AsyncGenerator<MatchedTemplate[]> {
  for await (const templates of batches) {
    yield templates.map((template) => ({
      ...template,
      reads: template.reads.map((read) => ({ ...read, bases: undefined, standIns: read.bases })),
    }));
  }
}
