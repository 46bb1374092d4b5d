/**
 * The steps of `convert`, in order. An HSP is one local alignment as the search reported it. A hit
 * is an HSP that has been checked and given a CIGAR. A template is a single read or a pair of
 * mates. It is matched once its reads have their hits. A policy is the set of rules that chooses
 * which alignments are written: `classic` writes each HSP (a local alignment from the search) as it
 * is, and `mapper` joins HSPs into whole-read alignments, as a read mapper does. A side is the role
 * of an input in the search: query or subject. `Run` holds the options, the warnings and the open
 * resources of one run.
 */

import { HitMaker } from "../engine/alignment/hit_maker.ts";
import { inCodons } from "../engine/alignment/translated/in_codons.ts";
import { joinInOrder } from "../engine/join/join.ts";
import { type MatchedTemplate, withoutBases } from "../engine/join/matched.ts";
import { swapRoles } from "../engine/join/swap_roles.ts";
import { tellApart } from "../engine/join/tell_apart.ts";
import { undoRanges } from "../engine/join/undo_ranges.ts";
import { standInForReads } from "../engine/join/without_reads.ts";
import type { PolicySteps } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { OpenInput } from "../io/open_input.ts";
import { isSurelyProtein, mayBeProtein } from "../io/protein_fasta.ts";
import type { Sink, Source } from "../io/source.ts";
import { blame } from "../model/errors.ts";
import { hasAllBases, type Hsp, type QueryHits } from "../model/hsp.ts";
import { FLUSH_BYTES } from "../output/record_writer.ts";
import { chooseCoordinates } from "./choose_coordinates.ts";
import { choosePolicy, warnWithoutBases } from "./choose_policy.ts";
import {
  asCodons,
  newTable,
  open,
  openReads,
  readReference,
  readResults,
  type ResultsOpener,
  storeFor,
} from "./inputs.ts";
import { learnInsertSize } from "./learn_insert_size.ts";
import { LineEncoder } from "./line_encoder.ts";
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

type FirstHsp = Promise<Hsp | undefined>;
type Results = AsyncIterable<readonly QueryHits[]>;
type Matched = AsyncIterable<readonly MatchedTemplate[]>;
type Side = "query" | "subject";

/** The most queries without hits that are buffered while looking for the first HSP. */
const MAX_QUERIES_AHEAD = 100_000;

/**
 * The `convert` pipeline: parses the search results, matches them to their reads, turns HSPs into
 * alignments, lets the policy choose among those, and writes SAM or BAM to `sink`.
 */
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
    const input = sources.reference && await open(sources.reference, run);
    // Start on the results without awaiting them, so that a worker can parse while the other inputs
    // are read. Only an input that may be protein, or is compressed, has to wait for the first HSP.
    // `undoRanges` removes the wrong query lengths that a search with `-query_loc` reports.
    const pendingFirstHsp = firstHsp(undoRanges(openResults(sources.blast, needs, run), run.warn));
    const firstFound = pendingFirstHsp.then(([first]) => first, () => undefined);
    const [readSide, referenceSide] = queryAsReference
      ? ["subject", "query"] as const
      : ["query", "subject"] as const;
    const reference = input
      ? await referenceOf(input, firstFound, referenceSide, run)
      : newTable(true, run);
    const coordinates = await chooseCoordinates(reference, sources.genome, run);
    const reads = await openReads(
      sources.reads,
      run,
      (input) => isProtein(input, firstFound, readSide),
    );
    const [first, found] = await pendingFirstHsp;
    if (!hasReads && !unordered) run.shareDone = () => sources.blast.shareRead?.() ?? NaN;
    // Names that come from the results may be ambiguous; `tellApart` makes them unique.
    const named = needs.descriptions ? tellApart(found, needs.queryLength, run.warn) : found;
    const oriented = queryAsReference ? swapRoles(named) : named;
    const { results, templates } = unordered
      ? await reorder(oriented, reads.templates, run)
      : { results: oriented, templates: reads.templates };

    const { minLength, keepsSignificant, warn } = run;
    const maker = new HitMaker({
      reference,
      hasProteinReads: reads.areProtein,
      minLength,
      keepsSignificant,
      warn,
    });
    // `inCodons` converts protein positions to bases. Without read files, each query stands in for
    // a read. `withoutBases` keeps the placeholder codons of protein reads from being written.
    const joined = hasReads
      ? joinInOrder(inCodons(results), templates!, maker)
      : standInForReads(inCodons(results), maker, { namesRecur: queryAsReference, warn });
    const matched = reads.areProtein ? withoutBases(joined) : joined;
    // `reading` is set only in a search that aligned amino acids.
    if (hasReads && !first?.reading) warnWithoutBases(reference, run);

    const steps = await choosePolicy(reference, run.options, hasReads);
    const [insertSize, aligned] = await learnInsertSize(
      run.options.policy === "mapper" ? alignEach(matched, steps) : matched,
      reads.mates,
      run,
    );
    const output = await Output.open(coordinates.header, sink, run);
    const lines = new LineEncoder({
      policy: steps.policy(insertSize),
      coordinates,
      encoder: output.encoder,
      tally: output.tally,
      options: run.options,
      batchBytes: FLUSH_BYTES,
    });
    for await (const templates of aligned) {
      for (const batch of lines.encode(templates)) await output.write(batch);
      const { reads } = output.tally.counts;
      run.options.progress?.count(reads, run.shareDone(reads));
      await run.options.onIdle?.();
    }
    await output.write(lines.rest());
    if (reference.hasOpenEnds) {
      warn(
        "the results lack the lengths of the subjects, so LN in the header is only the last " +
          "aligned position; give the reference, or add qlen and slen to -outfmt and --columns",
      );
    }
    return await output.finish(insertSize);
  } catch (error) {
    throw blame(error, sources.blast.name);
  }
}

