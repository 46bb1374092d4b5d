import { InputError, quote } from "../../model/errors.ts";
import type { Hit } from "../../model/hit.ts";
import {
  type AlignedRows,
  columnCount,
  GAP,
  hasRows,
  type Hsp,
  IDENTICAL,
  isSignificant,
  isSpelledOut,
  type QueryHits,
  ungappedLength,
} from "../../model/hsp.ts";
import { IS_ACGT, NORMAL_BASE, reverseComplement } from "../../model/nucleotides.ts";
import { allocateBytes } from "../../model/slab.ts";
import { fillIdentities } from "./fill_identities.ts";
import { isLost } from "./is_lost.ts";
import { rebuildRows } from "./rebuild_rows.ts";
import { traceRows } from "./trace_rows.ts";
import type { MatchedTemplate } from "../join/matched.ts";
import { type ReferenceTable, WRONG_REFERENCE } from "../reference/reference_table.ts";

const WRONG_READS = "give the reads that the search used, untrimmed";
const STRAY_LETTERS = "the read holds X or a point, which BLAST deletes; search the output of " +
  "fastq2fasta, which has N in their place";
/** Rows are held against the reference at the start, where a wrong one shows, and then now and then. */
const FIRST_ROWS_CHECKED = 1000;
const ROWS_PER_CHECK = 256;

export interface HitMakerOptions {
  readonly reference: ReferenceTable;
  /** The fewest columns that an HSP of a read of this length must have. */
  minLength(readLength: number): number;
  /** Whether a significant HSP is kept however short. */
  readonly keepsSignificant: boolean;
  warn(message: string): void;
}

/** Checks HSPs against the read and the reference, and turns them into hits. */
export class HitMaker {
  readonly #reference: ReferenceTable;
  readonly #options: HitMakerOptions;
  #rowCount = 0;

  constructor(options: HitMakerOptions) {
    this.#reference = options.reference;
    this.#options = options;
  }

  isTooShort(hsp: Hsp, readLength: number): boolean {
    return columnCount(hsp.alignment) < this.#options.minLength(readLength) &&
      !(this.#options.keepsSignificant && isSignificant(hsp));
  }

  /** Gives all of a query's HSPs to one read, or none. Returns what contradicts it, if anything. */
  attach(query: QueryHits, template: MatchedTemplate, mate: number): string | undefined {
    const { length, bases, hits } = template.reads[mate];
    if (query.length !== undefined && query.length !== length) {
      const range = query.length < length ? ", or search without -query_loc" : "";
      return `it has ${query.length} bases here and ${length} in the reads; ` +
        (template.hasStrayLetters && range ? STRAY_LETTERS : WRONG_READS + range);
    }
    const isUncheckable = template.hasStrayLetters && query.length === undefined &&
      !this.#reference.store && !query.hsps.every(isSpelledOut);
    if (isUncheckable) return `nothing here shows which bases were searched, and ${STRAY_LETTERS}`;
    const before = hits.length;
    for (const hsp of query.hsps) {
      if (this.isTooShort(hsp, length)) continue;
      const hit = this.make(hsp, bases);
      if (hit === undefined) {
        hits.length = before;
        return this.explainMisfit(hsp, bases) +
          (template.hasStrayLetters ? `. Also, ${STRAY_LETTERS}` : "");
      }
      hits.push(hit);
    }
    const dropped = query.hsps.length - (hits.length - before);
    template.tooShort += (query.skipped ?? 0) + dropped;
    if (dropped === 0) return;
    for (const hsp of query.hsps) {
      if (this.isTooShort(hsp, length) && isLost(hsp, hits)) template.lost++;
    }
  }

  /** The hit, or nothing where the bases of the read contradict the HSP. */
  make(hsp: Hsp, read: Uint8Array | undefined): Hit | undefined {
    const reference = this.#reference.find(hsp.subject, hsp.subjectEnd);
    this.#checkEnds(hsp, reference);
    this.#checkSubjectRow(hsp, reference);
    if (read === undefined) return traceWithoutRead(hsp, reference);
    if (hsp.queryEnd > read.length) return;
    if (hasRows(hsp.alignment)) {
      const hit = traceRows(hsp, hsp.alignment, reference, read);
      if (hit || !hsp.alignment.query.includes(IDENTICAL)) return hit;
    }
    const rows = this.#spellOut(hsp, reference, read);
    return rows && traceRows(hsp, rows, reference, read);
  }

  explainMisfit(hsp: Hsp, read: Uint8Array | undefined): string {
    const where = `the HSP at ${hsp.queryStart}-${hsp.queryEnd} on ${quote(hsp.subject.name)}`;
    if (read && hsp.queryEnd > read.length) {
      return `${where} ends past the read's ${read.length} bases; ${WRONG_READS}`;
    }
    if (hasRows(hsp.alignment)) {
      const problem = damageOf(hsp, hsp.alignment);
      if (problem) return `${where} ${problem}`;
      if (!hsp.alignment.query.includes(IDENTICAL)) {
        return `the bases of ${where} contradict the read; ${WRONG_READS}`;
      }
    }
    const reference = this.#reference.find(hsp.subject, hsp.subjectEnd);
    if (this.#reference.strayLetters.has(reference)) {
      return this.#reference.lostLetters(reference).message;
    }
    const cause = this.make({ ...hsp, reverse: !hsp.reverse }, read)
      ? "they fit the other strand, so the results have lost their strand"
      : "its ends may be those of whole sequences, or the reads or the reference are not the " +
        "ones that the search used";
    return `the bases of the read and the reference contradict ${where}: ${cause}`;
  }

  #checkEnds(hsp: Hsp, reference: number): void {
    const { queryStart, queryEnd, subjectStart, subjectEnd } = hsp;
    const isSound = queryStart >= 1 && queryEnd >= queryStart && subjectStart >= 1 &&
      subjectEnd >= subjectStart && Number.isInteger(queryStart) && Number.isInteger(queryEnd) &&
      Number.isInteger(subjectStart) && Number.isInteger(subjectEnd);
    const length = this.#reference.lengths[reference];
    if (isSound && subjectEnd <= length) return;
    const where = `an HSP of ${queryStart}-${queryEnd} lies at ${subjectStart}-${subjectEnd}`;
    throw new InputError(
      isSound
        ? `${where} on ${quote(hsp.subject.name)}, which has ${length} bases; ${WRONG_REFERENCE}`
        : `${where}, but positions must be whole numbers that count from 1`,
    );
  }

