/**
 * Converts the HSPs of a search into hits: alignments with a CIGAR and an MD tag. An HSP has either
 * "rows" (its gapped query and subject sequences) or only counts of its mismatches and gaps.
 *
 * Every HSP of `convert` passes through here before the policy chooses which hits to write. A
 * template is a single read or a pair. An HSP has a `reading` if it comes from a protein or
 * translated search. Stray letters are "X" and ".", which BLAST deletes, shifting all later
 * positions. A short HSP counts as lost if it is significant and no kept hit covers its read bases.
 * `IDENTICAL` in a row marks a matching column whose base the results do not give. `query.skipped`
 * counts the short HSPs that the parser has already dropped, and `query.lost` the lost ones among
 * them.
 */

import { quote } from "../../model/errors.ts";
import type { Hit } from "../../model/sam/hit.ts";
import {
  type AlignedRows,
  CODON,
  columnCount,
  GAP,
  hasAllBases,
  hasRows,
  type Hsp,
  IDENTICAL,
  isSignificant,
  type QueryHits,
} from "../../model/hsp.ts";
import { isLost } from "../../model/util/is_lost.ts";
import { NORMAL_BASE, reverseComplement } from "../../model/sequence/nucleotides.ts";
import { allocateBytes } from "../../model/util/slab.ts";
import type { MatchedTemplate } from "../join/matched.ts";
import type { ReferenceTable } from "../reference/reference_table.ts";
import { bareHit, outlineOfCounts, outlineOfRows } from "./bare_hit.ts";
import { fillIdentities } from "./fill_identities.ts";
import { rebuildRows, REBUILT_WARNING } from "./rebuild_rows.ts";
import { damageOf, SubjectChecker } from "./subject_checker.ts";
import { traceRows } from "./trace_rows.ts";
import { hasLength } from "./translated/in_codons.ts";
import { Translator, type TranslatorOptions } from "./translated/translator.ts";

const WRONG_READS = "give the same reads that were searched, without further trimming";
const STRAY_LETTERS = 'the read contains "X" or ".", which BLAST deletes; convert the reads ' +
  "with fastq2fasta, which replaces these with N, and repeat the search";

export interface HitMakerOptions extends TranslatorOptions {
  /** The minimum number of alignment columns for an HSP of a read of this length. */
  minLength(readLength: number): number;
  /** Whether an HSP with a significant e-value is kept even if it is below the minimum length. */
  readonly keepsSignificant: boolean;
}

/** Checks HSPs against the read and the reference, and converts them into hits. */
export class HitMaker {
  readonly #reference: ReferenceTable;
  readonly #options: HitMakerOptions;
  readonly #subjects: SubjectChecker;
  readonly #translator: Translator;

  constructor(options: HitMakerOptions) {
    this.#reference = options.reference;
    this.#options = options;
    this.#subjects = new SubjectChecker(options.reference);
    this.#translator = new Translator(options);
  }

