/**
 * The size of the largest item that is held in memory whole: a line, read, XML HSP or JSON report.
 */
export const MAX_RECORD_BYTES = 128 * 1024 * 1024;
/** Depth of XML elements or JSON values. BLAST's own is 13. */
export const MAX_NESTING = 64;
export const MAX_HSPS_PER_QUERY = 500_000;
/** Candidate pairings of one read pair under the classic policy. */
export const MAX_CANDIDATES = 4_000_000;
/** Cells of one alignment matrix, at one byte each. */
export const MAX_ALIGNMENT_CELLS = 2 ** 28;
/** The limits of the SAM specification. */
export const MAX_REFERENCE_LENGTH = 2 ** 31 - 1;
export const MAX_QNAME_BYTES = 254;

/**
 * The number of items that one stage passes to the next at a time. V8 enlarges its young generation
 * when many objects survive a minor collection, so larger batches cost 60 MB more and are no
 * faster.
 */
export const BATCH_SIZE = 32;
