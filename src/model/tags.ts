/** SAM's optional fields as text, as in `RX:Z:ACGT`, with tabs between them. SAMv1, section 1.5. */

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

function isNumberOf(type: string, text: string): boolean {
  if (type === "f") return FLOAT.test(text);
  const [least, most] = INTEGER_RANGES[type];
  return INTEGER.test(text) && Number(text) >= least && Number(text) <= most;
}

export function hasTag(tags: string, name: string): boolean {
  return tags.startsWith(`${name}:`) || tags.includes(`\t${name}:`);
}

/** Base modifications, under their present and their draft names. */
export function hasModifications(tags: string): boolean {
  return hasTag(tags, "MM") || hasTag(tags, "Mm");
}

/** Modifications, other qualities and calls, PacBio's kinetics and a nanopore's moves. */
const ALONG_THE_READ = /^(M[MmLlN]|OQ|U2|E2|(fi|fp|ri|rp|ip|pw|mv):B)/;

/** For a line that does not hold the whole read. */
export function withoutTagsAlongRead(tags: string): string {
  return tags.split("\t").filter((field) => !ALONG_THE_READ.test(field)).join("\t");
}

/** The original qualities are written in the direction of QUAL. MM always counts as sequenced. */
export function onOtherStrand(tags: string, readLength: number): string {
  return tags.replace(
    /(?<=(?:^|\t)OQ:Z:)[^\t]*/,
    (value) => value.length === readLength ? [...value].reverse().join("") : value,
  );
}