  /** Whether the length filter drops an HSP. A column of amino acids counts as three bases. */
  isTooShort(hsp: Hsp, readLength: number): boolean {
    return (hsp.reading ? CODON : 1) * columnCount(hsp.alignment) <
        this.#options.minLength(readLength) &&
      !(this.#options.keepsSignificant && isSignificant(hsp));
  }

  /**
   * Adds a query's HSPs to read `mate` of a template as hits, and counts those that are too short.
   * If any HSP does not match the read, none is added, and the reason is returned as an error
   * message. The caller may then try the other mate.
   */
  attach(query: QueryHits, template: MatchedTemplate, mate: number): string | undefined {
    const { length, bases, hits } = template.reads[mate];
    if (bases && !hasLength(query, length)) {
      if (query.hsps[0]?.reading?.query === "protein") {
        const residues = query.length! / CODON;
        return `the read does not translate to the searched protein, which has ${residues} ` +
          `residues; ${WRONG_READS}`;
      }
      const range = query.length! < length ? ", or search without -query_loc" : "";
      return `the query has ${query.length} bases in the results but ${length} in the reads; ` +
        (template.hasStrayLetters && range ? STRAY_LETTERS : WRONG_READS + range);
    }
    const isUncheckable = template.hasStrayLetters && query.length === undefined &&
      !this.#reference.store && !query.hsps.every(hasAllBases);
    if (isUncheckable) {
      return "the coordinates cannot be checked without the query length, the aligned sequences " +
        `or a FASTA reference, and ${STRAY_LETTERS}`;
    }
    const before = hits.length;
    for (const hsp of query.hsps) {
      if (this.isTooShort(hsp, length)) continue;
      const hit = this.make(hsp, bases, bases ? length : query.length);
      if (hit === undefined) {
        hits.length = before;
        return this.explainMisfit(hsp, bases) +
          (template.hasStrayLetters ? `. Also, ${STRAY_LETTERS}` : "");
      }
      hits.push(hit);
    }
    const dropped = query.hsps.length - (hits.length - before);
    template.tooShort += (query.skipped ?? 0) + dropped;
    template.lost += query.lost ?? 0;
    if (dropped === 0) return;
    for (const hsp of query.hsps) {
      if (this.isTooShort(hsp, length) && isSignificant(hsp) && isLost(hsp, hits)) template.lost++;
    }
  }

  /**
   * Converts one HSP, or returns undefined if it does not match the read. Throws if it does not
   * match the reference.
   */
  make(hsp: Hsp, read: Uint8Array | undefined, readLength = read?.length): Hit | undefined {
    const reference = this.#subjects.indexOf(hsp);
    if (read && hsp.queryEnd > read.length) return;
    if (hsp.reading) return this.#translator.make(hsp, reference, read, readLength);
    return read ? this.#withRead(hsp, reference, read) : this.#withoutRead(hsp, reference);
  }

  /** The error message for an HSP that `make` rejected, with the most likely cause. */
  explainMisfit(hsp: Hsp, read: Uint8Array | undefined): string {
    const where = `the HSP at query positions ${hsp.queryStart}-${hsp.queryEnd} on ` +
      quote(hsp.subject.name);
    if (read && hsp.queryEnd > read.length) {
      return `${where} extends past the end of the read (${read.length} bases); ${WRONG_READS}`;
    }
    if (hsp.reading) {
      const hasAllResidues = hasRows(hsp.alignment) && !hsp.alignment.query.includes(IDENTICAL);
      const culprit = hasAllResidues ? "the read" : `the read or ${quote(hsp.subject.name)}`;
      return `${culprit} does not translate to the searched protein in ${where}, under any ` +
        "genetic code; give the same sequences that were searched";
    }
    if (hasRows(hsp.alignment)) {
      const problem = damageOf(hsp, hsp.alignment);
      if (problem) return `${where} ${problem}`;
      if (!hsp.alignment.query.includes(IDENTICAL)) {
        return `the bases of ${where} do not match the read; ${WRONG_READS}`;
      }
    }
    const reference = this.#reference.find(hsp.subject, hsp.subjectEnd);
    if (this.#reference.strayLetters.has(reference)) {
      return this.#reference.lostLetters(reference).message;
    }
    const cause = this.make({ ...hsp, reverse: !hsp.reverse }, read)
      ? "they match on the opposite strand, so the results have lost their strand; use the " +
        "search's original output, in which sstart > send marks the minus strand"
      : "check that the reads and the reference are the ones that were searched, and that the " +
        "coordinates are those of the alignment and not of the whole sequences; for a protein " +
        "or translated search, pass --program";
    return `the read and the reference do not match in ${where}: ${cause}`;
  }

  /**
   * Makes the hit when the read is available. Rows that only mark identical columns are completed
   * from the read. Without rows, the alignment is recomputed from the read and the reference.
   */
  #withRead(hsp: Hsp, reference: number, read: Uint8Array): Hit | undefined {
    const { alignment } = hsp;
    if (hasRows(alignment)) {
      const hit = traceRows(hsp, alignment, reference, read);
      if (hit || !alignment.query.includes(IDENTICAL)) return hit;
    }
    const query = read.subarray(hsp.queryStart - 1, hsp.queryEnd);
    const subject = this.#reference.bases(reference, hsp.subjectStart, hsp.subjectEnd);
    let rows: AlignedRows | undefined;
    if (hasRows(alignment)) {
      const needsReverseComplement = subject && hsp.reverse;
      rows = fillIdentities(
        alignment,
        query,
        needsReverseComplement ? reverseComplement(subject) : subject,
      );
    } else if (subject) {
      this.#options.warn(REBUILT_WARNING);
      rows = rebuildRows(alignment, query, subject, hsp.reverse);
    } else return this.#withoutBases(hsp, reference, "the reference as FASTA");
    return rows && traceRows(hsp, rows, reference, read);
  }

