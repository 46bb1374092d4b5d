/** Opens each kind of input with the reader that its content calls for. */

import { explainUnreadable } from "../../plugins/unreadable.ts";
import { withCarriedTags } from "../engine/join/carry_tags.ts";
import { ReferenceTable } from "../engine/reference/reference_table.ts";
import { readTemplates } from "../engine/join/templates.ts";
import { readLines } from "../io/lines.ts";
import { type OpenInput, openInput, recode } from "../io/open_input.ts";
import { toStandInCodons } from "../io/protein_fasta.ts";
import { ReferenceBases } from "../io/reference_bases.ts";
import type { Source } from "../io/source.ts";
import { TextList } from "../io/text_list.ts";
import { blame, InputError, messageOf, quote, UsageError } from "../model/errors.ts";
import type { QueryHits } from "../model/hsp.ts";
import type { Template } from "../model/read.ts";
import type { HitsReaderOptions, Reader, ReferenceReaderOptions } from "../model/reader.ts";
import type { BaseStore } from "../model/reference.ts";
import { lookAhead } from "./look_ahead.ts";
import type { Run } from "./run.ts";

type ReaderFor<Kind> = Extract<Reader, { kind: Kind }>;

export type ResultsOpener = typeof readResults;

export async function open(source: Source, run: Run): Promise<OpenInput> {
  const warn = (message: string): void => run.warn(`${source.name}: ${message}`);
  return run.closeAtEnd(await openInput(source, warn));
}

export async function* readResults(
  source: Source,
  needs: HitsReaderOptions["needs"],
  run: Run,
): AsyncGenerator<readonly QueryHits[]> {
  const { format, columns, program } = run.options;
  const named = format === undefined ? undefined : readerNamed(format, run);
  const input = await open(source, run);
  if (input.head.trim() === "") {
    run.warn(`${input.name} is empty: the search found nothing, or it failed`);
  }
  const fallback = columns === undefined ? undefined : readerNamed("table", run);
  const reader = named ?? detect("hits", input, run, fallback);
  const options = {
    columns,
    program,
    needs,
    minLength: run.minLength,
    dropsSignificant: !run.keepsSignificant,
    warn: run.warn,
  };
  yield* guarded(input, () => reader.read(input, options));
}

/** The reads of a run. */
export interface Reads {
  /** Missing where there are no files of reads. */
  readonly templates: AsyncIterable<Template[]> | undefined;
  /** How many reads a template has: 0 without files, 1 or 2. */
  readonly mates: number;
  /** Whether their bases only stand in for residues. */
  readonly areProtein: boolean;
}

/** Reads the start of the files, which tells whether they hold pairs. */
export async function openReads(
  sources: readonly Source[],
  run: Run,
  isProtein?: (input: OpenInput) => Promise<boolean>,
): Promise<Reads> {
  if (sources.length === 0) return { templates: undefined, mates: 0, areProtein: false };
  const { interleaved = false, copyComment = false, noTags = false } = run.options;
  const carry = {
    replacesGroups: run.readGroup !== undefined,
    groups: run.carriedHeader.groups,
    warn: run.warn,
  };
  let areProtein = false;
  const files = sources.map((source) => ({
    name: source.name,
    batches: (async function* () {
      const warn = (message: string): void => run.warn(`${source.name}: ${message}`);
      const opened = await open(source, run);
      areProtein ||= await isProtein?.(opened) ?? false;
      const input = areProtein ? asCodons(opened, run) : opened;
      const options = {
        warn,
        keepsComments: copyComment,
        onHeaderLine: noTags ? undefined : run.carriedHeader.add,
      };
      for await (
        const reads of guarded(input, () => detect("reads", input, run).read(input, options))
      ) {
        yield reads.map((read) =>
          noTags ? { ...read, tags: undefined, failsQc: false } : withCarriedTags(read, carry)
        );
      }
    })(),
  }));
  let mates = interleaved ? 2 : sources.length;
  let taken = 0;
  async function* counted(): AsyncGenerator<Template[]> {
    for await (const batch of readTemplates(files, interleaved, run.warn)) {
      for (const { reads } of batch) taken += reads.length;
      yield batch;
    }
  }
  // Reading is ahead of the work, by several chunks in map.
  run.shareDone = (reads) => (sources[0].shareRead?.() ?? NaN) * reads / taken;
  const templates = await lookAhead(counted(), (batch) => {
    if (batch.some(({ reads }) => reads.length === 2 || reads[0].mate)) mates = 2;
    return true;
  });
  return { templates, mates, areProtein };
}

