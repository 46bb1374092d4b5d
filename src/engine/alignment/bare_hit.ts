/** Hits for which the bases of the read, of the reference or of both are unknown. */

import * as Code from "../../model/cigar.ts";
import { lengthOf } from "../../model/cigar.ts";
import type { Hit, HitNotes } from "../../model/hit.ts";
import {
  type AlignedRows,
  type AlignmentCounts,
  GAP,
  type Hsp,
  SHIFT_BACK,
  SHIFT_FORWARD,
} from "../../model/hsp.ts";
import { addStep, type Path } from "./whole/path.ts";

/** The columns of an alignment, in the reference's direction, and how many of them differ. */
export interface Outline {
  readonly path: Path;
  readonly differences: number;
  readonly isApproximate: boolean;
}

/** Each column of the rows is `width` bases wide. */
export function outlineOfRows(
  { query, subject }: AlignedRows,
  width: number,
  isBackwards: boolean,
): Outline {
  const path: Path = [];
  let differences = 0;
  /** After a shift back, the next codon of the query has only two bases of its own. */
  let lacking = 0;
  query.forEach((letter, column) => {
    if (letter === SHIFT_FORWARD) return addStep(path, 1, Code.INSERTION);
    if (letter === SHIFT_BACK) return void lacking++;
    const other = subject[column];
    const pair = (letter | 0x20) === (other | 0x20) ? Code.EQUAL : Code.DIFFERENT;
    const code = letter === GAP ? Code.DELETION : other === GAP ? Code.INSERTION : pair;
    if (code === pair) addStep(path, lacking, Code.DELETION);
    addStep(path, code === Code.DELETION ? width : width - lacking, code);
    if (code !== Code.DELETION) lacking = 0;
    if (code !== Code.EQUAL) differences += width;
  });
  return { path: isBackwards ? path.reverse() : path, differences, isApproximate: false };
}

/** Counts do not say where gaps lie, so their net effect goes into the middle. */
export function outlineOfCounts(hsp: Hsp, counts: AlignmentCounts, width: number): Outline {
  const inQuery = hsp.queryEnd - hsp.queryStart + 1;
  const inSubject = hsp.subjectEnd - hsp.subjectStart + 1;
  const pairs = Math.min(inQuery, inSubject);
  const firstHalf = width * Math.ceil(pairs / width / 2);
  const path: Path = [];
  addStep(path, firstHalf, Code.EQUAL);
  addStep(path, inQuery - pairs, Code.INSERTION);
  addStep(path, inSubject - pairs, Code.DELETION);
  addStep(path, pairs - firstHalf, Code.EQUAL);
  const gapBases = Math.max(0, 2 * width * counts.length - inQuery - inSubject);
  return {
    path,
    differences: width * counts.mismatches + (counts.isRough ? 0 : gapBases),
    isApproximate: gapBases > 0 || inQuery !== inSubject || counts.isRough === true,
  };
}

export function bareHit(hsp: Hsp, reference: number, outline: Outline, notes?: HitNotes): Hit {
  const columns = outline.path.reduce((sum, packed) => sum + lengthOf(packed), 0);
  return {
    reference,
    start: hsp.subjectStart,
    end: hsp.subjectEnd,
    reverse: hsp.reverse,
    queryStart: hsp.queryStart,
    queryEnd: hsp.queryEnd,
    bases: undefined,
    cigar: Uint32Array.from(outline.path),
    md: undefined,
    editDistance: Math.max(0, Math.min(outline.differences, columns)),
    unknownPairs: 0,
    transitions: 0,
    columns,
    score: hsp.score,
    bitScore: hsp.bitScore,
    evalue: hsp.evalue,
    notes: outline.isApproximate ? { ...notes, isApproximate: true } : notes,
  };
}