  /** A sequence with X has every row checked, since only some programs delete that letter. */
  #checkSubjectRow(hsp: Hsp, index: number): void {
    const reference = this.#reference;
    const mayHaveShrunk = hsp.subject.length === undefined && reference.strayLetters.has(index);
    const isDue = ++this.#rowCount <= FIRST_ROWS_CHECKED || this.#rowCount % ROWS_PER_CHECK === 0;
    if (!isDue && !mayHaveShrunk) return;
    const bases = reference.bases(index, hsp.subjectStart, hsp.subjectEnd);
    if (bases === undefined ? !mayHaveShrunk : !contradicts(hsp, bases, mayHaveShrunk)) return;
    throw mayHaveShrunk ? reference.lostLetters(index) : new InputError(
      `the bases at ${hsp.subjectStart}-${hsp.subjectEnd} of ${quote(hsp.subject.name)} are not ` +
        `those of the reference; ${WRONG_REFERENCE}`,
    );
  }

  #spellOut(hsp: Hsp, reference: number, read: Uint8Array): AlignedRows | undefined {
    const query = read.subarray(hsp.queryStart - 1, hsp.queryEnd);
    const subject = this.#reference.bases(reference, hsp.subjectStart, hsp.subjectEnd);
    if (hasRows(hsp.alignment)) {
      const isTurned = subject && hsp.reverse;
      return fillIdentities(hsp.alignment, query, isTurned ? reverseComplement(subject) : subject);
    }
    if (subject === undefined) {
      throw new InputError(
        "the results hold no alignments, and rebuilding them takes the reference's bases; " +
          "give the reference as FASTA",
      );
    }
    this.#options.warn(
      "the results hold no alignments, so they were rebuilt from the bases: gaps were placed by " +
        "blast2bam, and may lie elsewhere than BLAST had them",
    );
    return rebuildRows(hsp.alignment, query, subject, hsp.reverse);
  }
}

/** Whether the subject's row shows A, C, G or T where the reference has another letter. */
function contradicts(hsp: Hsp, bases: Uint8Array, isStrict: boolean): boolean {
  if (!hasRows(hsp.alignment)) return false;
  if (hsp.reverse) reverseComplement(bases);
  let at = 0;
  for (const letter of hsp.alignment.subject) {
    if (letter === GAP) continue;
    const [shown, own] = [NORMAL_BASE[letter], bases[at++]];
    // BLAST puts random bases in the place of ambiguous ones, and some versions show them.
    const differs = shown !== own && IS_ACGT[shown] === 1 && (isStrict || IS_ACGT[own] === 1);
    if (differs) return damageOf(hsp, hsp.alignment) === undefined;
  }
  return false;
}

function traceWithoutRead(hsp: Hsp, reference: number): Hit | undefined {
  const { alignment } = hsp;
  if (!hasRows(alignment) || alignment.query.includes(IDENTICAL)) {
    throw new InputError("the results do not hold the aligned bases; give the reads");
  }
  const bases = allocateBytes(alignment.query.length);
  let length = 0;
  for (const letter of alignment.query) if (letter !== GAP) bases[length++] = NORMAL_BASE[letter];
  if (length !== hsp.queryEnd - hsp.queryStart + 1) return;
  const own = bases.subarray(0, length);
  const hit = traceRows({ ...hsp, queryStart: 1, queryEnd: length }, alignment, reference, own);
  return hit && { ...hit, queryStart: hsp.queryStart, queryEnd: hsp.queryEnd, bases: own };
}

/** What is wrong with the rows in themselves, whatever the read. */
function damageOf(hsp: Hsp, { query, subject }: AlignedRows): string | undefined {
  const isForeign = (letter: number): boolean => {
    return NORMAL_BASE[letter] === 0 && letter !== GAP && letter !== IDENTICAL;
  };
  if (query.some(isForeign) || subject.some(isForeign)) {
    return "holds letters that are not nucleotides; protein and translated searches cannot be SAM";
  }

  const fitsEnds = query.length === subject.length &&
    ungappedLength(query) === hsp.queryEnd - hsp.queryStart + 1 &&
    ungappedLength(subject) === hsp.subjectEnd - hsp.subjectStart + 1;
  if (!fitsEnds) return "has aligned strings that do not fit its ends; it is truncated or damaged";
}
