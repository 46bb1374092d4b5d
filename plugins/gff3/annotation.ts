import { InputError, quote } from "../../src/model/errors.ts";
import type { Feature, ReferenceSequence } from "../../src/model/reference.ts";
import { featuresOf } from "./features.ts";
import { columnsOf, type Row, rowOf, unescaped } from "./rows.ts";

/** What the lines say of one sequence. Its extent shows where bases are lost. */
interface Landmark {
  /** By `##sequence-region`. */
  statedLength: number;
  /** Only starts count, since the end of a feature may lie past the origin of a circle. */
  lastStart: number;
  isCircular: boolean;
  readonly rows: Row[];
}

/** What the lines ahead of `##FASTA` say of each sequence. */
export class Annotation {
  lineNumber = 0;
  readonly #landmarks = new Map<string, Landmark>();
  /** Their sequence is not known, so they go with the first. */
  readonly #unreadable: Feature[] = [];
  readonly #keepsFeatures: boolean;

  constructor(keepsFeatures: boolean) {
    this.#keepsFeatures = keepsFeatures;
  }

  addLine(line: string): void {
    this.lineNumber++;
    const region = /^##sequence-region\s+(\S+)\s+\d+\s+(\d+)/.exec(line);
    if (region) this.#landmarkOf(region[1]).statedLength = Number(region[2]);
    if (line === "" || line.startsWith("#")) return;
    const columns = columnsOf(line);
    if (columns === undefined) {
      const problem = "it does not have the nine tab-separated columns of GFF3";
      const name = `line ${this.lineNumber}`;
      if (this.#keepsFeatures) this.#unreadable.push({ type: "", name, parts: [], problem });
      return;
    }
    const [name, , , start, , , , , attributes = ""] = columns;
    const landmark = this.#landmarkOf(name);
    landmark.isCircular ||= /(^|[;"])\s*Is_circular=true\b/i.test(attributes);
    landmark.lastStart = Math.max(landmark.lastStart, Number(start));
    if (this.#keepsFeatures) landmark.rows.push(rowOf(columns));
  }

  annotate(sequence: ReferenceSequence): ReferenceSequence {
    const { name, length } = sequence;
    const { statedLength, lastStart, isCircular, rows } = this.#landmarks.get(name) ??
      newLandmark();
    this.#landmarks.delete(name);
    // On a circle, GFF3 counts on past the origin, so a whole exon may lie there.
    if (statedLength > length || lastStart > (isCircular ? 2 : 1) * length) {
      throw new InputError(
        `${quote(name)} has ${length} bases, and its annotation reaches to ` +
          `${Math.max(statedLength, lastStart)}; the file is truncated, or has the bases of ` +
          "another genome",
      );
    }
    const features = featuresOf(rows, isCircular ? length : 0).concat(this.#unreadable.splice(0));
    return { ...sequence, isCircular, features };
  }

  /** The sequences that are named, and have not been annotated. */
  namesLeft(): Iterable<string> {
    return this.#landmarks.keys();
  }

  #landmarkOf(escapedName: string): Landmark {
    const name = unescaped(escapedName);
    if (!this.#landmarks.has(name)) this.#landmarks.set(name, newLandmark());
    return this.#landmarks.get(name)!;
  }
}

function newLandmark(): Landmark {
  return { statedLength: 0, lastStart: 0, isCircular: false, rows: [] };
}
