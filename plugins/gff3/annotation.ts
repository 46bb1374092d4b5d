import { InputError, quote } from "../../src/model/errors.ts";
import type { ReferenceSequence } from "../../src/model/reference.ts";
import { featuresOf, type Row, rowOf, unescaped } from "./features.ts";

/** What the lines ahead of `##FASTA` say of each sequence. */
export class Annotation {
  lineNumber = 0;
  /** The least length of each sequence that is named. It shows where bases are lost. */
  readonly #leastLengths = new Map<string, number>();

  readonly #circles = new Set<string>();

  readonly #rows: Map<string, Row[]> | undefined;

  constructor(keepsFeatures: boolean) {
    this.#rows = keepsFeatures ? new Map() : undefined;
  }

  addLine(line: string): void {
    this.lineNumber++;
    const region = /^##sequence-region\s+(\S+)\s+\d+\s+(\d+)/.exec(line);
    if (region) return this.#require(region[1], Number(region[2]));
    if (line.startsWith("#")) return;
    // The end of a feature may lie past the origin of a circle, so only its start counts.
    const fields = line.split("\t");
    const [name, , , start, , , , , attributes = ""] = fields;
    if (/(^|;)Is_circular=true\b/.test(attributes)) this.#circles.add(unescaped(name));
    if (!/^\d+$/.test(start ?? "")) return;
    this.#require(name, Number(start));
    if (this.#rows === undefined) return;
    if (!this.#rows.has(unescaped(name))) this.#rows.set(unescaped(name), []);
    this.#rows.get(unescaped(name))!.push(rowOf(fields));
  }

  annotate(sequence: ReferenceSequence): ReferenceSequence {
    const { name, length } = sequence;
    const least = this.#leastLengths.get(name) ?? 0;
    this.#leastLengths.delete(name);
    const features = featuresOf(this.#rows?.get(name) ?? [], length);
    if (length >= least) return { ...sequence, isCircular: this.#circles.has(name), features };
    throw new InputError(
      `${quote(name)} has ${length} bases, and its annotation reaches to ${least}; the file is ` +
        "truncated, or has the bases of another genome",
    );
  }

  /** The sequences that are named, and have not been annotated. */
  namesLeft(): Iterable<string> {
    return this.#leastLengths.keys();
  }

  #require(escapedName: string, length: number): void {
    const name = unescaped(escapedName);
    this.#leastLengths.set(name, Math.max(length, this.#leastLengths.get(name) ?? 0));
  }
}
