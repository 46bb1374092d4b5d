/** Short enough that two reads with a twentieth of errors share many, and unique in a few kilobases. */
export const WORD = 12;

/** The word at each offset. */
export function wordsOf(bases: string): string[] {
  return Array.from({ length: bases.length - WORD + 1 }, (_, at) => bases.slice(at, at + WORD));
}

export function reversed(bases: string): string {
  return [...bases].reverse().join("");
}
