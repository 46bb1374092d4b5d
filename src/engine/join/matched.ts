import type { Hit } from "../../model/hit.ts";
import type { Template } from "../../model/read.ts";

/** A read with its hits. */
export interface MatchedRead {
  readonly length: number;
  /** Missing where the run has no reads. Each hit then has its own. */
  readonly bases: Uint8Array | undefined;
  readonly qualities: Uint8Array | undefined;
  /** In BLAST's order. */
  readonly hits: Hit[];
}

/** What a policy decides on: one read or two mates, joined to their search results. */
export interface MatchedTemplate {
  readonly name: string;
  readonly reads: readonly MatchedRead[];
  /** HSPs that the length rule dropped. */
  tooShort: number;
  /** Whether a template of this name went before, and has the primary line. */
  readonly isContinued: boolean;
}

export function withoutHits({ name, reads }: Template): MatchedTemplate {
  return {
    name,
    reads: reads.map(({ bases, qualities }) => ({
      length: bases.length,
      bases,
      qualities,
      hits: [],
    })),
    tooShort: 0,
    isContinued: false,
  };
}
