/**
 * The last step in converting a nucleotide HSP to a hit: an alignment with the CIGAR, MD tag and
 * edit distance that its SAM record needs. An unknown pair is a column with a base other than A, C,
 * G or T. `NORMAL_BASE` maps a letter to its upper-case IUPAC code, or to 0 if it has none.
 */

import { putDigits } from "../../model/util/ascii.ts";
import { DELETION, DIFFERENT, EQUAL, INSERTION, operation } from "../../model/sam/cigar.ts";
import type { Hit } from "../../model/sam/hit.ts";
import { type AlignedRows, GAP, type Hsp } from "../../model/hsp.ts";
import {
  areKnown,
  COMPLEMENT,
  IS_ACGT,
  N,
  NORMAL_BASE,
  TRANSITION,
} from "../../model/sequence/nucleotides.ts";
import { copyBytes, copyWords } from "../../model/util/slab.ts";
import { CARET, cigarBuffer, mdBuffer } from "./line_buffers.ts";

/**
 * Converts an HSP's rows (its gapped query and subject) into a hit. One pass, left to right on the
 * reference, checks them against the read and builds the CIGAR and the MD tag. Returns undefined if
 * the rows do not match the read or the HSP's coordinates.
 */
export function traceRows(
  hsp: Omit<Hsp, "subject" | "alignment">,
  { query, subject }: AlignedRows,
  reference: number,
  read: Uint8Array,
): Hit | undefined {
  const columns = query.length;
  if (subject.length !== columns) return;
  const operations = cigarBuffer(columns);
  const md = mdBuffer(columns);
  const { reverse } = hsp;
  const step = reverse ? -1 : 1;
  const forwardBase = reverse ? COMPLEMENT : NORMAL_BASE;
  const endColumn = reverse ? -1 : columns;
  let column = reverse ? columns - 1 : 0;
  let at = (reverse ? hsp.queryEnd : hsp.queryStart) - 1;
  let count = 0;
  let lastCode = -1;
  let mdLength = 0;
  let matchRun = 0;
  let insertions = 0;
  let deletions = 0;
  let mismatches = 0;
  let unknownPairs = 0;
  let transitions = 0;

  while (column !== endColumn) {
    let code = EQUAL;
    let length = matchingColumns(query, subject, column, endColumn, read, at, step);
    if (length === 0) {
      length = 1;
      const subjectBase = NORMAL_BASE[subject[column]];
      if (query[column] === GAP) code = DELETION;
      else {
        // Legacy BLAST reports masked bases as N.
        const queryBase = NORMAL_BASE[query[column]];
        if (queryBase === 0 || queryBase !== read[at] && queryBase !== N) return;
        if (subject[column] === GAP) code = INSERTION;
        else if (!areKnown(read[at], subjectBase)) {
          code = DIFFERENT;
          unknownPairs++;
        } else if (subjectBase !== read[at]) {
          code = DIFFERENT;
          if (TRANSITION[subjectBase] === read[at]) transitions++;
        }
      }
      if (code !== INSERTION && subjectBase === 0) return;
    }

    if (code === EQUAL) matchRun += length;
    else if (code === INSERTION) insertions++;
    else {
      if (code === DIFFERENT || lastCode !== DELETION) {
        mdLength = putDigits(md, mdLength, matchRun);
        if (code === DELETION) md[mdLength++] = CARET;
      }
      md[mdLength++] = forwardBase[subject[column]];
      matchRun = 0;
      if (code === DELETION) deletions++;
      else mismatches++;
    }
    if (code === lastCode) operations[count - 1] += operation(length, 0);
    else operations[count++] = operation(length, code);
    lastCode = code;
    column += step * length;
    if (code !== DELETION) at += step * length;
  }

  if (columns - deletions !== hsp.queryEnd - hsp.queryStart + 1) return;
  if (columns - insertions !== hsp.subjectEnd - hsp.subjectStart + 1) return;
  return {
    reference,
    start: hsp.subjectStart,
    end: hsp.subjectEnd,
    reverse,
    queryStart: hsp.queryStart,
    queryEnd: hsp.queryEnd,
    bases: undefined,
    cigar: copyWords(operations, count),
    md: copyBytes(md, 0, putDigits(md, mdLength, matchRun)),
    editDistance: mismatches + insertions + deletions,
    unknownPairs,
    transitions,
    columns,
    score: hsp.score,
    bitScore: hsp.bitScore,
    evalue: hsp.evalue,
    notes: undefined,
  };
}

/**
 * The number of columns, starting at `from`, in which both rows and the read (starting at `at`)
 * have the same A, C, G or T. This is the fast path, which handles most columns.
 */
function matchingColumns(
  query: Uint8Array,
  subject: Uint8Array,
  from: number,
  endColumn: number,
  read: Uint8Array,
  at: number,
  step: number,
): number {
  let column = from;
  for (; column !== endColumn; column += step, at += step) {
    const base = query[column];
    if (base !== subject[column] || base !== read[at] || IS_ACGT[base] === 0) break;
  }
  return Math.abs(column - from);
}