/** Replaces each read's hits with the policy's whole-read alignments. */
async function* alignEach(batches: Matched, steps: PolicySteps): Matched {
  for await (const templates of batches) {
    for (const { reads } of templates) {
      for (const read of reads) {
        const { hits, isTruncated } = steps.align(read, read.hits);
        read.hits = hits;
        read.isTruncated = isTruncated;
      }
    }
    yield templates;
  }
}

/** Peeks at the first HSP, which shows the kind of search. Also returns the unconsumed results. */
async function firstHsp(results: Results): Promise<[Hsp | undefined, Results]> {
  let first: Hsp | undefined;
  let seen = 0;
  results = await lookAhead(results, (queries) => {
    first = queries.find(({ hsps }) => hsps.length > 0)?.hsps[0];
    return first !== undefined || (seen += queries.length) > MAX_QUERIES_AHEAD;
  });
  return [first, results];
}

/**
 * Whether an input is protein FASTA. Its letters alone cannot distinguish protein from degenerate
 * primers, so the kind of search decides, if there is any HSP. `head` is the start of the input,
 * and an HSP's `reading` says how the search read each side.
 */
async function isProtein({ head }: OpenInput, firstFound: FirstHsp, side: Side): Promise<boolean> {
  if (!mayBeProtein(head)) return false;
  const first = await firstFound;
  return first ? first.reading?.[side] === "protein" : isSurelyProtein(head);
}

/**
 * Reads the reference. The bases of a large compressed or piped one are stored only if the run
 * needs them: to realign, to make a report, or because the HSPs lack their bases. A protein
 * reference is read as placeholder codons (`standIns`), which are kept apart from real bases so
 * that they are never written. An input with `readAt` is an uncompressed file, whose bases are read
 * in place.
 */
async function referenceOf(
  input: OpenInput,
  firstFound: FirstHsp,
  side: Side,
  run: Run,
): Promise<ReferenceTable> {
  const { policy, isReported = false } = run.options;
  const isOfProteins = await isProtein(input, firstFound, side);
  if (isOfProteins) input = asCodons(input, run);
  const isNeeded = input.readAt !== undefined || policy === "mapper" || isReported ||
    await firstFound.then((first) => !first || !hasAllBases(first));
  const reference = await readReference(input, storeFor(input, isNeeded, run), run);
  if (isOfProteins) [reference.standIns, reference.store] = [reference.store, undefined];
  return reference;
}
