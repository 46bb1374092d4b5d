/** Bytes of one line, read, XML HSP or JSON report: the pieces that are held whole. */
export const MAX_RECORD_BYTES = 128 * 1024 * 1024;
/** Depth of XML elements or JSON values. BLAST's own is 13. */
export const MAX_NESTING = 64;
export const MAX_HSPS_PER_QUERY = 500_000;
/** Candidates of one template under the classic policy. */
export const MAX_CANDIDATES = 4_000_000;
/** Cells of one alignment matrix, at one byte each. */
export const MAX_ALIGNMENT_CELLS = 2 ** 28;
/** SAM's own limits. */
export const MAX_REFERENCE_LENGTH = 2 ** 31 - 1;
export const MAX_QNAME_BYTES = 254;

/**
 * Items that one stage hands to the next at a time. Whatever is alive at a minor collection makes
 * V8 enlarge its young generation, so large batches would cost 60 MB and gain nothing.
 */
export const BATCH_SIZE = 32;
