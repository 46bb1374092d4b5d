/**
 * Reads the sequence of a primer as papers and order forms write it.
 *
 * The parser of `--primers` files uses this to tell sequences from names and headings.
 */

/** A shorter sequence would match a genome at many places by chance. */
const MIN_BASES = 12;
/** A primer with a whole sequencing adapter and an index as its tail has about 100 bases. */
const MAX_BASES = 120;
const LETTERS = /^[ACGTURYKMSWBDHVNI]+$/;
const END_MARKS = /^5\s*['′’´`]?\s*[-–]?\s*|\s*[-–]?\s*3\s*['′’´`]?$/g;
const INOSINE = /\/[5I3]DEOXYI\/|[[(]I[\])]/g;
/** Such as `/5Phos/`, `[Btn]`, and `*` for a phosphorothioate bond. */
const MODIFICATIONS = /\/[5I3][\w-]+\/|\[(?![ACGTU]+\])[\w-]+\]|\*/g;
/**
 * The fraction of A, C, G, T and U that tells a sequence from a word, since most letters are IUPAC
 * codes. Text that is not a valid primer needs more to count as a mistyped one.
 */
const MIN_PLAIN_SHARE = { primer: 0.5, lookalike: 0.8 };

/** What `parseOligo` accepts, for error messages. */
export const OLIGO_RULE: string =
  `a primer has ${MIN_BASES} to ${MAX_BASES} bases, written as IUPAC codes or I for inosine`;

/** The bases of a primer, in upper case and with N for inosine, or undefined if `text` is none. */
export function parseOligo(text: string): string | undefined {
  const groups = withoutMarks(text).split(/\s+/);
  // Bases may be grouped in threes or tens. A longer group is a sequence of its own.
  if (groups.length > 1 && groups.some(({ length }) => length >= MIN_BASES)) return;
  const bases = groups.join("");
  if (bases.length < MIN_BASES || bases.length > MAX_BASES) return;
  if (!LETTERS.test(bases) || plainShare(bases) <= MIN_PLAIN_SHARE.primer) return;
  return bases.replaceAll("U", "T").replaceAll("I", "N");
}

/**
 * Whether text is meant as a sequence, even if it is too short or mistyped, and so is not a
 * heading. It needs half of the length of the shortest primer.
 */
export function resemblesOligo(text: string): boolean {
  const letters = withoutMarks(text).replace(/\s/g, "");
  return letters.length >= MIN_BASES / 2 && plainShare(letters) >= MIN_PLAIN_SHARE.lookalike;
}

/** Removes 5' and 3' marks and chemical modifications, and writes inosine as I. */
function withoutMarks(text: string): string {
  return text.toUpperCase().replace(INOSINE, "I").replace(END_MARKS, "").replace(MODIFICATIONS, "")
    .trim();
}

/** The fraction of the letters that are unambiguous bases. */
function plainShare(letters: string): number {
  return letters.replace(/[^ACGTU]/g, "").length / letters.length;
}
