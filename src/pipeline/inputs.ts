/**
 * Opens the search results, the reads and the reference, each with the reader for its format.
 *
 * A reader detects and parses one format, from the `head` (the start) of an input; the kind `hits`
 * means search results. A template is a single read or a pair of mates. An HSP is one local
 * alignment as the search reported it. A reference table holds the names and lengths of the
 * reference sequences, and a store holds their bases. A `Source` is a named stream of input bytes.
 * `Run` holds the options, the warnings and the open resources of one run. A `Spool` is append-only
 * storage that moves from memory to a temporary file as it grows.
 */

import { BUILT_IN_READERS } from "../../plugins/mod.ts";
import { explainUnreadable } from "../../plugins/unreadable.ts";
import { withCarriedTags } from "../engine/join/carry_tags.ts";
import { ReferenceTable } from "../engine/reference/reference_table.ts";
import { readTemplates } from "../engine/join/templates.ts";
import { readLines } from "../io/lines.ts";
import { type OpenInput, openInput, recode } from "../io/open_input.ts";
import { toStandInCodons } from "../io/protein_fasta.ts";
import { ReferenceBases } from "../io/reference_bases.ts";
import type { Source } from "../io/source.ts";
import { Spool, spooledTexts } from "../io/spool.ts";
import { StoredBases } from "../io/stored_bases.ts";
import { blame, InputError, messageOf, quote, UsageError } from "../model/errors.ts";
import type { QueryHits } from "../model/hsp.ts";
import type { Template } from "../model/read.ts";
import type { HitsReaderOptions, Reader, ReferenceReaderOptions } from "../model/reader.ts";
import type { BaseStore, ReferenceSequence } from "../model/reference.ts";
import { lookAhead } from "./look_ahead.ts";
import type { Run } from "./run.ts";

type ReaderFor<Kind> = Extract<Reader, { kind: Kind }>;

export type ResultsOpener = typeof readResults;

/** Opens an input as plain text, decompressing it if necessary. It is closed when the run ends. */
export async function open(source: Source, run: Run): Promise<OpenInput> {
  const warn = (message: string): void => run.warn(`${source.name}: ${message}`);
  return run.closeAtEnd(await openInput(source, warn));
}

/**
 * Parses search results with the reader that `--format` names, or else the one that is detected.
 * With `--columns`, an unrecognized input is read as a table. `needs` lists the optional fields
 * that the run requires. An empty input causes a warning.
 */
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
  yield* withInputErrors(input, () => reader.read(input, options));
}

/** The reads of a run. */
export interface Reads {
  /** Undefined if there are no read files. */
  readonly templates: AsyncIterable<Template[]> | undefined;
  /** How many reads a template has: 0 without files, 1 or 2. */
  readonly mates: number;
  /** Whether the reads are proteins, whose bases are only placeholder codons. */
  readonly areProtein: boolean;
}

/**
 * Opens one or two read files as a stream of templates. The first batch is read at once, to find
 * out whether the reads are paired. `isProtein` decides whether a file is protein FASTA. Also sets
 * `run.shareDone` for the progress display, and collects the header lines of SAM or BAM input in
 * `run.carriedHeader`. Reads keep the SAM tags that stay true after a new alignment; `noTags` drops
 * all tags, the QC flag and the header lines.
 */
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
        const reads of withInputErrors(
          input,
          () => detect("reads", input, run).read(input, options),
        )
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
  // Reading runs ahead of processing, so scale the file position by the reads that are done.
  run.shareDone = (reads) => (sources[0].shareRead?.() ?? NaN) * reads / taken;
  const templates = await lookAhead(counted(), (batch) => {
    if (batch.some(({ reads }) => reads.length === 2 || reads[0].mate)) mates = 2;
    return true;
  });
  return { templates, mates, areProtein };
}

/**
 * Presents protein FASTA as nucleotide FASTA, with a placeholder codon for each residue. The rest
 * of the pipeline can then handle proteins as bases.
 */
export function asCodons(proteins: OpenInput, run: Run): OpenInput {
  const onInnerDot = (): void =>
    run.warn(
      `${proteins.name}: a protein contains "." for an internal stop codon. BLAST deletes it, ` +
        "so later residues are numbered one too low and the stop appears as a gap; replace it " +
        `with "*" and search again`,
    );
  const codons = recode(proteins, toStandInCodons(onInnerDot));
  return { ...codons, head: proteins.head, lines: () => readLines(codons) };
}

