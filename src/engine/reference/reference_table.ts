/**
 * The reference as every command sees it. Other code refers to a sequence by its index here. A
 * subject is a sequence as the search results name it; BLAST may rewrite names, so a subject can
 * also be found by an alias (a normalized name) or by `otherName`, the reader's second guess. A
 * sequence is open-ended if neither a reference file nor the results give its length.
 */

import { InputError, quote } from "../../model/errors.ts";
import { CODON, type Subject } from "../../model/hsp.ts";
import { MAX_REFERENCE_LENGTH } from "../../model/limits.ts";
import type { BaseStore, Feature, ReferenceSequence } from "../../model/reference.ts";
import { allocateBytes } from "../../model/util/slab.ts";
import { aliasesOf, bareName, haveOtherLoci, isChangeable, rewrittenName } from "./aliases.ts";
import { fitFeature, UnusableFeatures } from "./features.ts";

/** Stored instead of an index when a name could mean several sequences. */
const AMBIGUOUS = -1;
export const WRONG_REFERENCE = "give the reference that the search used";

/** A table as plain data, which can be posted to another thread. */
export interface ReferenceData {
  readonly names: readonly string[];
  readonly lengths: readonly number[];
  readonly circles: ReadonlySet<number>;
  readonly strayLetters: ReadonlyMap<number, number>;
  readonly indexOfRewritten: ReadonlyMap<string, number>;
}

/**
 * The reference sequences: their names, lengths, annotation and bases. A sequence can be looked up
 * by any name that a search may report for it.
 */
export class ReferenceTable {
  readonly names: string[] = [];
  readonly lengths: number[] = [];
  /** The offset of each sequence in the concatenation of all of them. */
  readonly offsets: number[] = [];
  totalLength = 0;
  /** The indexes of the circular sequences. */
  readonly circles: Set<number> = new Set();
  /** The features of each annotated sequence, if the run needs them. */
  readonly features: Map<number, readonly Feature[]> = new Map();
  readonly unusableFeatures: UnusableFeatures = new UnusableFeatures();
  /** Whether all sequences are circular, whatever their file says. */
  isAllCircular = false;
  /** The bases, if the reference has them and the run needs them. */
  store: BaseStore | undefined;
  /** For a protein reference, instead of `store`: placeholder codons for the residues. */
  standIns: BaseStore | undefined;
  /** The descriptions from the headers, if the run needs them. */
  descriptions: { push(text: string): void; at(index: number): string } | undefined;
  /** Set if there is no reference file, so that subjects are added as hits name them. */
  readonly growsWithHits: boolean;
  /** Set if the BLAST database is our own, in which sequences are named by their indexes. */
  isNumbered = false;
  /** The name of the first GenBank or EMBL record that states a length but has no bases. */
  firstWithoutBases: string | undefined;
  /** For each sequence that has any, the number of X letters, which BLAST deletes. */
  readonly strayLetters: Map<number, number> = new Map();
  readonly #indexOfName = new Map<string, number>();
  /** The few sequences whose names BLAST rewrites, by their rewritten names. */
  readonly #indexOfRewritten = new Map<string, number>();
  #indexOfAlias: Map<string, number> | undefined;
  /** Sequences of unknown length. Their entry in `lengths` is the furthest position hit so far. */
  readonly #openEnded = new Set<number>();

  constructor(growsWithHits = false) {
    this.growsWithHits = growsWithHits;
  }

  /** Rebuilds a table from `toData` on another thread. The caller attaches the bases. */
  static from(data: ReferenceData): ReferenceTable {
    const { names, lengths, circles, strayLetters, indexOfRewritten } = data;
    const table = new ReferenceTable();
    names.forEach((name, i) =>
      table.add({
        name,
        length: lengths[i],
        strayLetters: strayLetters.get(i),
        isCircular: circles.has(i),
      })
    );
    for (const [name, index] of indexOfRewritten) table.#indexOfRewritten.set(name, index);
    return table;
  }

