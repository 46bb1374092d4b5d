/**
 * SAM's optional fields as text, as in `RX:Z:ACGT`, with tabs between them. SAMv1, section 1.5.
 *
 * These functions serve the tags that are copied from the input reads to the output. Per-base tags
 * have a value for each base, so they must follow SEQ when it is clipped or reversed.
 */

import { COMPLEMENT } from "../sequence/nucleotides.ts";

/** The range of each type of integer in BAM and in arrays. */
const INTEGER_RANGES: Readonly<Record<string, readonly [number, number]>> = {
  c: [-(2 ** 7), 2 ** 7 - 1],
  C: [0, 2 ** 8 - 1],
  s: [-(2 ** 15), 2 ** 15 - 1],
  S: [0, 2 ** 16 - 1],
  i: [-(2 ** 31), 2 ** 31 - 1],
  I: [0, 2 ** 32 - 1],
};

export const BYTES_OF_TYPE: Readonly<Record<string, number>> = {
  c: 1,
  C: 1,
  s: 2,
  S: 2,
  i: 4,
  I: 4,
  f: 4,
};

/** Where the value starts in a field. */
export const VALUE_AT = "XX:Z:".length;

const INTEGER = /^[-+]?\d+$/;
/** htslib also writes and reads what is not finite. */
const FLOAT = /^[-+]?(\d*\.?\d+(e[-+]?\d+)?|inf|nan)$/i;

/**
 * Whether a field is a well-formed `TAG:TYPE:VALUE`, with any numbers in the range of their type.
 * Only such fields are copied to the output. The types are A (character), i (integer), f (float), Z
 * (text without control characters), H (hexadecimal bytes) and B (numeric array).
 */
export function isValidTag(field: string): boolean {
  if (!/^[A-Za-z][A-Za-z\d]:[AifZHB]:/.test(field)) return false;
  const value = field.slice(VALUE_AT);
  switch (field[3]) {
    case "A":
      return /^[!-~]$/.test(value);
    case "i":
      return isNumberOf("i", value) || isNumberOf("I", value);
    case "f":
      return isNumberOf("f", value);
    case "Z":
      return !/\p{Cc}/u.test(value);
    case "H":
      return value.length % 2 === 0 && /^[\dA-F]*$/i.test(value);
    default: {
      const [type, ...numbers] = value.split(",");
      return /^[cCsSiIf]$/.test(type) && numbers.every((number) => isNumberOf(type, number));
    }
  }
}

/** Whether `text` is a number that fits a BAM type letter: `f`, or a key of `INTEGER_RANGES`. */
function isNumberOf(type: string, text: string): boolean {
  if (type === "f") return FLOAT.test(text);
  const [least, most] = INTEGER_RANGES[type];
  return INTEGER.test(text) && Number(text) >= least && Number(text) <= most;
}

/** Whether a read's tags include this one. The encoder uses it to avoid writing a tag twice. */
export function hasTag(tags: string, name: string): boolean {
  return tags.startsWith(`${name}:`) || tags.includes(`\t${name}:`);
}

/**
 * Whether a read has base modification calls: MM, or Mm in the draft specification. Their positions
 * refer to the whole read, so hard clipping would invalidate them.
 */
export function hasModifications(tags: string): boolean {
  return hasTag(tags, "MM") || hasTag(tags, "Mm");
}

/** Strings that parallel SEQ and QUAL: original qualities, and second-best bases and qualities. */
const PARALLEL_TO_SEQ = /^(OQ|E2|U2)/;
/** PacBio's kinetics: arrays with one value for each base, in the direction of sequencing. */
const KINETICS = /^(fi|fp|ri|rp|ip|pw):B/;
/** Base modifications, and the read length (MN) for which they were called. */
const MODIFICATIONS = /^M[MmLlN]/;
/** A nanopore basecaller's move table, which maps the signal to the bases. */
const MOVES = /^mv:B/;
const PER_BASE = new RegExp(
  [PARALLEL_TO_SEQ, KINETICS, MODIFICATIONS, MOVES].map(({ source }) => source).join("|"),
);

/** Removes the per-base tags, for a record whose SEQ is not the whole read. */
export function withoutTagsAlongRead(tags: string): string {
  return tags.split("\t").filter((field) => !PER_BASE.test(field)).join("\t");
}

/**
 * Removes the per-base tags that do not fit the `length` bases left in a hard-clipped record. Those
 * that were trimmed along with the read are kept. For MM and ML, only MN can show that they were.
 * It is used when reads are restored from SAM or BAM input.
 */
export function withTagsThatFit(tags: string, length: number): string {
  const fields = tags.split("\t");
  return fields.filter((field) => {
    if (PARALLEL_TO_SEQ.test(field)) return field.length - VALUE_AT === length;
    if (KINETICS.test(field)) return field.split(",").length - 1 === length;
    if (MODIFICATIONS.test(field)) return fields.includes(`MN:i:${length}`);
    return !MOVES.test(field);
  }).join("\t");
}

/**
 * The tags of a read that is reverse-complemented: OQ and U2 are reversed like QUAL, and E2 is
 * reverse-complemented like SEQ. MM and kinetics always follow the direction of sequencing. A value
 * whose length is not `readLength` is left unchanged.
 */
export function onOtherStrand(tags: string, readLength: number): string {
  return tags.replace(/(?<=^|\t)(OQ|E2|U2):Z:([^\t]*)/g, (field, name: string, value: string) => {
    if (value.length !== readLength) return field;
    const letters = [...value].reverse();
    return `${name}:Z:${(name === "E2" ? letters.map(complementOf) : letters).join("")}`;
  });
}

/** The complement of a base in an E2 tag. A character that is not a base is left unchanged. */
function complementOf(letter: string): string {
  const complement = COMPLEMENT[letter.charCodeAt(0)];
  return complement ? String.fromCharCode(complement) : letter;
}