  /**
   * Makes the hit when no reads were given, taking the read's bases from the rows and the
   * reference.
   */
  #withoutRead(hsp: Hsp, reference: number): Hit | undefined {
    const { alignment } = hsp;
    if (hasAllBases(hsp)) return traceWithoutRead(hsp, alignment as AlignedRows, reference);
    const subject = hasRows(alignment) &&
      this.#reference.bases(reference, hsp.subjectStart, hsp.subjectEnd);
    if (!subject) {
      const wanted = hasRows(alignment)
        ? "the reads, or the reference as FASTA"
        : `the reads${this.#reference.store ? "" : ", and the reference as FASTA"}`;
      return this.#withoutBases(hsp, reference, wanted);
    }
    // Swap query and subject, so that the reference fills the identical columns as a read would.
    const bases = hsp.reverse ? reverseComplement(subject) : subject;
    const filled = fillIdentities(swapRows(alignment), bases, undefined)!;
    return traceWithoutRead(hsp, swapRows(filled), reference);
  }

  /**
   * Makes a hit without NM or MD, and warns that the input named by `wanted` would make it exact.
   */
  #withoutBases(hsp: Hsp, reference: number, wanted: string): Hit | undefined {
    const { alignment } = hsp;
    if (hasRows(alignment) && damageOf(hsp, alignment)) return;
    const gaps = hasRows(alignment)
      ? ""
      : ". Gap positions are approximate: the net gap is placed in the middle of the alignment, " +
        "which is tagged XP:i:1";
    this.#options.warn(
      "the results do not include the aligned sequences, so records have M in the CIGAR, no NM " +
        `or MD tag, and no SEQ unless reads are given${gaps}. For exact records, give ${wanted}, ` +
        'or search with -outfmt "6 std qseq sseq"',
    );
    const outline = hasRows(alignment)
      ? outlineOfRows(alignment, 1, hsp.reverse)
      : outlineOfCounts(hsp, alignment, 1);
    return bareHit(hsp, reference, outline);
  }
}

/** Exchanges the two rows, so that `fillIdentities` can fill them from the reference. */
function swapRows({ query, subject }: AlignedRows): AlignedRows {
  return { query: subject, subject: query };
}

/** Makes a hit from complete rows. It carries the aligned query bases, which are written as SEQ. */
function traceWithoutRead(hsp: Hsp, rows: AlignedRows, reference: number): Hit | undefined {
  const bases = allocateBytes(rows.query.length);
  let length = 0;
  for (const letter of rows.query) if (letter !== GAP) bases[length++] = NORMAL_BASE[letter];
  if (length !== hsp.queryEnd - hsp.queryStart + 1) return;
  const own = bases.subarray(0, length);
  const hit = traceRows({ ...hsp, queryStart: 1, queryEnd: length }, rows, reference, own);
  return hit && { ...hit, queryStart: hsp.queryStart, queryEnd: hsp.queryEnd, bases: own };
}
