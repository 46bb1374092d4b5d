/**
 * Fits the annotated features of a reference (from GenBank or GFF3, for example) to their sequence,
 * and counts those that cannot be used. A feature's parts are its intervals, such as the exons of a
 * CDS. Its `problem` says why effects on it cannot be predicted.
 */

import { counted } from "../../model/util/counted.ts";
import { quote } from "../../model/errors.ts";
import type { Feature, FeaturePart } from "../../model/reference.ts";

/**
 * Fits a feature to its sequence, splitting parts that cross the origin of a circular one. A
 * feature that still extends beyond the sequence is cut to fit, and gets a `problem`.
 */
export function fitFeature(feature: Feature, length: number, isCircular: boolean): Feature {
  const isWithin = ({ start, end }: FeaturePart): boolean =>
    start >= 1 && start <= end && end <= length;
  if (feature.parts.length > 0 && feature.parts.every(isWithin)) return feature;
  const parts = feature.parts
    .map((part) => part.end === Infinity ? { ...part, end: length } : part)
    .flatMap((part) => isCircular ? aroundOrigin(part, length) : part);
  if (parts.length > 0 && parts.every(isWithin)) {
    const codonExceptions = feature.codonExceptions?.map(({ position, residue }) => ({
      position: (position - 1) % length + 1,
      residue,
    }));
    return { ...feature, parts, codonExceptions };
  }
  const shape = isCircular ? "circular" : "linear";
  return {
    ...feature,
    parts: parts.map(({ start, end, reverse }) => ({
      start: Math.max(1, start),
      end: Math.min(end, length),
      reverse,
    })).filter(isWithin),
    problem: feature.problem ?? `it does not lie within the ${length} bases of a ${shape} sequence`,
  };
}

/** Splits a part at the origin. On a circular sequence, GFF3 positions continue past the length. */
function aroundOrigin({ start, end, reverse }: FeaturePart, length: number): FeaturePart[] {
  if (end <= length) return [{ start, end, reverse }];
  const after = { start: Math.max(1, start - length), end: end - length, reverse };
  if (start > length) return [after];
  const parts = [{ start, end: length, reverse }, after];
  return reverse ? parts.reverse() : parts;
}

/**
 * Counts the features that have a `problem`, and keeps an example (preferably a CDS) for a warning.
 */
export class UnusableFeatures {
  #count = 0;
  #example: Feature | undefined;

  add(feature: Feature): void {
    if (feature.problem === undefined) return;
    this.#count++;
    if (this.#example?.type !== "CDS" && feature.type === "CDS") this.#example = feature;
    this.#example ??= feature;
  }

  /** One warning for all unusable features, or undefined if there are none. */
  get warning(): string | undefined {
    if (this.#example === undefined) return undefined;
    const { type, name, problem } = this.#example;
    const example = type === "" ? name : `${type} ${quote(name)}`;
    return `${counted(this.#count, "feature")} of the reference cannot be used, so effects on ` +
      `genes may be missing (${this.#count > 1 ? "for example, " : ""}${example}: ${problem}); ` +
      "correct the annotation";
  }
}
