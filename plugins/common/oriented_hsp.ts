import { hasRows, type Hsp, type Subject } from "../../src/model/hsp.ts";
import { reverseComplement } from "../../src/model/nucleotides.ts";

/** An HSP as a file gives it: either pair of coordinates may run backwards. */
export interface WrittenHsp {
  readonly subject: Subject;
  readonly queryFrom: number;
  readonly queryTo: number;
  readonly subjectFrom: number;
  readonly subjectTo: number;
  /** Whether a strand or frame field says minus. */
  readonly isMarkedMinus: boolean;
  /** Rows run as the coordinates do. They are turned round in place where needed. */
  readonly alignment: Hsp["alignment"];
  readonly score: number | undefined;
  readonly bitScore: number | undefined;
  readonly evalue: number | undefined;
}

/** blastn reverses the subject's coordinates for the minus strand; other programs, the query's. */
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
