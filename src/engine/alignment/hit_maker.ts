import { quote } from "../../model/errors.ts";
import type { Hit } from "../../model/hit.ts";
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
import { isLost } from "../../model/is_lost.ts";
import { NORMAL_BASE, reverseComplement } from "../../model/nucleotides.ts";
import { allocateBytes } from "../../model/slab.ts";
import type { MatchedTemplate } from "../join/matched.ts";
import type { ReferenceTable } from "../reference/reference_table.ts";
import { bareHit, outlineOfCounts, outlineOfRows } from "./bare_hit.ts";
import { fillIdentities } from "./fill_identities.ts";
import { rebuildRows, REBUILT_WARNING } from "./rebuild_rows.ts";
import { damageOf, SubjectChecker } from "./subject_checker.ts";
import { traceRows } from "./trace_rows.ts";
import { hasLength } from "./translated/in_codons.ts";
import { Translator, type TranslatorOptions } from "./translated/translator.ts";

const WRONG_READS = "give the reads that the search used, untrimmed";
const STRAY_LETTERS = "the read holds X or a point, which BLAST deletes; search the output of " +
  "fastq2fasta, which has N in their place";
export interface HitMakerOptions extends TranslatorOptions {
  /** The fewest columns that an HSP of a read of this length must have. */
  minLength(readLength: number): number;
  /** Whether a significant HSP is kept however short. */
  readonly keepsSignificant: boolean;
}

/** Checks HSPs against the read and the reference, and turns them into hits. */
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

  isTooShort(hsp: Hsp, readLength: number): boolean {
    return (hsp.reading ? CODON : 1) * columnCount(hsp.alignment) <
        this.#options.minLength(readLength) &&
      !(this.#options.keepsSignificant && isSignificant(hsp));
  }

  /** Gives all of a query's HSPs to one read, or none. Returns what contradicts it, if anything. */
  attach(query: QueryHits, template: MatchedTemplate, mate: number): string | undefined {
    const { length, bases, hits } = template.reads[mate];
    if (bases && !hasLength(query, length)) {
      if (query.hsps[0]?.reading?.query === "protein") {
        const residues = query.length! / CODON;
        return `the read does not translate to the searched protein, which has ${residues} ` +
          `residues; ${WRONG_READS}`;
      }
      const range = query.length! < length ? ", or search without -query_loc" : "";
      return `it has ${query.length} bases here and ${length} in the reads; ` +
        (template.hasStrayLetters && range ? STRAY_LETTERS : WRONG_READS + range);
    }
    const isUncheckable = template.hasStrayLetters && query.length === undefined &&
      !this.#reference.store && !query.hsps.every(hasAllBases);
    if (isUncheckable) return `nothing here shows which bases were searched, and ${STRAY_LETTERS}`;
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

  /** The hit, or nothing where the bases of the read contradict the HSP. */
  make(hsp: Hsp, read: Uint8Array | undefined, readLength = read?.length): Hit | undefined {
    const reference = this.#subjects.indexOf(hsp);
    if (read && hsp.queryEnd > read.length) return;
    if (hsp.reading) return this.#translator.make(hsp, reference, read, readLength);
    return read ? this.#withRead(hsp, reference, read) : this.#withoutRead(hsp, reference);
  }

  explainMisfit(hsp: Hsp, read: Uint8Array | undefined): string {
    const where = `the HSP at ${hsp.queryStart}-${hsp.queryEnd} on ${quote(hsp.subject.name)}`;
    if (read && hsp.queryEnd > read.length) {
      return `${where} ends past the read's ${read.length} bases; ${WRONG_READS}`;
    }
    if (hsp.reading) {
      const hasAllResidues = hasRows(hsp.alignment) && !hsp.alignment.query.includes(IDENTICAL);
      const culprit = hasAllResidues ? "the read" : `the read or ${quote(hsp.subject.name)}`;
      return `${culprit} does not translate to the searched protein in ${where}, under any ` +
        "genetic code; give the sequences that the search used";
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
      : "its ends may be those of whole sequences, the search may be of amino acids (pass " +
        "--program), or the reads or the reference are not the ones that the search used";
    return `the bases of the read and the reference contradict ${where}: ${cause}`;
  }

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
      const isTurned = subject && hsp.reverse;
      rows = fillIdentities(alignment, query, isTurned ? reverseComplement(subject) : subject);
    } else if (subject) {
      this.#options.warn(REBUILT_WARNING);
      rows = rebuildRows(alignment, query, subject, hsp.reverse);
    } else return this.#withoutBases(hsp, reference, "the reference as FASTA");
    return rows && traceRows(hsp, rows, reference, read);
  }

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
    // Turned round, the reference's bases fill the identical columns as a read's would.
    const bases = hsp.reverse ? reverseComplement(subject) : subject;
    const filled = fillIdentities(turned(alignment), bases, undefined)!;
    return traceWithoutRead(hsp, turned(filled), reference);
  }

  #withoutBases(hsp: Hsp, reference: number, wanted: string): Hit | undefined {
    const { alignment } = hsp;
    if (hasRows(alignment) && damageOf(hsp, alignment)) return;
    const gaps = hasRows(alignment)
      ? ""
      : "; a gapped row has its net gap in the middle, and XP:i:1 to mark that as approximate";
    this.#options.warn(
      "the results lack the bases of their alignments, so lines have M, no NM or MD, and " +
        `without reads no SEQ${gaps}. To make them exact, give ${wanted}, or search with ` +
        '-outfmt "6 std qseq sseq"',
    );
    const outline = hasRows(alignment)
      ? outlineOfRows(alignment, 1, hsp.reverse)
      : outlineOfCounts(hsp, alignment, 1);
    return bareHit(hsp, reference, outline);
  }
}

function turned({ query, subject }: AlignedRows): AlignedRows {
  return { query: subject, subject: query };
}

function traceWithoutRead(hsp: Hsp, rows: AlignedRows, reference: number): Hit | undefined {
  const bases = allocateBytes(rows.query.length);
  let length = 0;
  for (const letter of rows.query) if (letter !== GAP) bases[length++] = NORMAL_BASE[letter];
  if (length !== hsp.queryEnd - hsp.queryStart + 1) return;
  const own = bases.subarray(0, length);
  const hit = traceRows({ ...hsp, queryStart: 1, queryEnd: length }, rows, reference, own);
  return hit && { ...hit, queryStart: hsp.queryStart, queryEnd: hsp.queryEnd, bases: own };
}
