/** Which sequences of a panel stand for a virus or segment of their own. */

import { codeOf, consumesQuery, consumesReference, DIFFERENT, lengthOf } from "../model/cigar.ts";
import { REVERSE, type SamRecord, SECONDARY } from "../model/sam_record.ts";
import { runsOf } from "./assemble.ts";
import type { Calls } from "./call_bases.ts";
import type { Mapper } from "./mapper.ts";

export interface Candidate {
  readonly draft: string;
  readonly calls: Calls;
  /** The bases of the reads that it drew. */
  readonly support: number;
}

/** The bases of a candidate, by how they compare with the genomes that are chosen already. */
interface Comparison {
  /** Without a homologue there. */
  novel: number;
  /** In windows where both are sure, and differ. */
  distinct: number;
  same: number;
  /** Where one of the two has too few reads to tell. */
  open: number;
}

/** A shorter stretch may not map on a distant homologue. */
const MIN_STRETCH = 60;
const WINDOW = 100;
/** Two drafts of one virus differ by less than this in a window, and two genotypes by more. */
const MAX_SAME_DIFFERENCES = 5;
/** The least that shows a further virus: more than one fragment that went astray. */
const MIN_OWN_BASES = 300;

/**
 * The indexes of the candidates to keep. A relative that only catches stray reads spells what a
 * better candidate does, or what that has yet to fill in.
 */
export async function chooseReferences(
  candidates: readonly Candidate[],
  mapper: Pick<Mapper, "mapSequences">,
): Promise<number[]> {
  const chosen: number[] = [];
  let open = [...candidates.keys()].filter((index) => stretchesOf(candidates[index]).length > 0)
    .sort((a, b) => candidates[b].support - candidates[a].support);
  while (open.length > 0) {
    chosen.push(open.shift()!);
    if (open.length === 0) break;
    const genomes = chosen.map((index) =>
      sketchOf(candidates[index], 1, candidates[index].draft.length)
    );
    const stretches = open.map((index) => stretchesOf(candidates[index]));
    const lines = await mapper.mapSequences(genomes, stretches.flat());
    open = open.filter((_, rank) => {
      const comparison = { novel: 0, distinct: 0, same: 0, open: 0 };
      for (const stretch of stretches[rank]) compare(stretch, lines.shift()!, genomes, comparison);
      const { novel, distinct, same } = comparison;
      const own = distinct + (novel > comparison.open ? novel : 0);
      return own >= MIN_OWN_BASES && own > same;
    });
  }
  return chosen.sort((a, b) => a - b);
}

function stretchesOf(candidate: Candidate): string[] {
  return runsOf(candidate.calls.draft, MIN_STRETCH).map(({ first, last }) =>
    sketchOf(candidate, first, last)
  );
}

/** The calls, in lower case where they are not sure. Without reads, the old draft shows the homology. */
function sketchOf({ draft, calls }: Candidate, first: number, last: number): string {
  return calls.draft.slice(first - 1, last).map((bases, i) => {
    const at = first - 1 + i;
    if (calls.draft[at] !== undefined && !calls.sure[at].includes("N")) return bases;
    return (calls.draft[at] ?? draft[at]).toLowerCase();
  }).join("");
}

function compare(
  stretch: string,
  lines: readonly SamRecord[],
  genomes: readonly string[],
  comparison: Comparison,
): void {
  const isSure = (letter: string): boolean => letter < "a";
  let aligned = 0;
  for (const { flag, reference, position, cigar, hit } of lines) {
    if (flag & SECONDARY) continue;
    aligned += hit!.queryEnd - hit!.queryStart + 1;
    let [at, offset, columns, differences] = [position - 1, 0, 0, 0];
    const endWindow = (): void => {
      comparison[differences > MAX_SAME_DIFFERENCES * columns / WINDOW ? "distinct" : "same"] +=
        columns;
      columns = differences = 0;
    };
    for (const packed of cigar) {
      const [code, length] = [codeOf(packed), lengthOf(packed)];
      for (let i = 0; consumesQuery(code) && consumesReference(code) && i < length; i++) {
        const own = stretch[flag & REVERSE ? stretch.length - 1 - offset - i : offset + i];
        if (!isSure(own) || !isSure(genomes[reference][at + i])) comparison.open++;
        else {
          if (code === DIFFERENT) differences++;
          if (++columns === WINDOW) endWindow();
        }
      }
      if (consumesReference(code)) at += length;
      if (consumesQuery(code)) offset += length;
    }
    endWindow();
  }
  comparison.novel += Math.max(0, stretch.length - aligned);
}
