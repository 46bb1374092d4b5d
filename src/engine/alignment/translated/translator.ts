/**
 * Converts the HSPs of translated searches into hits, with three bases for each amino acid column.
 * An HSP's "rows" are its gapped amino acid sequences, and the "reading" of its query or subject
 * says whether that is a protein, or the plus or minus strand of a nucleotide sequence.
 *
 * A hit is an alignment with a CIGAR, from which a SAM record is built. An HSP without rows has
 * only counts of its columns, mismatches and gaps. An outline is a CIGAR with its edit distance.
 * `standIns` are placeholder codons for a reference that is a protein.
 */

import { InputError, quote } from "../../../model/errors.ts";
import { codonsOf, STANDARD_CODE, translate } from "../../../model/sequence/genetic_codes.ts";
import type { Hit } from "../../../model/sam/hit.ts";
import {
  type AlignedRows,
  type AlignmentCounts,
  basesOfRow,
  CODON,
  hasRows,
  type Hsp,
  type Reading,
} from "../../../model/hsp.ts";
import { reverseComplement } from "../../../model/sequence/nucleotides.ts";
import { copyBytes } from "../../../model/util/slab.ts";
import { type ReferenceTable, WRONG_REFERENCE } from "../../reference/reference_table.ts";
import { bareHit, outlineOfCounts, outlineOfRows } from "../bare_hit.ts";
import { REBUILT_WARNING } from "../rebuild_rows.ts";
import { startOf } from "../whole/anchors.ts";
import { Sequences } from "../whole/sequences.ts";
import { pathOf, tracePath } from "../whole/trace_path.ts";
import { alignWithShifts, inFrame, withoutShifts, withShifts } from "./frameshifts.ts";
import {
  codesOfIdentities,
  codesOfRow,
  hasClaimedIdentity,
  rebuildResidueRows,
  type Side,
  unmasked,
} from "./residue_rows.ts";

export interface TranslatorOptions {
  readonly reference: ReferenceTable;
  /** Whether the reads are proteins, back-translated to placeholder codons. */
  readonly hasProteinReads?: boolean;
  warn(message: string): void;
}

/** The estimated bit score per identical residue, for results without bit scores. */
const BITS_PER_IDENTITY = 2;

/** Checks translated HSPs against the read and the reference, and converts them into hits. */
export class Translator {
  readonly #options: TranslatorOptions;
  readonly #sequences: Sequences;

  constructor(options: TranslatorOptions) {
    this.#options = options;
    this.#sequences = new Sequences(options.reference);
  }

  /**
   * Converts an HSP, whose coordinates already count bases, on reference sequence `index`. The hit
   * has an MD tag only if both sides have real bases. Returns undefined if the read does not match
   * the HSP, and throws if the reference does not.
   */
  make(
    hsp: Hsp,
    index: number,
    read: Uint8Array | undefined,
    readLength: number | undefined,
  ): Hit | undefined {
    const { reference, hasProteinReads } = this.#options;
    const { alignment, queryStart, queryEnd, subjectStart, subjectEnd } = hsp;
    const reading = hsp.reading!;
    checkSpans(hsp);
    const queryBases = read &&
      inReadingOrder(copyBytes(read, queryStart - 1, queryEnd), reading.query);
    const subjectBases = reference.bases(index, subjectStart, subjectEnd, reference.standIns);
    const subject = sideOf(
      subjectBases && inReadingOrder(subjectBases, reading.subject),
      reading.subject,
      subjectStart,
    );

    let outline;
    if (hasRows(alignment) || queryBases && subject.codons) {
      const rows = hasRows(alignment)
        ? this.#checkedRows(hsp, alignment, queryBases, subject)
        : this.#rebuiltRows(hsp, alignment, queryBases!, subject.codons!);
      if (rows === undefined) return;
      outline = outlineOfRows(rows, CODON, reading.subject === "minus");
    } else outline = outlineOfCounts(hsp, alignment, CODON);

    const columns = hasRows(alignment) ? withoutShifts(alignment).query.length : alignment.length;
    const identities = Math.max(0, columns - outline.differences / CODON);
    const translation = {
      frames: [
        frameOf(reading.query, queryStart, queryEnd, readLength),
        frameOf(reading.subject, subjectStart, subjectEnd, reference.knownLength(index)),
      ] as const,
      // The percentage of identical residues, to two decimal places.
      identity: Math.round(10_000 * identities / columns) / 100,
      bits: hsp.bitScore ?? BITS_PER_IDENTITY * identities,
    };
    const hit = bareHit(hsp, index, outline, { translation });
    if (read === undefined || hasProteinReads || reference.store === undefined) return hit;
    this.#sequences.select(read, index, hsp.reverse);
    return tracePath(this.#sequences, startOf(hit, read.length), pathOf(hit.cigar), hit);
  }

  /**
   * Recomputes the rows of an HSP that has only counts: first in one frame, and then with
   * frameshifts. Returns undefined if neither reaches the reported identity.
   */
  #rebuiltRows(
    { reading }: Hsp,
    counts: AlignmentCounts,
    queryBases: Uint8Array,
    subjectCodons: Uint8Array,
  ): AlignedRows | undefined {
    if (counts.gapOpens !== 0 || counts.isRough) this.#options.warn(REBUILT_WARNING);
    const rows = queryBases.length % CODON === 0
      ? rebuildResidueRows(counts, codonsOf(queryBases), subjectCodons)
      : undefined;
    if (rows || !allowsFrameshifts(reading!)) return rows;
    // Try frameshifts even if the length is a multiple of three, since they can cancel out.
    const shifted = alignWithShifts(queryBases, subjectCodons.map(translate));
    if (!shifted || !hasClaimedIdentity(withoutShifts(shifted), counts)) return;
    this.#options.warn(REBUILT_WARNING);
    return shifted;
  }

