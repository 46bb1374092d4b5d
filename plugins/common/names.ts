import { decodeText, SPACE } from "../../src/model/ascii.ts";

/** IDs that BLAST makes up for sequences whose headers it did not parse. */
const MADE_UP_ID = /^(?:(?:lcl\|)?(?:Query|Subject)_\d+|gnl\|BL_ORD_ID\|\d+|lcl\|\d+_\d*|\d+_0?)$/;

export interface Naming {
  readonly name: string;
  readonly otherName: string | undefined;
}

/** What BLAST writes in place of the title of a sequence that has none. */
export const NO_TITLE = /^(No definition line( found)?|unnamed protein product)$/;

/** The name in a sequence's FASTA header, from BLAST's ID and the first word of its title. */
export function headerName(id: string, titleWord: string): Naming {
  if (titleWord === "" || !(id === "" || MADE_UP_ID.test(id))) {
    return { name: id, otherName: undefined };
  }
  // A real name can look made up, so the ID stays as the second guess.
  return { name: titleWord, otherName: id || undefined };
}

/** The part of a title that is not the sequence's name. */
export function descriptionIn(title: string, name: string): string {
  return NO_TITLE.test(title) ? "" : firstWord(title) === name ? afterFirstWord(title) : title;
}

export function afterFirstWord(text: string): string {
  return text.replace(/^\s*\S*/, "").trim();
}

export function firstWord(text: string): string {
  return /\S*/.exec(text.trimStart())![0];
}

/**
 * The first word of `bytes` from `start` up to `end`: the name in a FASTA or FASTQ header. Unicode
 * spaces end it too, since text copied from a web page often has no-break spaces.
 */
export function firstWordOfBytes(bytes: Uint8Array, start: number, end: number): string {
  while (start < end && bytes[start] <= SPACE) start++;
  let wordEnd = start;
  let allBits = 0;
  while (wordEnd < end && bytes[wordEnd] > SPACE) allBits |= bytes[wordEnd++];
  if (allBits < 0x80) return decodeText(bytes, start, wordEnd);
  return firstWord(decodeText(bytes, start, end));
}
