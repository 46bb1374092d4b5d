import { emptyList, mapFew } from "../../model/few.ts";
import type { Hit } from "../../model/hit.ts";
import type { Read, Template } from "../../model/read.ts";

/** A read with its hits. */
export interface MatchedRead {
  readonly length: number;
  /** Missing where the run has no reads. Each hit then has its own. */
  readonly bases: Uint8Array | undefined;
  /** For a protein, in their place: codons that stand in for its residues. */
  readonly standIns?: Uint8Array;
  readonly qualities: Uint8Array | undefined;
  readonly tags: string | undefined;
  readonly failsQc: boolean;
  /** In BLAST's order, until whole alignments take their place. */
  hits: Hit[];
  /** Whether a limit left out loci as good as the last of these. */
  isTruncated: boolean;
  /** The likelihood, relative to its best hit, of loci that the search passed over as too frequent. */
  unseenRivals: number;
  /** In `map`, the tier that found its best place. */
  tier: string | undefined;
}

export type ReadToAlign = Pick<MatchedRead, "length" | "bases" | "standIns">;

/** What a policy decides on: one read or two mates, joined to their search results. */
export interface MatchedTemplate {
  readonly name: string;
  readonly reads: readonly MatchedRead[];
  /** HSPs that the length rule dropped. */
  tooShort: number;
  /** Of those, the significant ones on bases that no kept HSP of their read covers. */
  lost: number;
  readonly hasStrayLetters: boolean;
  /** Whether a template of this name went before, and has the primary line. */
  readonly isContinued: boolean;
}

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

/** Sets the made-up codons of protein reads aside, so that they are never written. */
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
