/**
 * Conversions between paths and hits. A path is a list of `M`, `I`, `D` and `N` operations. A hit
 * is a finished alignment, with a CIGAR of `=` and `X`, an MD tag and an edit distance. In every
 * function, `sequences` must have the alignment's read, strand and reference selected.
 */

import { putDigits } from "../../../model/util/ascii.ts";
import * as Code from "../../../model/sam/cigar.ts";
import { codeOf, lengthOf, operation } from "../../../model/sam/cigar.ts";
import type { Hit, HitSource } from "../../../model/sam/hit.ts";
import { areKnown, TRANSITION } from "../../../model/sequence/nucleotides.ts";
import { copyBytes, copyWords } from "../../../model/util/slab.ts";
import { CARET, cigarBuffer, mdBuffer } from "../line_buffers.ts";
import { startOf } from "./anchors.ts";
import { addStep, endOf, moved, type Path, type Point } from "./path.ts";
import type { Sequences } from "./sequences.ts";

/**
 * Builds the hit for a path that begins at `start`. It compares the bases to split `M` into `=` and
 * `X` and to compute MD and NM. The search's scores are copied from `source`.
 */
export function tracePath(sequences: Sequences, start: Point, path: Path, source?: HitSource): Hit {
  const { query, queryLength, reverse } = sequences;
  let columns = 0;
  for (const packed of path) if (codeOf(packed) !== Code.SKIP) columns += lengthOf(packed);
  const md = mdBuffer(columns);
  const operations = cigarBuffer(columns + path.length);
  let count = 0;
  let { query: queryAt, subject: position } = start;
  let mdLength = 0;
  let matchRun = 0;
  let editDistance = 0;
  let unknownPairs = 0;
  let transitions = 0;

  for (const packed of path) {
    const length = lengthOf(packed);
    const code = codeOf(packed);
    if (code === Code.MATCH) {
      const subject = sequences.load(position, position + length);
      const shift = position - sequences.offset - queryAt;
      for (const end = queryAt + length; queryAt < end;) {
        const runStart = queryAt;
        while (queryAt < end && query[queryAt] === subject[queryAt + shift]) queryAt++;
        if (queryAt > runStart) operations[count++] = operation(queryAt - runStart, Code.EQUAL);
        matchRun += queryAt - runStart;
        if (queryAt === end) break;
        if (count > 0 && codeOf(operations[count - 1]) === Code.DIFFERENT) {
          operations[count - 1] += operation(1, 0);
        } else operations[count++] = operation(1, Code.DIFFERENT);
        mdLength = putDigits(md, mdLength, matchRun);
        if (!areKnown(query[queryAt], subject[queryAt + shift])) unknownPairs++;
        else if (TRANSITION[query[queryAt]] === subject[queryAt + shift]) transitions++;
        md[mdLength++] = subject[queryAt++ + shift];
        matchRun = 0;
        editDistance++;
      }
    } else {
      operations[count++] = packed;
      if (code !== Code.SKIP) editDistance += length;
      if (code === Code.INSERTION) queryAt += length;
      if (code === Code.DELETION) {
        const subject = sequences.load(position, position + length);
        mdLength = putDigits(md, mdLength, matchRun);
        md[mdLength++] = CARET;
        for (let i = 0; i < length; i++) md[mdLength++] = subject[position - sequences.offset + i];
        matchRun = 0;
      }
    }
    if (code !== Code.INSERTION) position += length;
  }

  return {
    reference: sequences.index,
    start: start.subject + 1,
    end: position,
    reverse,
    queryStart: (reverse ? queryLength - queryAt : start.query) + 1,
    queryEnd: reverse ? queryLength - start.query : queryAt,
    bases: undefined,
    cigar: copyWords(operations, count),
    md: copyBytes(md, 0, putDigits(md, mdLength, matchRun)),
    editDistance,
    unknownPairs,
    transitions,
    columns,
    score: source?.score,
    bitScore: source?.bitScore,
    evalue: source?.evalue,
    notes: source?.notes,
  };
}

/**
 * Clips a hit to the reference range from `first` to `last` (1-based, inclusive). The result starts
 * and ends with aligned bases. Returns undefined if the range has none. It serves to clip primers
 * and adapters, and to split a hit at the origin of a circle.
 */
export function sliceHit(
  sequences: Sequences,
  hit: Hit,
  first: number,
  last: number,
): Hit | undefined {
  let point = startOf(hit, sequences.queryLength);
  let start: Point | undefined;
  const path: Path = [];
  for (const packed of pathOf(hit.cigar)) {
    if (point.subject >= last) break;
    const skipped = Math.max(0, first - 1 - point.subject);
    const pairs = Math.min(lengthOf(packed), last - point.subject) - skipped;
    if (codeOf(packed) === Code.MATCH && pairs > 0) {
      start ??= moved(point, skipped);
      addStep(path, pairs, Code.MATCH);
    } else if (start) path.push(packed);
    point = endOf(point, [packed], 1);
  }
  path.length = path.findLastIndex((packed) => codeOf(packed) === Code.MATCH) + 1;
  return start && tracePath(sequences, start, path, hit);
}

/**
 * Converts a CIGAR to a path, by merging `=` and `X` into `M`. A finished hit can then be edited,
 * and rebuilt with `tracePath`.
 */
export function pathOf(cigar: Code.Cigar): Path {
  const path: Path = [];
  for (const packed of cigar) {
    // `=` and `X` have the two highest operation codes.
    addStep(path, lengthOf(packed), codeOf(packed) >= Code.EQUAL ? Code.MATCH : codeOf(packed));
  }
  return path;
}

/**
 * Left-aligns the indels of `path` in place, as far as possible without losing a match. All reads
 * then report an indel in a repeat at the same position.
 */
export function shiftGapsLeft(sequences: Sequences, start: Point, path: Path): void {
  const { query } = sequences;
  let { query: queryAt, subject: position } = start;
  for (let i = 0; i < path.length - 1; i++) {
    const length = lengthOf(path[i]);
    const code = codeOf(path[i]);
    const inserted = code === Code.INSERTION ? length : 0;
    const deleted = length - inserted;
    const isLoneGap = (code === Code.INSERTION || code === Code.DELETION) && i > 0 &&
      codeOf(path[i - 1]) === Code.MATCH && codeOf(path[i + 1]) === Code.MATCH;
    if (isLoneGap) {
      const room = lengthOf(path[i - 1]) - 1;
      const subject = sequences.load(position - room, position + deleted);
      const last = position - sequences.offset - 1;
      let shift = 0;
      while (
        shift < room &&
        (query[queryAt - 1 - shift + inserted] === subject[last - shift + deleted] ||
          query[queryAt - 1 - shift] !== subject[last - shift])
      ) shift++;
      path[i - 1] -= operation(shift, 0);
      path[i + 1] += operation(shift, 0);
      queryAt -= shift;
      position -= shift;
    }
    if (code === Code.MATCH || code === Code.INSERTION) queryAt += length;
    if (code !== Code.INSERTION) position += length;
  }
}
