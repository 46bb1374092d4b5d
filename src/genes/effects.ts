/** What changes of the reference do to its genes. */

import { decodeText } from "../model/ascii.ts";
import { residueOf } from "../model/genetic_codes.ts";
import type { Change, Effect } from "../model/effect.ts";
import { CODON } from "../model/hsp.ts";
import { COMPLEMENT } from "../model/nucleotides.ts";
import type { Feature, FeaturePart } from "../model/reference.ts";

export interface AnnotatedSequences {
  readonly lengths: readonly number[];
  bases(index: number, start: number, end: number): Uint8Array | undefined;
  readonly features: ReadonlyMap<number, readonly Feature[]>;
}

/** The GT and the AG of an intron. */
const SPLICE_SITE_BASES = 2;
/** A shorter gap between two parts is where a ribosome slips, or an editing site. */
const MIN_INTRON = 10;
const START = "ATG";
/** Every code but the standard one, and bacteria above all, starts genes with these too. */
const OTHER_STARTS = ["GTG", "TTG"];

/** The effects of the changes of one sequence. Substitutions in one codon act together. */
export class EffectFinder {
  readonly #sequences: AnnotatedSequences;
  readonly #reference: number;
  readonly #substitutions = new Map<number, string>();

  constructor(sequences: AnnotatedSequences, reference: number, changes: Iterable<Change>) {
    this.#sequences = sequences;
    this.#reference = reference;
    for (const { position, from, to } of changes) {
      if (from && to) this.#substitutions.set(position, to);
    }
  }

  /** Coding effects come first. A gene that has one is not named again for its other features. */
  effectsOf(change: Change): Effect[] {
    const effects = (this.#sequences.features.get(this.#reference) ?? [])
      .flatMap((feature) => this.#effectOn(feature, change) ?? []);
    const coding = effects.filter(({ kind }) => kind !== "non-coding");
    const others = effects.filter(({ gene }) => !coding.some((effect) => effect.gene === gene));
    return [
      ...new Map([...coding, ...others].map((effect) => [JSON.stringify(effect), effect])).values(),
    ];
  }

  #effectOn(feature: Feature, change: Change): Effect | undefined {
    const { name: gene, parts, type } = feature;
    const inParts = parts.reduce((sum, part) => sum + overlap(part, change), 0);
    const isCoding = type === "CDS" || type === "mat_peptide";
    if (isCoding && inParts > 0) return { gene, ...this.#codingEffect(feature, change, inParts) };
    const intron = intronsOf(parts).find((one) => overlap(one, change) > 0);
    if (intron === undefined) return inParts > 0 ? { gene, kind: "non-coding" } : undefined;
    const sites = [intron.start, intron.end - SPLICE_SITE_BASES + 1]
      .map((start) => ({ start, end: start + SPLICE_SITE_BASES - 1 }));
    const isAtSite = isCoding && sites.some((site) => overlap(site, change) > 0);
    return { gene, kind: isAtSite ? "splice site" : "non-coding" };
  }

  #codingEffect(feature: Feature, change: Change, bases: number): Omit<Effect, "gene"> {
    const { parts, phase = 0, geneticCode, type } = feature;
    const index = Math.floor((firstOffset(parts, change) - phase) / CODON);
    const [before, after] = [false, true].map((isChanged) =>
      [0, 1, 2].map((i) => this.#baseAt(parts, phase + CODON * index + i, isChanged)).join("")
    );
    const [old, now] = [before, after].map((codon) => residueOf(codon, geneticCode));
    if (change.from === "" || change.to === "") {
      const inFrame = change.to === "" ? "in-frame deletion" : "in-frame insertion";
      const kind = (change.to.length || bases) % CODON === 0 ? inFrame : "frameshift";
      return { kind, residues: `${old}${index + 1}` };
    }
    // The codon has an N, or the feature holds only a part of it.
    if (old === "X" || now === "X") return { kind: "unknown" };
    const starts = [START, ...geneticCode! > 1 ? OTHER_STARTS : []];
    if (type === "CDS" && index === 0 && phase === 0 && starts.includes(before)) {
      return starts.includes(after)
        ? { kind: "synonymous", residues: "M1M" }
        : { kind: "start lost", residues: `M1${now}` };
    }
    const kind = old === now
      ? "synonymous"
      : now === "*"
      ? "stop gained"
      : old === "*"
      ? "stop lost"
      : "missense";
    return { kind, residues: `${old}${index + 1}${now}` };
  }

  /** The base at an offset into the joined parts, on their own strand. */
  #baseAt(parts: readonly FeaturePart[], offset: number, isChanged: boolean): string {
    for (const { start, end, reverse } of offset < 0 ? [] : parts) {
      if (offset > end - start) {
        offset -= end - start + 1;
        continue;
      }
      const position = reverse ? end - offset : start + offset;
      const base = isChanged && this.#substitutions.get(position) ||
        decodeText(this.#sequences.bases(this.#reference, position, position)!);
      return reverse ? String.fromCharCode(COMPLEMENT[base.charCodeAt(0)]) : base;
    }
    return "N";
  }
}

/** The changed bases within a range. An insertion counts as one where it has that on both sides. */
function overlap({ start, end }: Omit<FeaturePart, "reverse">, { position, from }: Change): number {
  if (from === "") return Number(start <= position && position < end);
  return Math.max(0, Math.min(end, position + from.length - 1) - Math.max(start, position) + 1);
}

/** The offset into the joined parts of the first base that a change touches. */
function firstOffset(parts: readonly FeaturePart[], change: Change): number {
  const index = parts.findIndex((part) => overlap(part, change) > 0);
  const before = parts.slice(0, index).reduce((sum, { start, end }) => sum + end - start + 1, 0);
  const { start, end, reverse } = parts[index];
  const { position, from } = change;
  const [first, last] = from === ""
    ? [position + 1, position]
    : [position, position + from.length - 1];
  return before + Math.max(0, reverse ? end - last : first - start);
}

/** Parts that do not follow each other along the sequence lie across an origin, with no intron. */
function intronsOf(parts: readonly FeaturePart[]): { start: number; end: number }[] {
  return parts.slice(1).map((part, i) => {
    const [left, right] = part.reverse ? [part, parts[i]] : [parts[i], part];
    return { start: left.end + 1, end: right.start - 1 };
  }).filter(({ start, end }) => end - start + 1 >= MIN_INTRON);
}