/** The reference names that the SAM specification allows (SAMv1, section 1.2.1). */
const STRICT_REFERENCE_NAME = /^(?![*=])[\w!#$%&*+./:;=?@^|~-]+$/;

/** A store to which a reference's bases are added as they are read. */
type GrowingStore = BaseStore & {
  readonly length: number;
  add: NonNullable<ReferenceReaderOptions["onBases"]>;
};

/** Bases that serve only to check HSPs are kept up to this many, which fit in memory. */
const MAX_OPTIONAL_BASES = 16 * 1024 * 1024;
const DESCRIPTIONS_MEMORY_BYTES = 4 * 1024 * 1024;

/**
 * The store for a reference's bases. An uncompressed file is read in place. Other input is copied
 * to temporary storage, but a large reference is copied only if its bases are needed (`isNeeded`).
 * The temporary storage is closed when `run` ends.
 */
export function storeFor(input: OpenInput, isNeeded: boolean, run: Run): GrowingStore {
  if (input.readAt) return new ReferenceBases(input.readAt);
  const spool = new Spool(run.options.openScratch);
  return run.closeAtEnd(new StoredBases(spool, isNeeded ? Infinity : MAX_OPTIONAL_BASES));
}

/**
 * An empty reference table. With `growsWithHits`, subjects are added to it as hits name them. That
 * is for a run without a reference file. Sequence descriptions are kept only for a report.
 */
export function newTable(growsWithHits: boolean, run: Run): ReferenceTable {
  const table = new ReferenceTable(growsWithHits);
  table.isAllCircular = run.options.circular ?? false;
  if (run.options.isReported) {
    const spool = run.closeAtEnd(new Spool(run.options.openScratch, DESCRIPTIONS_MEMORY_BYTES));
    table.descriptions = spooledTexts(spool);
  }
  return table;
}

interface ReferenceHandling extends Omit<ReferenceReaderOptions, "onBases"> {
  /** Sees all sequences before they enter the table, and may give them other names. */
  rename?(sequences: ReferenceSequence[]): ReferenceSequence[];
}

/**
 * Reads a reference into a table of its sequences, and its bases into `store`. The table gets the
 * store only if every base was stored, which is not so for `.fai` or `.dict`. Empty sequences are
 * omitted with a warning. Names that SAM forbids and unusable annotation also cause warnings.
 */
export async function readReference(
  input: OpenInput,
  store: GrowingStore,
  run: Run,
  { keepsFeatures = run.options.isReported, skipsGaps, rename }: ReferenceHandling = {},
): Promise<ReferenceTable> {
  const table = newTable(false, run);
  const options = { onBases: store.add.bind(store), keepsFeatures, skipsGaps };
  try {
    const read = withInputErrors(input, () => detect("reference", input, run).read(input, options));
    for await (const batch of rename ? [rename((await Array.fromAsync(read)).flat())] : read) {
      for (const sequence of batch) {
        if (sequence.length !== 0) table.add(sequence);
        else run.warn("empty reference sequences are omitted, because SAM does not allow LN:0");
      }
    }
  } catch (error) {
    throw blame(error, input.name);
  }
  const unusual = table.names.find((name) => !STRICT_REFERENCE_NAME.test(name));
  if (unusual) {
    run.warn(
      `the reference name ${quote(unusual)} has characters that SAM does not allow, so strict ` +
        "SAM readers will refuse the output; rename it",
    );
  }
  const { warning } = table.unusableFeatures;
  if (warning) run.warn(warning);
  if (store.length === table.totalLength) table.store = store;
  return table;
}

/**
 * All readers, with plugins first so that they can take over a format. They are not a field of
 * `Run`, because the workers of `map` use `Run` and should not have to load them.
 */
function readersOf({ options }: Run): Reader[] {
  return [...options.plugins ?? [], ...BUILT_IN_READERS];
}

/** The reader of search results with this name, as `--format` gives it. Throws if there is none. */
function readerNamed(name: string, run: Run): ReaderFor<"hits"> {
  const readers = readersOf(run).filter((reader) => reader.kind === "hits");
  const reader = readers.find((candidate) => candidate.name === name);
  if (reader) return reader;
  const names = readers.map((candidate) => candidate.name).join(", ");
  throw new UsageError(`--format takes one of ${names}, not ${quote(name)}`);
}

/**
 * The first reader of this kind that recognizes the input, or else `fallback`. Throws with advice
 * if there is neither.
 */
function detect<Kind extends Reader["kind"]>(
  kind: Kind,
  input: OpenInput,
  run: Run,
  fallback?: ReaderFor<Kind>,
): ReaderFor<Kind> {
  const reader = readersOf(run).find((candidate): candidate is ReaderFor<Kind> => {
    return candidate.kind === kind && candidate.detect(input.head);
  }) ?? fallback;
  if (reader) return reader;
  throw new InputError(explainUnreadable(kind, input.head, run.options.order), input.name);
}

/**
 * Runs a reader, and reports anything that it throws as an error in its input. A plugin need not
 * import our error classes.
 */
async function* withInputErrors<Item>(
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
