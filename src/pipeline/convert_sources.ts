import { HitMaker } from "../engine/alignment/hit_maker.ts";
import { joinInOrder } from "../engine/join/join.ts";
import { ReferenceTable } from "../engine/reference/reference_table.ts";
import { swapRoles } from "../engine/join/swap_roles.ts";
import { tellApart } from "../engine/join/tell_apart.ts";
import { undoRanges } from "../engine/join/undo_ranges.ts";
import { standInForReads } from "../engine/join/without_reads.ts";
import type { Sink, Source } from "../io/source.ts";
import { blame } from "../model/errors.ts";
import { isSpelledOut, type QueryHits } from "../model/hsp.ts";
import { chooseCoordinates } from "./choose_coordinates.ts";
import { choosePolicy } from "./choose_policy.ts";
import {
  open,
  readReads,
  readReference,
  readResults,
  type ResultsOpener,
  storeFor,
} from "./inputs.ts";
import { lookAhead } from "./look_ahead.ts";
import { Output, type RunResult } from "./output.ts";
import { reorder } from "./reorder.ts";
import type { Run } from "./run.ts";

export interface Sources {
  readonly blast: Source;
  readonly reference: Source | undefined;
  readonly reads: readonly Source[];
  readonly genome: Source | undefined;
}

type Results = AsyncIterable<readonly QueryHits[]>;

/** Queries without hits to hold while waiting for the first HSP. */
const MAX_QUERIES_AHEAD = 100_000;

/** The whole of `convert`: search results, a reference and reads become SAM or BAM. */
export async function convertSources(
  sources: Sources,
  sink: Sink,
  run: Run,
  openResults: ResultsOpener = readResults,
): Promise<RunResult> {
  const { unordered, queryAsReference = false } = run.options;
  const hasReads = sources.reads.length > 0;
  const needs = {
    subjectLength: queryAsReference || !sources.reference,
    queryLength: queryAsReference && !sources.reference,
    alignedBases: !hasReads,
    descriptions: queryAsReference || !sources.reference,
  };
  try {
    const [reference, found] = await withReference(
      sources,
      undoRanges(openResults(sources.blast, needs, run), run.warn),
      run,
    );
    const coordinates = await chooseCoordinates(reference, sources.genome, run);
    const reads = hasReads ? readReads(sources.reads, run) : undefined;
    const named = needs.descriptions ? tellApart(found, needs.queryLength, run.warn) : found;
    const turned = queryAsReference ? swapRoles(named) : named;
    const { results, templates } = unordered
      ? await reorder(turned, reads, run)
      : { results: turned, templates: reads };

    const { minLength, keepsSignificant, warn } = run;
    const maker = new HitMaker({ reference, minLength, keepsSignificant, warn });
    const matched = hasReads
      ? joinInOrder(results, templates!, maker)
      : standInForReads(results, maker, { namesRecur: queryAsReference, warn });

    const placing = await choosePolicy(matched, reference, sources.reads.length, run);
    const output = await Output.open(coordinates.header, sink, run);
    await output.addAll(placing, coordinates);
    return await output.finish(placing.insertSize);
  } catch (error) {
    throw blame(error, sources.blast.name);
  }
}

/**
 * Reads the reference. Keeping its bases is free for a plain file, but takes a copy of any other,
 * so then the first HSPs decide whether a large one is worth that.
 */
async function withReference(
  sources: Sources,
  results: Results,
  run: Run,
): Promise<[ReferenceTable, Results]> {
  if (!sources.reference) return [new ReferenceTable(true), results];
  const input = await open(sources.reference, run);
  let keepsBases = input.readAt !== undefined || run.options.policy === "mapper" ||
    run.options.keepsBases === true;
  if (!keepsBases) {
    let seen = 0;
    results = await lookAhead(results, (queries) => {
      keepsBases = (seen += queries.length) > MAX_QUERIES_AHEAD ||
        !queries.every((query) => query.hsps.every(isSpelledOut));
      return keepsBases || queries.some((query) => query.hsps.length > 0);
    });
  }
  return [await readReference(input, storeFor(input, keepsBases, run), run), results];
}
