import { InputError, quote } from "../../model/errors.ts";
import type { Subject } from "../../model/hsp.ts";
import { MAX_REFERENCE_LENGTH } from "../../model/limits.ts";
import type { BaseStore, ReferenceSequence } from "../../model/reference.ts";
import { aliasesOf, bareName } from "./aliases.ts";

const AMBIGUOUS = -1;
const WRONG_REFERENCE = "give the reference that the search used";

/** The sequences of the reference, by index and by any name that BLAST has for them. */
export class ReferenceTable {
  readonly names: string[] = [];
  readonly lengths: number[] = [];
  /** Where each sequence starts when all are laid end to end. */
  readonly offsets: number[] = [];
  totalLength = 0;
  /** Where the reference has bases and the run needs them. */
  store: BaseStore | undefined;
  /** Whether there is no reference file, so that the subjects of the hits make up the table. */
  readonly growsWithHits: boolean;
  readonly #indexOfName = new Map<string, number>();
  #indexOfAlias: Map<string, number> | undefined;

  constructor(growsWithHits = false) {
    this.growsWithHits = growsWithHits;
  }

  add({ name, length }: ReferenceSequence): number {
    const index = this.names.length;
    if (!/^[^\s\p{Cc}]+$/u.test(name) || name === "*" || name === "=") {
      throw new InputError(`sequence ${index + 1} is named ${quote(name)}, which SAM cannot hold`);
    }
    if (!Number.isInteger(length) || length < 0 || length > MAX_REFERENCE_LENGTH) {
      throw new InputError(
        `${quote(name)} has ${length} bases, and SAM allows ${MAX_REFERENCE_LENGTH}; split it`,
      );
    }
    if (this.#indexOfName.set(name, index).size === index) {
      throw new InputError(`two sequences are named ${quote(name)}; make the names unique`);
    }
    this.names.push(name);
    this.lengths.push(length);
    this.offsets.push(this.totalLength);
    this.totalLength += length;
    return index;
  }

  indexOf(name: string): number | undefined {
    return this.#indexOfName.get(name);
  }

  /** The index of a subject: by its exact name first, then by an alias that only one has. */
  find(subject: Subject): number {
    const index = this.#indexOfName.get(subject.name) ??
      (this.growsWithHits ? this.#addSubject(subject) : this.#findByOtherNames(subject));
    if (subject.length !== undefined && subject.length !== this.lengths[index]) {
      const elsewhere = this.growsWithHits ? "an earlier hit" : "the reference";
      throw new InputError(
        `subject ${quote(subject.name)} has ${subject.length} bases here and ` +
          `${this.lengths[index]} in ${elsewhere}; ${WRONG_REFERENCE}`,
      );
    }
    return index;
  }

  /** The bases from `start` to `end`, counted from 1, if there is a store. */
  bases(index: number, start: number, end: number): Uint8Array | undefined {
    return this.store?.slice(this.offsets[index] + start - 1, this.offsets[index] + end);
  }

  #addSubject({ name, length }: Subject): number {
    if (length !== undefined) return this.add({ name, length });
    throw new InputError(`the length of ${quote(name)} is not given; ${WRONG_REFERENCE}`);
  }

  #findByOtherNames({ name, otherName = name }: Subject): number {
    const index = this.#indexOfName.get(otherName) ??
      this.#aliases().get(bareName(name)) ?? this.#aliases().get(bareName(otherName));
    if (index !== undefined && index !== AMBIGUOUS) return index;
    const problem = index === AMBIGUOUS ? "could be several sequences of" : "is not in";
    throw new InputError(`subject ${quote(name)} ${problem} the reference; ${WRONG_REFERENCE}`);
  }

  /** Built on first use, since most runs match every name exactly. */
  #aliases(): Map<string, number> {
    if (this.#indexOfAlias) return this.#indexOfAlias;
    const aliases = this.#indexOfAlias = new Map();
    this.names.forEach((name, index) => {
      for (const alias of aliasesOf(name)) {
        aliases.set(alias, aliases.has(alias) ? AMBIGUOUS : index);
      }
    });
    return aliases;
  }
}