export function asCodons(proteins: OpenInput, run: Run): OpenInput {
  const onInnerDot = (): void =>
    run.warn(
      `${proteins.name}: a protein has "." for a stop within it. BLAST deletes that, so later ` +
        'residues are numbered one lower and the stop shows as a gap; write "*" and search again',
    );
  const codons = recode(proteins, toStandInCodons(onInnerDot));
  return { ...codons, head: proteins.head, lines: () => readLines(codons) };
}

/** SAMv1, section 1.2.1. */
const STRICT_REFERENCE_NAME = /^(?![*=])[\w!#$%&*+./:;=?@^|~-]+$/;

/** Takes a reference's bases as they are read. */
type GrowingStore = BaseStore & {
  readonly length: number;
  add: NonNullable<ReferenceReaderOptions["onBases"]>;
};

export function storeFor(input: OpenInput, isNeeded: boolean, run: Run): GrowingStore {
  return run.closeAtEnd(new ReferenceBases(input.readAt, run.options.openScratch, isNeeded));
}

export function newTable(growsWithHits: boolean, run: Run): ReferenceTable {
  const table = new ReferenceTable(growsWithHits);
  table.isAllCircular = run.options.circular ?? false;
  if (run.options.isReported) {
    table.descriptions = run.closeAtEnd(new TextList(run.options.openScratch));
  }
  return table;
}

export async function readReference(
  input: OpenInput,
  store: GrowingStore,
  run: Run,
  keepsFeatures = run.options.isReported,
): Promise<ReferenceTable> {
  const table = newTable(false, run);
  const options = { onBases: store.add.bind(store), keepsFeatures };
  try {
    for await (
      const batch of guarded(input, () => detect("reference", input, run).read(input, options))
    ) {
      for (const sequence of batch) {
        if (sequence.length !== 0) table.add(sequence);
        else run.warn("reference sequences without bases are left out, as SAM has no LN:0");
      }
    }
  } catch (error) {
    throw blame(error, input.name);
  }
  const unusual = table.names.find((name) => !STRICT_REFERENCE_NAME.test(name));
  if (unusual) run.warn(`strict SAM readers refuse a reference name like ${quote(unusual)}`);
  const { warning } = table.unusableFeatures;
  if (warning) run.warn(warning);
  if (store.length === table.totalLength) table.store = store;
  return table;
}

function readerNamed(name: string, run: Run): ReaderFor<"hits"> {
  const readers = run.readers.filter((reader) => reader.kind === "hits");
  const reader = readers.find((candidate) => candidate.name === name);
  if (reader) return reader;
  const names = readers.map((candidate) => candidate.name).join(", ");
  throw new UsageError(`--format takes one of ${names}, not ${quote(name)}`);
}

function detect<Kind extends Reader["kind"]>(
  kind: Kind,
  input: OpenInput,
  run: Run,
  fallback?: ReaderFor<Kind>,
): ReaderFor<Kind> {
  const reader = run.readers.find((candidate): candidate is ReaderFor<Kind> => {
    return candidate.kind === kind && candidate.detect(input.head);
  }) ?? fallback;
  if (reader) return reader;
  throw new InputError(explainUnreadable(kind, input.head, run.options.order), input.name);
}

/** Whatever a reader throws is a fault of its input, since a plugin need not import our errors. */
async function* guarded<Item>(
  input: OpenInput,
  read: () => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  try {
    yield* read();
  } catch (error) {
    if (error instanceof InputError || error instanceof UsageError) throw blame(error, input.name);
    throw new InputError(messageOf(error), input.name);
  }
}