  /**
   * Checks that the bases translate to the HSP's rows under some genetic code, and returns the rows
   * with masked residues restored. Returns undefined if the query fails, and throws if the subject
   * does.
   */
  #checkedRows(
    hsp: Hsp,
    marked: AlignedRows,
    queryBases: Uint8Array | undefined,
    subject: Side,
  ): AlignedRows | undefined {
    const alignment = withoutShifts(marked);
    const query = sideOf(
      queryBases && inFrame(queryBases, marked.query),
      hsp.reading!.query,
      hsp.queryStart,
    );
    const subjectCodes = codesOfRow(alignment.subject, subject);
    if (subjectCodes === 0) {
      throw new InputError(
        `${quote(hsp.subject.name)} does not translate to the searched protein at bases ` +
          `${hsp.subjectStart}-${hsp.subjectEnd}, under any genetic code; ${WRONG_REFERENCE}`,
      );
    }
    const queryCodes = codesOfRow(alignment.query, query);
    // Query and subject may use different genetic codes, so they need not share one.
    if (queryCodes === 0 || codesOfIdentities(alignment, query, subject) === 0) return;
    const codes = queryCodes & subjectCodes;
    if (!(codes & STANDARD_CODE)) {
      this.#options.warn(
        "some sequences translate to the aligned residues only under another genetic code than " +
          "the standard one; if the search did not use such a code, check that the reads and " +
          "the reference are the ones that were searched",
      );
    }
    return withShifts({
      query: unmasked(alignment.query, alignment.subject, query, codes),
      subject: unmasked(alignment.subject, alignment.query, subject, codes),
    }, marked);
  }
}

/** Puts bases in reading order: for the minus strand, reverse-complements them in place. */
function inReadingOrder(bases: Uint8Array, reading: Reading): Uint8Array {
  return reading === "minus" ? reverseComplement(bases) : bases;
}

/** Whether frameshifts are supported: only for a nucleotide query against a protein. */
function allowsFrameshifts({ query, subject }: NonNullable<Hsp["reading"]>): boolean {
  return query !== "protein" && subject === "protein";
}

/**
 * Describes the query or the subject of an HSP for the residue checks: its codons, and whether the
 * first is a protein's start codon, which may encode M whatever its bases.
 */
function sideOf(bases: Uint8Array | undefined, reading: Reading, start: number): Side {
  return {
    codons: bases && codonsOf(bases),
    startsProtein: reading === "protein" && start === 1,
  };
}

/**
 * The reading frame as BLAST numbers it. Minus frames count from the end of the sequence. It is "0"
 * for a protein, and just "-" for the minus strand of a sequence of unknown length.
 */
function frameOf(reading: Reading, start: number, end: number, length: number | undefined): string {
  if (reading === "protein") return "0";
  if (reading === "plus") return `+${(start - 1) % CODON + 1}`;
  return length === undefined ? "-" : `-${(length - end) % CODON + 1}`;
}

/** Throws unless the HSP's coordinates match its number of residues, and its strand its frames. */
function checkSpans(hsp: Hsp): void {
  const { alignment, reading } = hsp;
  const spans = [hsp.queryEnd - hsp.queryStart + 1, hsp.subjectEnd - hsp.subjectStart + 1];
  const rows = hasRows(alignment) ? [alignment.query, alignment.subject] : undefined;
  const fits = rows
    ? rows[0].length === rows[1].length &&
      rows.every((row, side) => basesOfRow(row) === spans[side])
    : spans[1] % CODON === 0 && (spans[0] % CODON === 0 || allowsFrameshifts(reading!));
  if (fits && hsp.reverse === (reading!.query === "minus" !== (reading!.subject === "minus"))) {
    return;
  }
  throw new InputError(
    `the coordinates or strand of the HSP on ${quote(hsp.subject.name)} do not match its ` +
      "residues and frames; check that the results are complete, and that --program, if given, " +
      "names the search that produced them",
  );
}
