/** Reads the inputs of `consensus`: the panel of references, the primers, and the reads. */

import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import type { Source } from "../io/source.ts";
import { checkHasBases } from "../map/map_reference.ts";
import { blame, InputError, quote } from "../model/errors.ts";
import { NORMAL_BASE } from "../model/sequence/nucleotides.ts";
import type { ReferenceSequence } from "../model/reference.ts";
import { open, openReads, readReference } from "../pipeline/inputs.ts";
import type { Run } from "../pipeline/run.ts";
import { withPanelBases } from "./primers/locate_primers.ts";
import type { Primer } from "./primers/primer.ts";
import { parsePrimers } from "./primers/primer_file.ts";
import { ReadStore } from "./reads/read_store.ts";

/** Four times the largest herpesvirus, and six times a usual chloroplast. */
export const MAX_GENOME_BASES = 1_000_000;
/** Thousands of viral genomes. */
const MAX_PANEL_BASES = 50_000_000;
const SIZE_ADVICE =
  "consensus is meant for viruses, plasmids and organelles; for a larger genome, use map and a variant caller";

/** The references of a run, with their bases in memory. */
export interface Panel {
  readonly table: ReferenceTable;
  /** The upper-case bases of a reference. They must not be changed. */
  bases(index: number): Uint8Array;
}

/**
 * Reads the references into memory. Stops with an error as soon as their total size exceeds the
 * limit. A single sequence over `MAX_GENOME_BASES`, or a reference without bases, is an error too.
 * Bases are stored in upper case, with T for U and without alignment gaps.
 */
export async function readPanel(source: Source, run: Run): Promise<Panel> {
  const all = new ByteWriter();
  // Reserving the maximum costs nothing, since memory pages are committed on first use.
  const { bytes } = all.reserve(MAX_PANEL_BASES);
  const store = {
    get length(): number {
      return all.length;
    },
    copy: (bases: Uint8Array, start: number, end: number) => bases.set(bytes.subarray(start, end)),
    add(letters: Uint8Array, start: number, end: number): void {
      if (all.length + end - start > MAX_PANEL_BASES) {
        throw new InputError(`the reference has over ${MAX_PANEL_BASES} bases. ${SIZE_ADVICE}`);
      }
      for (let i = start, at = all.length; i < end; i++) bytes[at++] = NORMAL_BASE[letters[i]];
      all.length += end - start;
    },
  };
  const handling = { keepsFeatures: true, skipsGaps: true, rename: withDistinctNames };
  const table = await readReference(await open(source, run), store, run, handling);
  checkHasBases(table, source.name);
  const long = table.lengths.findIndex((length) => length > MAX_GENOME_BASES);
  if (long >= 0) {
    throw new InputError(
      `${quote(table.names[long])} has over ${MAX_GENOME_BASES} bases. ${SIZE_ADVICE}`,
      source.name,
    );
  }
  const { offsets, lengths } = table;
  return {
    table,
    bases: (index) => bytes.subarray(offsets[index], offsets[index] + lengths[index]),
  };
}

/**
 * Renames the sequences whose headers share their first word, since the outputs identify a
 * reference by name. Each gets its whole header, with `_` for spaces.
 */
function withDistinctNames(sequences: ReferenceSequence[]): ReferenceSequence[] {
  const byName = Map.groupBy(sequences, ({ name }) => name);
  return sequences.map((sequence) => {
    const { name, description = "" } = sequence;
    if (byName.get(name)!.length === 1) return sequence;
    return {
      ...sequence,
      name: `${name} ${description}`.trim().replace(/\s+/g, "_"),
      description: "",
    };
  });
}

/**
 * Reads the file of `--primers`. Primers from a BED file are checked against the panel, and take
 * its bases if they have none. Errors and warnings name the file.
 */
export async function readPrimers(source: Source, panel: Panel, run: Run): Promise<Primer[]> {
  try {
    const lines = (await Array.fromAsync((await open(source, run)).lines())).flat();
    return withPanelBases(
      parsePrimers(lines),
      panel.table,
      (message) => run.warn(`${source.name}: ${message}`),
    );
  } catch (error) {
    throw blame(error, source.name);
  }
}

/**
 * Copies the reads to temporary storage, since they are scanned many times and may come from a
 * pipe. `mates` is 2 for pairs, and otherwise 1.
 */
export async function storeReads(
  sources: readonly Source[],
  run: Run,
): Promise<{ store: ReadStore; mates: number }> {
  const { openScratch, onIdle, progress } = run.options;
  const { templates, mates } = await openReads(sources, run);
  const store = run.closeAtEnd(new ReadStore(openScratch, onIdle));
  for await (const batch of templates!) {
    for (const template of batch) store.add(template);
    progress?.count(store.readCount, run.shareDone(store.readCount));
  }
  return { store, mates };
}
