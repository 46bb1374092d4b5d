import { InputError, quote } from "../../../model/errors.ts";
import { codonsOf, STANDARD_CODE } from "../../../model/genetic_codes.ts";
import type { Hit } from "../../../model/hit.ts";
import {
  type AlignedRows,
  CODON,
  hasRows,
  type Hsp,
  type Reading,
  ungappedLength,
} from "../../../model/hsp.ts";
import { reverseComplement } from "../../../model/nucleotides.ts";
import { copyBytes } from "../../../model/slab.ts";
import { type ReferenceTable, WRONG_REFERENCE } from "../../reference/reference_table.ts";
import { bareHit, outlineOfCounts, outlineOfRows } from "../bare_hit.ts";
import { REBUILT_WARNING } from "../rebuild_rows.ts";
import { startOf } from "../whole/anchors.ts";
import { Sequences } from "../whole/sequences.ts";
import { pathOf, tracePath } from "../whole/trace_path.ts";
import {
  codesOfIdentities,
  codesOfRow,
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
    const query = sideOf(
      read && copyBytes(read, queryStart - 1, queryEnd),
      reading.query,
      queryStart,
    );
    const subjectBases = reference.bases(index, subjectStart, subjectEnd, reference.standIns);
    const subject = sideOf(subjectBases, reading.subject, subjectStart);

    let outline;
    if (hasRows(alignment) || query.codons && subject.codons) {
      const rows = this.#checkedRows(hsp, query, subject);
      if (rows === undefined) return;
      outline = outlineOfRows(rows, CODON, reading.subject === "minus");
    } else outline = outlineOfCounts(hsp, alignment, CODON);

    const columns = hasRows(alignment) ? alignment.query.length : alignment.length;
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

  #checkedRows(hsp: Hsp, query: Side, subject: Side): AlignedRows | undefined {
    const { alignment } = hsp;
    if (!hasRows(alignment)) {
      if (alignment.gapOpens !== 0 || alignment.isRough) this.#options.warn(REBUILT_WARNING);
      return rebuildResidueRows(alignment, query.codons!, subject.codons!);
    }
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
    return {
      query: unmasked(alignment.query, alignment.subject, query, codes),
      subject: unmasked(alignment.subject, alignment.query, subject, codes),
    };
  }
}

function sideOf(bases: Uint8Array | undefined, reading: Reading, start: number): Side {
  return {
    codons: bases && codonsOf(reading === "minus" ? reverseComplement(bases) : bases),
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
      rows.every((row, side) => CODON * ungappedLength(row) === spans[side])
    : spans.every((span) => span % CODON === 0);
  if (fits && hsp.reverse === (reading!.query === "minus" !== (reading!.subject === "minus"))) {
    return;
  }
  throw new InputError(
    `the residues of the HSP on ${quote(hsp.subject.name)} do not fit its ends or its strand`,
  );
}
