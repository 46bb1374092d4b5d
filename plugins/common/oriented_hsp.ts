import { hasRows, type Hsp, type Subject } from "../../src/model/hsp.ts";
import { reverseComplement } from "../../src/model/sequence/nucleotides.ts";

/** An HSP as it is written in a file, where either pair of coordinates may be reversed. */
export interface WrittenHsp {
  readonly subject: Subject;
  readonly queryFrom: number;
  readonly queryTo: number;
  readonly subjectFrom: number;
  readonly subjectTo: number;
  /** Whether a strand or frame field says minus. */
  readonly isMarkedMinus: boolean;
  /** The rows, in the direction of the coordinates. They may be reverse-complemented in place. */
  readonly alignment: Hsp["alignment"];
  readonly score: number | undefined;
  readonly bitScore: number | undefined;
  readonly evalue: number | undefined;
}

/**
 * Converts a nucleotide HSP to ascending coordinates and a strand. To mark the minus strand, blastn
 * reverses the subject's coordinates, whereas other programs reverse the query's.
 */
export function orientedHsp(written: WrittenHsp): Hsp {
  const { queryFrom, queryTo, subjectFrom, subjectTo, alignment } = written;
  const isQueryReversed = queryFrom > queryTo;
  const isSubjectReversed = subjectFrom > subjectTo;
  if (isQueryReversed && hasRows(alignment)) {
    reverseComplement(alignment.query);
    reverseComplement(alignment.subject);
  }
  return {
    subject: written.subject,
    queryStart: isQueryReversed ? queryTo : queryFrom,
    queryEnd: isQueryReversed ? queryFrom : queryTo,
    subjectStart: isSubjectReversed ? subjectTo : subjectFrom,
    subjectEnd: isSubjectReversed ? subjectFrom : subjectTo,
    reverse: isQueryReversed || isSubjectReversed
      ? isQueryReversed !== isSubjectReversed
      : written.isMarkedMinus,
    alignment,
    score: written.score,
    bitScore: written.bitScore,
    evalue: written.evalue,
    reading: undefined,
  };
}
