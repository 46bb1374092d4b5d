/**
 * The thresholds of BLAST's search for seeds (ungapped matches). A segment is a read or a piece of
 * a long read, and a pack is one sequence of segments separated by runs of N.
 */

import { MAX_RIVALS } from "../../../engine/alignment/whole/chaining/chain_selection.ts";

/** BLAST's limits on the subjects of a query, and on the HSPs of each subject. */
export interface Limits {
  readonly subjects: number;
  readonly hsps: number;
}

/** Larger packs reduce BLAST's overhead per sequence, but more reads then share its limits. */
export const SEGMENTS_PER_PACK = 32;
/** The same trade-off for long segments: a pack of this length takes no more. */
export const MAX_PACK_BASES = 6000;
/** The run of N between segments. No k-mer spans it, and an extension rarely does. */
export const SPACER = 24;
/** If a seed extends into a neighbouring segment by fewer bases, that part is a chance match. */
export const MIN_SEED = 8;

/** Far above what a pack of ordinary reads reaches. Affected segments are searched again alone. */
export const PACKED_LIMITS: Limits = { subjects: 256, hsps: 4000 };
/** For a segment searched alone: enough for all the competing loci that the aligner considers. */
export const SINGLE_LIMITS: Limits = { subjects: MAX_RIVALS, hsps: 2 * MAX_RIVALS };
/** An HSP cut off by a limit matters if it could score this fraction of the segment's best. */
export const RIVAL_FRACTION = 0.7;

/** Fewer read bases are searched in less time than it takes to make a database of them. */
export const MIN_DATABASE_BASES = 200_000;
/**
 * With the reference as the query, nothing limits a read's seeds, so it must have few sequences.
 */
export const MAX_QUERY_SEQUENCES = 32;
/** The longest reference to use as the query, which BLAST has to index again for each call. */
export const MAX_QUERY_BASES = 500_000;

/**
 * The query bases that blastn searches per scan of the database (its BATCH_SIZE). It keeps all HSPs
 * of a batch in memory. Its default batches are tiny for a small database, and take gigabytes for a
 * large, repetitive one.
 */
export const BATCH_BASES = { least: 250_000, most: 2_000_000, perReferenceBase: 1 / 100 };