  /** What a worker thread needs to rebuild the table: no bases, features or descriptions. */
  toData(): ReferenceData {
    const { names, lengths, circles, strayLetters } = this;
    return { names, lengths, circles, strayLetters, indexOfRewritten: this.#indexOfRewritten };
  }

  /**
   * Whether any sequence's true length is unknown. If so, LN in the header is only a lower bound,
   * and `-z` and `--lift` are refused.
   */
  get hasOpenEnds(): boolean {
    return this.#openEnded.size > 0;
  }

  /** Validates and appends a sequence, and returns its index. */
  add(sequence: ReferenceSequence): number {
    const { name, length, description, strayLetters, lacksBases, isCircular } = sequence;
    const index = this.names.length;
    if (!/^[^\s\p{Cc}]+$/u.test(name) || name === "*" || name === "=") {
      throw new InputError(
        `sequence ${index + 1} is named ${quote(name)}, which is not valid in SAM; rename it`,
      );
    }
    checkLength(name, length);
    if (this.#indexOfName.set(name, index).size === index) {
      throw new InputError(`two sequences are named ${quote(name)}; make the names unique`);
    }
    // BLAST deletes a space before ")", "," or ";", which joins such a description to the name.
    if (isChangeable(name) || /^[),;]/.test(description ?? "")) {
      const rewritten = rewrittenName(`${name} ${description ?? ""}`.trimEnd());
      if (rewritten !== name) addName(this.#indexOfRewritten, rewritten, index);
    }
    if (sequence.nameInDatabase) addName(this.#indexOfRewritten, sequence.nameInDatabase, index);
    if (strayLetters) this.strayLetters.set(index, strayLetters);
    if (isCircular || this.isAllCircular) this.circles.add(index);
    if (sequence.features?.length) {
      const fitted = sequence.features.map((one) =>
        fitFeature(one, length, this.circles.has(index))
      );
      for (const feature of fitted) this.unusableFeatures.add(feature);
      this.features.set(index, fitted.filter(({ parts }) => parts.length > 0));
    }
    if (lacksBases) this.firstWithoutBases ??= name;
    this.descriptions?.push(description ?? "");
    this.names.push(name);
    this.lengths.push(length);
    this.offsets.push(this.totalLength);
    this.totalLength += length;
    return index;
  }

  /**
   * The sequence's length, or undefined if only a lower bound is known from its hits. Minus-strand
   * reading frames and circular coordinates need the true length.
   */
  knownLength(index: number): number | undefined {
    return this.#openEnded.has(index) ? undefined : this.lengths[index];
  }

  /** The length of a circular sequence, and 0 for any other. */
  circumferenceOf(index: number): number {
    return this.circles.size > 0 && this.circles.has(index) ? this.knownLength(index) ?? 0 : 0;
  }

  /** The index of the sequence with exactly this name. `lookUp` also accepts rewritten names. */
  indexOf(name: string): number | undefined {
    return this.#indexOfName.get(name);
  }

  /**
   * The index of an HSP's subject: by its exact name first, and then by an alias that fits only one
   * sequence. `end` is the HSP's last position. Throws if the subject is unknown or has a different
   * length, except that the coding sequence of a protein may include its stop codon.
   */
  find(subject: Subject, end: number, isProtein = false): number {
    if (this.isNumbered && this.lengths[Number(subject.name)] === subject.length) {
      return Number(subject.name);
    }
    const index = this.growsWithHits ? this.#findOrAdd(subject, end) : this.#findKnown(subject);
    const length = this.lengths[index];
    if (subject.length === undefined || subject.length === length) return index;
    if (this.#openEnded.has(index) || isProtein && subject.length + CODON === length) return index;
    if (isProtein && !this.growsWithHits) {
      if (subject.length === CODON * length) {
        throw new InputError(
          `${quote(subject.name)} is a protein; give the reference as FASTA, or leave it out`,
        );
      }
      throw new InputError(
        `${quote(subject.name)} does not translate to the searched protein, which has ` +
          `${subject.length / CODON} residues; ${WRONG_REFERENCE}`,
      );
    }
    if (subject.length === length - this.strayLetters.get(index)!) throw this.lostLetters(index);
    throw new InputError(
      `subject ${quote(subject.name)} has ${subject.length} bases here and ${length} in ` +
        `${this.growsWithHits ? "an earlier hit" : "the reference"}; ${WRONG_REFERENCE}`,
    );
  }

  /**
   * The index of the sequence that a search reports under this name, if exactly one fits. Unlike
   * `find`, it neither throws nor adds a sequence. It resolves the names in a primer file or an
   * existing BLAST database.
   */
  lookUp(subject: Subject): number | undefined {
    const index = this.#search(subject);
    return index === AMBIGUOUS ? undefined : index;
  }

  /** The error for hits on a sequence whose positions are shifted, because BLAST deleted its X. */
  lostLetters(index: number): InputError {
    return new InputError(
      `${quote(this.names[index])} contains the letter X, which BLAST deletes, so the ` +
        "positions in the results do not match the reference; replace X with N and search " +
        "again, or use map",
    );
  }

  /** A copy of the bases from `start` to `end` (1-based, inclusive), if the table has bases. */
  bases(index: number, start: number, end: number, store = this.store): Uint8Array | undefined {
    if (store === undefined) return;
    const bases = allocateBytes(end - start + 1);
    store.copy(bases, this.offsets[index] + start - 1, this.offsets[index] + end);
    return bases;
  }

  /** Without a reference file: finds or adds a subject, and extends an unknown length to `end`. */
  #findOrAdd(subject: Subject, end: number): number {
    let index = this.#indexOfName.get(subject.name);
    if (index === undefined) {
      // Reserve the maximum length for a sequence of unknown length, so the offsets stay in order.
      index = this.add({ ...subject, length: subject.length ?? MAX_REFERENCE_LENGTH });
      if (subject.length === undefined) {
        this.#openEnded.add(index);
        this.lengths[index] = 0;
      }
    }
    if (this.#openEnded.has(index) && end > this.lengths[index]) {
      checkLength(subject.name, this.lengths[index] = end);
    }
    return index;
  }

  /** Tries the exact name, the rewritten name, the second guess, and then aliases of both names. */
  #search({ name, otherName = name, length }: Subject): number | undefined {
    const exact = this.#indexOfName.get(name);
    const rewritten = this.#indexOfRewritten.size > 0
      ? this.#indexOfRewritten.get(name)
      : undefined;
    return exact !== undefined && rewritten !== undefined
      ? this.#chooseByLength([exact, rewritten], length)
      : exact ?? rewritten ?? this.#indexOfName.get(otherName) ?? this.#byAlias(name) ??
        this.#byAlias(otherName);
  }

  /** With a reference file: the subject's index. Throws if it is missing or ambiguous. */
  #findKnown(subject: Subject): number {
    const { name } = subject;
    const index = this.#search(subject);
    if (index !== undefined && index !== AMBIGUOUS) return index;
    throw new InputError(
      index === AMBIGUOUS
        ? `subject ${quote(name)} could be several sequences of the reference, as BLAST shortens ` +
          "names; rename them, or use map"
        : `subject ${quote(name)} is not in the reference; ${WRONG_REFERENCE}`,
    );
  }

