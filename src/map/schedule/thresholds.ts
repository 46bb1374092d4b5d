/**
 * The sizes of the units of work in `map`. A chunk is a batch of reads that one thread maps, a
 * group is several chunks whose BLAST searches are pooled, and a call is one such search.
 *
 * A seed search asks BLAST only for ungapped matches, which our aligner completes. In an ordinary
 * ("plain") search, BLAST aligns the reads itself.
 */

/** Bounds memory: a chunk takes about 6 bytes per base, and about a dozen exist at once. */
export const MAX_CHUNK_BASES = 1_500_000;
/** An ordinary BLAST search is slower than seeding, so a smaller chunk justifies its start-up. */
export const PLAIN_CHUNK_BASES = 1_000_000;
/** Fewer bases are searched in less time than it takes to start another thread. */
export const MIN_CHUNK_BASES = 20_000;
/** The end of the input is cut into up to this many chunks, so a small input uses all cores. */
export const MAX_LAST_CHUNKS = 16;
/** Each read counts as at least this many bases, so that a chunk of empty reads is bounded. */
export const MIN_READ_BASES = 50;

/** Larger groups would save BLAST calls when few reads need BLAST, but use more memory. */
export const CHUNKS_PER_GROUP = 4;
/** A group is closed once it has this many read bases. */
export const GROUP_BASES = CHUNKS_PER_GROUP * MAX_CHUNK_BASES;

/**
 * Each BLAST call scans the whole reference, which takes about as long as searching reads that
 * total a hundredth of its length. Chunks and calls should not be smaller than that.
 */
export const REFERENCE_BASES_PER_READ_BASE = 100;
/** Fewer read bases do not justify starting another BLAST process. */
export const MIN_CALL_BASES = 20_000;
/** Bounds the memory of a BLAST call against a large reference. */
export const MAX_CALL_BASES = 4_000_000;
/** Up to this reference length, the seed search of a whole chunk takes about a second. */
export const SMALL_REFERENCE = 500_000;
