import type { ReferenceTable } from "../../../engine/reference/reference_table.ts";
import { ByteWriter } from "../../../io/byte_writer.ts";
import type { Run } from "../../../pipeline/run.ts";
import { Program } from "../../../system/program.ts";
import type { TemporaryFolder } from "../../../system/temporary_folder.ts";
import type { Tier } from "../../tiers/presets.ts";
import { findFrequentKmers, type FrequentKmers } from "./frequent_kmers.ts";
import { asDbArgument } from "./given_database.ts";

/** The reference, made ready for BLAST. */
export interface Database {
  /** As `-db` takes it. */
  readonly name: string;
  /** Whether it is our own, whose sequences are named by their indexes. */
  readonly isNumbered: boolean;
  /** For each tier that has needed them so far. */
  readonly frequentKmers: Readonly<Record<string, FrequentKmers>>;
}

const WRITE_BYTES = 256 * 1024;
/** Version 4 needs no LMDB file. */
const MAKEBLASTDB_ARGUMENTS = ["-dbtype", "nucl", "-title", "blast2bam", "-blastdb_version", "4"];

/** Makes what BLAST needs when a read first needs it. It lasts as long as the run. */
export class DatabaseMaker {
  readonly #reference: ReferenceTable;
  readonly #given: string | undefined;
  readonly #folder: TemporaryFolder;
  readonly #run: Run;
  readonly #frequentKmers: Record<string, FrequentKmers> = {};
  #building: Promise<string> | undefined;

  constructor(
    reference: ReferenceTable,
    given: string | undefined,
    folder: TemporaryFolder,
    run: Run,
  ) {
    this.#reference = reference;
    this.#given = given;
    this.#folder = folder;
    this.#run = run;
  }

  async readyFor(tiers: readonly Tier[]): Promise<Database> {
    const given = this.#given;
    const name = given === undefined
      ? await (this.#building ??= this.#build())
      : asDbArgument(given);
    for (const { name, finder, seeding } of tiers) {
      if (finder !== "seeds" || seeding?.template === undefined) continue;
      this.#frequentKmers[name] ??= findFrequentKmers(this.#reference, seeding.template);
    }
    return { name, isNumbered: given === undefined, frequentKmers: this.#frequentKmers };
  }

  async #build(): Promise<string> {
    const path = `${this.#folder.path}/reference`;
    const args = [...MAKEBLASTDB_ARGUMENTS, "-out", path];
    const makeblastdb = new Program("makeblastdb", args, { stdout: "null" });
    this.#run.closeAtEnd({ close: () => makeblastdb[Symbol.dispose]() });
    try {
      for (const block of numberedFasta(this.#reference)) await makeblastdb.write(block);
      await makeblastdb.endInput();
      await makeblastdb.finished();
    } finally {
      this.#folder.checkRoom();
    }
    return path;
  }
}

/**
 * The reference as FASTA, in blocks that are each valid until the next. BLAST gets only numbers for
 * names, and clean bases, so it has nothing to rewrite or delete. `mask` may change each line.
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
