/**
 * The lengths, in bases, at which a read starts to be treated as a long read. Each answers a
 * different question, so changing one does not call for changing the others.
 */

/**
 * Alignment: a longer read gets a wider band and a larger x-drop, to cross clusters of indel
 * errors. The limit is just above the longest common Illumina read, 300 bases.
 */
export const MAX_NARROW_BAND_READ = 320;

/**
 * Choice of scores: a read with this many soft-clipped bases is also tried under the scheme for
 * nanopore and PacBio reads. A 300-base Illumina read cannot have so many.
 */
export const MIN_LONG_READ_CLIP = 300;

/**
 * Search tiers of `map`: a read up to this length is passed whole to the next, more sensitive
 * search. A longer one passes on only its poorly aligned stretches, which saves most of the work.
 */
export const MAX_READ_SEARCHED_WHOLE = 500;

/**
 * Adapter trimming in `consensus`: a longer read is not searched for Illumina adapters, because it
 * exceeds even a merged pair of 300-base mates.
 */
export const MAX_ILLUMINA_READ = 600;

/**
 * Seeding in `map`: a longer read is searched in segments of this length. Seed limits apply per
 * segment, so they mean the same for every read, and the cost is linear in the read's length.
 */
export const MAX_SEGMENT = 1024;
