import { InputError, quote } from "../../src/model/errors.ts";
import type { Feature, ReferenceSequence } from "../../src/model/reference.ts";
import { featuresOf } from "./features.ts";
import { columnsOf, type Row, rowOf, unescaped } from "./rows.ts";

/** The annotation of one sequence. Its extent is used to detect a truncated FASTA section. */
interface Landmark {
  /** The length in its `##sequence-region` line. */
  statedLength: number;
  /** Only starts count, since the end of a feature may lie past the origin of a circle. */
  lastStart: number;
  isCircular: boolean;
  readonly rows: Row[];
}

/** Collects the lines before `##FASTA`, and attaches them to the sequences that follow. */
export class Annotation {
  lineNumber = 0;
  readonly #landmarks = new Map<string, Landmark>();
  /** Malformed lines. Their sequence is unknown, so they are reported with the first one. */
  readonly #unreadable: Feature[] = [];
  readonly #keepsFeatures: boolean;

  constructor(keepsFeatures: boolean) {
    this.#keepsFeatures = keepsFeatures;
  }

  /** Adds a directive, comment or feature line. */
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

  /** Adds its features to a sequence. Throws if they extend well beyond its end. */
  annotate(sequence: ReferenceSequence): ReferenceSequence {
    const { name, length } = sequence;
    const { statedLength, lastStart, isCircular, rows } = this.#landmarks.get(name) ??
      newLandmark();
    this.#landmarks.delete(name);
    // On a circular sequence, positions continue past the length, so a whole exon may lie there.
    if (statedLength > length || lastStart > (isCircular ? 2 : 1) * length) {
      throw new InputError(
        `${quote(name)} has ${length} bases, but its annotation extends to ` +
          `${Math.max(statedLength, lastStart)}; the file is truncated, or has the bases of ` +
          "another genome",
      );
    }
    const features = featuresOf(rows, isCircular ? length : 0).concat(this.#unreadable.splice(0));
    return { ...sequence, isCircular, features };
  }

  /** The sequences that have annotation, but have not appeared in the FASTA section. */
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
