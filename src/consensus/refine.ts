/** The rounds of `consensus`: map, call bases, choose references, assemble, and map again. */

import { isPrimary } from "../model/sam_record.ts";
import { Adapters } from "./adapters.ts";
import { assemble } from "./assemble.ts";
import { callBases, type CallOptions, resultOf } from "./call_bases.ts";
import { chooseReferences } from "./choose_references.ts";
import { type Evidence, evidenceOf } from "./evidence.ts";
import { inBatches, type Mapper, withLines } from "./mapper.ts";
import type { ReadPool } from "./read_pool.ts";

export interface Draft {
  /** The index of the reference sequence that it started as. */
  readonly reference: number;
  readonly bases: string;
}

export interface Refined {
  readonly genomes: readonly (Draft & { readonly meanDepth: number })[];
  readonly rounds: number;
  readonly hasConverged: boolean;
}

/** With reads of 150 bases, a round adds about 100 to each side of a gap. */
export const MAX_ROUNDS = 40;
/** A block gains from 50% identity on with a relative, and from 67% with a draft of the sample. */
const EDIT_COST = { relative: 1, draft: 2 };
/** Reads of up to this many bytes are mapped in about a second. */
const FEW_READ_BYTES = 5_000_000;

export async function refine(
  drafts: readonly Draft[],
  pool: ReadPool,
  mapper: Mapper,
  options: CallOptions,
  onRound: (round: number) => void,
): Promise<Refined> {
  const adapters = new Adapters();
  const seen = new Set<string>();
  for (let round = 1, recruited = 0;; round++) {
    onRound(round);
    const sequences = drafts.map(({ bases }) => bases);
    const reads = pool.active;
    const { lines } = await mapper.mapReads(
      sequences,
      inBatches(reads),
      reads.bytes < FEW_READ_BYTES,
    );
    adapters.learn(lines);
    const editCost = round === 1 ? EDIT_COST.relative : EDIT_COST.draft;
    const evidence = (): Iterable<Evidence> =>
      withLines(reads, lines).flatMap((placed) => evidenceOf(placed.lines, adapters, editCost));
    const calls = callBases(sequences, evidence(), options);
    const next = assemble(calls, evidence());

    const support = drafts.map(() => 0);
    for (const { inclusion, lines: own } of withLines(reads, lines)) {
      for (const { flag, reference, hit } of own) {
        if (isPrimary(flag)) support[reference] += (hit!.end - hit!.start + 1) / inclusion;
      }
    }
    if (round === 1 || recruited > 0) pool.thin(lines, sequences.map(({ length }) => length));
    lines.close();

    // A draft that comes again ends it. Where two take turns, as in a mixture, the whole one stands.
    seen.add(sequences.join());
    const hasConverged = seen.has(next.join()) && gapsIn(sequences) <= gapsIn(next);
    const isLast = hasConverged || round === MAX_ROUNDS;
    const candidates = sequences.map((draft, i) => ({
      draft,
      calls: calls[i],
      support: support[i],
    }));
    const chosen = round === 1 || isLast
      ? await chooseReferences(candidates, mapper)
      : [...drafts.keys()];
    const kept = chosen.filter((index) => next[index] !== "");
    if (
      kept.length === 0 || round === MAX_ROUNDS || hasConverged && kept.length === drafts.length
    ) {
      const genomes = kept.map((index) => ({
        reference: drafts[index].reference,
        bases: resultOf(calls[index], hasConverged),
        meanDepth: support[index] / sequences[index].length,
      }));
      return { genomes, rounds: round, hasConverged: hasConverged || kept.length === 0 };
    }
    drafts = kept.map((index) => ({ reference: drafts[index].reference, bases: next[index] }));
    recruited = pool.recruit(drafts.map(({ bases }) => bases));
  }
}

function gapsIn(drafts: readonly string[]): number {
  return drafts.join().match(/N+/g)?.length ?? 0;
}
