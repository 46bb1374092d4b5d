/**
 * Prepares what the BLAST searches of `map` need from the reference: a BLAST database, and the
 * k-mers that are so frequent in it that they must be masked.
 *
 * A tier is one of the successive searches that reads go through. Its `finder` is "index" (our
 * k-mer index, without BLAST), "seeds" (BLAST reports only ungapped matches, which our aligner
 * completes) or "plain" (an ordinary search, whose alignments are used as BLAST reports them). A
 * template is a seed pattern, with 1 for each base that must match and 0 for each that is ignored.
 */

import type { ReferenceTable } from "../../../engine/reference/reference_table.ts";
import { ByteWriter } from "../../../io/byte_writer.ts";
import { release } from "../../../model/util/slab.ts";
import type { Run } from "../../../pipeline/run.ts";
import { Program } from "../../../system/program.ts";
import type { TemporaryFolder } from "../../../system/temporary_folder.ts";
import type { Tier } from "../../tiers/presets.ts";
import { writeDatabase } from "./database_files.ts";
import type { FrequentKmers } from "./frequent_kmers.ts";
import { asDbArgument } from "./given_database.ts";

/** A BLAST database of the reference. */
export interface Database {
  /** The value of BLAST's `-db` option. */
  readonly name: string;
  /** Whether we built it, in which case its sequences are named by their indexes. */
  readonly isNumbered: boolean;
  /** The k-mers to mask, by tier name. */
  readonly frequentKmers: Readonly<Record<string, FrequentKmers>>;
}

const WRITE_BYTES = 256 * 1024;
/** Version 4 needs no LMDB file. */
const MAKEBLASTDB_ARGUMENTS = ["-dbtype", "nucl", "-title", "blast2bam", "-blastdb_version", "4"];

/** Up to this length, we build the database in memory, which is faster than makeblastdb. */
const MAX_BASES_IN_MEMORY = 32_000_000;

export interface DatabaseSetup {
  readonly reference: ReferenceTable;
  /** The database given with `--db`, if any. */
  readonly given: string | undefined;
  readonly tiers: readonly Tier[];
  readonly folder: TemporaryFolder;
  readonly run: Run;
  /** Runs on a worker, so that the main thread stays free to schedule jobs. */
  readonly findFrequentKmers: (template: string) => Promise<FrequentKmers>;
}

/** Builds the database on first use, since some runs never need BLAST, and keeps it for the run. */
export class DatabaseMaker {
  readonly #setup: DatabaseSetup;
  readonly #frequentKmers = new Map<string, Promise<FrequentKmers>>();
  #building: Promise<string> | undefined;

  constructor(setup: DatabaseSetup) {
    this.#setup = setup;
  }

  /**
   * Returns the database, with the k-mers to mask for those of `tiers` that search for seeds. The
   * scheduler calls it before each BLAST search; the database and each tier's k-mers are computed
   * only once.
   */
  async readyFor(tiers: readonly Tier[]): Promise<Database> {
    const { given, findFrequentKmers } = this.#setup;
    const frequentKmers: Record<string, FrequentKmers> = {};
    const counting = tiers.map(async ({ name, finder, seeding }) => {
      if (finder !== "seeds" || seeding?.template === undefined) return;
      const counted = this.#frequentKmers.get(name) ?? findFrequentKmers(seeding.template);
      this.#frequentKmers.set(name, counted);
      frequentKmers[name] = await counted;
    });
    const building = given === undefined ? this.#building ??= this.#build() : asDbArgument(given);
    const [name] = await Promise.all([building, ...counting]);
    return { name, isNumbered: given === undefined, frequentKmers };
  }

  /**
   * Writes the database to the temporary folder, and returns its path. Our own writer is faster
   * than makeblastdb, but is used only if the reference fits in memory and no tier is "plain".
   */
  async #build(): Promise<string> {
    const { reference, tiers, folder } = this.#setup;
    const path = `${folder.path}/reference`;
    // Our writer turns all ambiguity codes into N, which would show in BLAST's own alignments.
    const isSeededOnly = tiers.every(({ finder }) => finder !== "plain");
    if (isSeededOnly && reference.totalLength <= MAX_BASES_IN_MEMORY) {
      writeDatabase(path, basesOfSequences(reference), folder);
    } else await this.#runMakeblastdb(path);
    return path;
  }

  /** Pipes the reference to makeblastdb. A full disk is reported in preference to its error. */
  async #runMakeblastdb(path: string): Promise<void> {
    const { reference, folder, run } = this.#setup;
    const args = [...MAKEBLASTDB_ARGUMENTS, "-out", path];
    const makeblastdb = new Program("makeblastdb", args, { stdout: "null" });
    run.closeAtEnd({ close: () => makeblastdb[Symbol.dispose]() });
    try {
      for (const block of numberedFasta(reference)) await makeblastdb.write(block);
      await makeblastdb.endInput();
      await makeblastdb.finished();
    } finally {
      folder.checkRoom();
    }
  }
}

/**
 * Feeds the reference to `writeDatabase`: yields the bases of each sequence in a reused buffer,
 * valid until the next is requested.
 */
function* basesOfSequences({ lengths, offsets, store }: ReferenceTable): Generator<Uint8Array> {
  const buffer = new Uint8Array(lengths.reduce((a, b) => Math.max(a, b), 0));
  for (let index = 0; index < lengths.length; index++) {
    store!.copy(buffer, offsets[index], offsets[index] + lengths[index]);
    yield buffer.subarray(0, lengths[index]);
  }
  release(buffer);
}

/**
 * Yields the reference as FASTA, in blocks that are valid until the next is requested. Sequences
 * are named by index and their bases are normalised, so BLAST has nothing to rewrite or delete.
 * `mask` may modify the bases of each line in place. The result is makeblastdb's input, or the
 * query of a search whose database is the reads.
 */
export function* numberedFasta(
  { lengths, offsets, store }: ReferenceTable,
  mask?: (bases: Uint8Array) => void,
): Generator<Uint8Array> {
  const out = new ByteWriter();
  for (let index = 0; index < lengths.length; index++) {
    out.reserve(16).text(`>${index}\n`);
    for (let done = 0; done < lengths[index]; done += WRITE_BYTES) {
      const count = Math.min(WRITE_BYTES, lengths[index] - done);
      const line = out.reserve(count + 1).bytes.subarray(out.length, out.length += count);
      store!.copy(line, offsets[index] + done, offsets[index] + done + count);
      mask?.(line);
      out.text("\n");
      if (out.length >= WRITE_BYTES) yield out.take();
    }
  }
  yield out.take();
}
