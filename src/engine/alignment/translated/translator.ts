import { InputError, quote } from "../../../model/errors.ts";
import { codonsOf, STANDARD_CODE, translate } from "../../../model/genetic_codes.ts";
import type { Hit } from "../../../model/hit.ts";
import {
  type AlignedRows,
  type AlignmentCounts,
  basesOfRow,
  CODON,
  hasRows,
  type Hsp,
  type Reading,
} from "../../../model/hsp.ts";
import { reverseComplement } from "../../../model/nucleotides.ts";
import { copyBytes } from "../../../model/slab.ts";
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
  /** Whether the reads are codons that stand in for proteins. */
  readonly hasProteinReads?: boolean;
  warn(message: string): void;
}

/** What an identical residue is worth, for results that have no bit scores. */
const BITS_PER_IDENTITY = 2;

/** The one place where residues become columns of three bases. */
export class Translator {
  readonly #options: TranslatorOptions;
  readonly #sequences: Sequences;

  constructor(options: TranslatorOptions) {
    this.#options = options;
    this.#sequences = new Sequences(options.reference);
  }

  /** The hit of an HSP that counts in bases, or nothing where the read contradicts it. */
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
    const queryBases = read && asRead(copyBytes(read, queryStart - 1, queryEnd), reading.query);
    const subjectBases = reference.bases(index, subjectStart, subjectEnd, reference.standIns);
    const subject = sideOf(
      subjectBases && asRead(subjectBases, reading.subject),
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
      identity: Math.round(10_000 * identities / columns) / 100,
      bits: hsp.bitScore ?? BITS_PER_IDENTITY * identities,
    };
    const hit = bareHit(hsp, index, outline, { translation });
    if (read === undefined || hasProteinReads || reference.store === undefined) return hit;
    this.#sequences.select(read, index, hsp.reverse);
    return tracePath(this.#sequences, startOf(hit, read.length), pathOf(hit.cigar), hit);
  }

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
    if (rows || !mayShift(reading!)) return rows;
    // Shifts that cancel each other do not show in the ends.
    const shifted = alignWithShifts(queryBases, subjectCodons.map(translate));
    if (!shifted || !hasClaimedIdentity(withoutShifts(shifted), counts)) return;
    this.#options.warn(REBUILT_WARNING);
    return shifted;
  }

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
    // The two sides may have different codes, so an identical column only has to be possible.
    if (queryCodes === 0 || codesOfIdentities(alignment, query, subject) === 0) return;
    const codes = queryCodes & subjectCodes;
    if (!(codes & STANDARD_CODE)) {
      this.#options.warn(
        "some bases give the searched residues only under another genetic code than the " +
          "standard one, which is taken to be the search's",
      );
    }
    return withShifts({
      query: unmasked(alignment.query, alignment.subject, query, codes),
      subject: unmasked(alignment.subject, alignment.query, subject, codes),
    }, marked);
  }
}

function asRead(bases: Uint8Array, reading: Reading): Uint8Array {
  return reading === "minus" ? reverseComplement(bases) : bases;
}

function mayShift({ query, subject }: NonNullable<Hsp["reading"]>): boolean {
  return query !== "protein" && subject === "protein";
}

function sideOf(bases: Uint8Array | undefined, reading: Reading, start: number): Side {
  return {
    codons: bases && codonsOf(bases),
    startsProtein: reading === "protein" && start === 1,
  };
}

/** As BLAST counts them: a minus frame from the end of the sequence. */
function frameOf(reading: Reading, start: number, end: number, length: number | undefined): string {
  if (reading === "protein") return "0";
  if (reading === "plus") return `+${(start - 1) % CODON + 1}`;
  return length === undefined ? "-" : `-${(length - end) % CODON + 1}`;
}

function checkSpans(hsp: Hsp): void {
  const { alignment, reading } = hsp;
  const spans = [hsp.queryEnd - hsp.queryStart + 1, hsp.subjectEnd - hsp.subjectStart + 1];
  const rows = hasRows(alignment) ? [alignment.query, alignment.subject] : undefined;
  const fits = rows
    ? rows[0].length === rows[1].length &&
      rows.every((row, side) => basesOfRow(row) === spans[side])
    : spans[1] % CODON === 0 && (spans[0] % CODON === 0 || mayShift(reading!));
  if (fits && hsp.reverse === (reading!.query === "minus" !== (reading!.subject === "minus"))) {
    return;
  }
  throw new InputError(
    `the residues of the HSP on ${quote(hsp.subject.name)} do not fit its ends or its strand`,
  );
}