  /** Chooses between sequences that a name could mean, if only one has the reported length. */
  #chooseByLength(candidates: readonly number[], length: number | undefined): number {
    const fitting = candidates.filter((index) => this.lengths[index] === length);
    return fitting.length === 1 && !candidates.includes(AMBIGUOUS) ? fitting[0] : AMBIGUOUS;
  }

  /**
   * Looks a name up by its normalized form. The aliases are indexed on first use, since most runs
   * match every name exactly.
   */
  #byAlias(name: string): number | undefined {
    if (this.#indexOfAlias === undefined) {
      const aliases = this.#indexOfAlias = new Map();
      this.names.forEach((own, index) => {
        for (const alias of aliasesOf(own)) addName(aliases, alias, index);
      });
      for (const [own, index] of this.#indexOfRewritten) addName(aliases, bareName(own), index);
    }
    const index = this.#indexOfAlias.get(bareName(name));
    return index! >= 0 && haveOtherLoci(name, this.names[index!]) ? undefined : index;
  }
}

/** Maps a name to a sequence, or to `AMBIGUOUS` if it already maps to a different one. */
function addName(indexes: Map<string, number>, name: string, index: number): void {
  indexes.set(name, (indexes.get(name) ?? index) === index ? index : AMBIGUOUS);
}

/** Throws unless the length is one that a SAM header can hold. */
function checkLength(name: string, length: number): void {
  if (Number.isInteger(length) && length >= 0 && length <= MAX_REFERENCE_LENGTH) return;
  throw new InputError(
    `${quote(name)} has ${length} bases, but SAM allows at most ${MAX_REFERENCE_LENGTH}; split it`,
  );
}
