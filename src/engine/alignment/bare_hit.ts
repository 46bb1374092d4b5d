/**
 * Builds "bare" hits, which have no MD tag, for HSPs whose read or reference bases are unavailable.
 * The CIGAR comes from the HSP's rows (its two gapped sequences) or, failing that, from its counts.
 *
 * A hit is an alignment in the form from which a SAM record is built. Translated HSPs also start as
 * bare hits. An outline is the CIGAR and edit distance that go into one. Counts are "rough" if they
 * give the identity of an alignment but say nothing about its gaps.
 */

import * as Code from "../../model/sam/cigar.ts";
import { lengthOf } from "../../model/sam/cigar.ts";
import type { Hit, HitNotes } from "../../model/sam/hit.ts";
import {
  type AlignedRows,
  type AlignmentCounts,
  GAP,
  type Hsp,
  SHIFT_BACK,
  SHIFT_FORWARD,
} from "../../model/hsp.ts";
import { addStep, type Path } from "./whole/path.ts";

/** An alignment's CIGAR operations, left to right on the reference, and its edit distance. */
export interface Outline {
  readonly path: Path;
  readonly differences: number;
  /** Whether the positions of gaps are a guess. */
  readonly isApproximate: boolean;
}

/**
 * Converts an HSP's rows to an outline. `width` is the number of bases per column: 1, or 3 for
 * amino acids. A frameshift becomes a one-base indel. `isBackwards` says that the rows run right to
 * left on the reference.
 */
export function outlineOfRows(
  { query, subject }: AlignedRows,
  width: number,
  isBackwards: boolean,
): Outline {
  const path: Path = [];
  let differences = 0;
  /** The bases that the next codon shares with the previous one, after a backward frameshift. */
  let sharedBases = 0;
  query.forEach((letter, column) => {
    if (letter === SHIFT_FORWARD) return addStep(path, 1, Code.INSERTION);
    if (letter === SHIFT_BACK) return void sharedBases++;
    const other = subject[column];
    // Setting bit 0x20 makes the comparison ignore case.
    const pair = (letter | 0x20) === (other | 0x20) ? Code.EQUAL : Code.DIFFERENT;
    const code = letter === GAP ? Code.DELETION : other === GAP ? Code.INSERTION : pair;
    if (code === pair) addStep(path, sharedBases, Code.DELETION);
    addStep(path, code === Code.DELETION ? width : width - sharedBases, code);
    if (code !== Code.DELETION) sharedBases = 0;
    if (code !== Code.EQUAL) differences += width;
  });
  return { path: isBackwards ? path.reverse() : path, differences, isApproximate: false };
}

/**
 * An outline from an HSP's coordinates and counts alone. They do not say where the gaps are, so the
 * net gap goes in the middle. `width` is the number of bases per column.
 */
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
  // Each gap column lacks a base on one side, so the two spans fall short by the gap length.
  const gapBases = Math.max(0, 2 * width * counts.length - inQuery - inSubject);
  return {
    path,
    differences: width * counts.mismatches + (counts.isRough ? 0 : gapBases),
    isApproximate: gapBases > 0 || inQuery !== inSubject || counts.isRough === true,
  };
}

/** The hit with an HSP's coordinates and scores, and with the CIGAR of `outline`. */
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
