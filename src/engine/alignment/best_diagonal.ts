import { IS_ACGT } from "../../model/nucleotides.ts";

/** Short enough that a read with a third of its bases changed still shares many. */
const WORD = 5;
const WORD_COUNT = 1 << 2 * WORD;
const NONE = -1;

const lastWithWord = new Int32Array(WORD_COUNT);

/** The diagonal (subject position less query position) on which the two share the most words. */
export function bestDiagonal(
  query: Uint8Array,
  subject: Uint8Array,
): { diagonal: number; words: number } {
  const previousWithWord = new Int32Array(query.length);
  lastWithWord.fill(NONE);
  forEachWord(query, (word, at) => {
    previousWithWord[at] = lastWithWord[word];
    lastWithWord[word] = at;
  });
  const votes = new Int32Array(query.length + subject.length);
  const best = { diagonal: 0, words: 0 };
  forEachWord(subject, (word, at) => {
    for (let queryAt = lastWithWord[word]; queryAt !== NONE; queryAt = previousWithWord[queryAt]) {
      const words = ++votes[at - queryAt + query.length];
      if (words <= best.words) continue;
      best.diagonal = at - queryAt;
      best.words = words;
    }
  });
  return best;
}

function forEachWord(bases: Uint8Array, visit: (word: number, end: number) => void): void {
  for (let at = 0, word = 0, length = 0; at < bases.length; at++) {
    // The second and third bits tell A, C, G and T apart.
    word = (word << 2 | bases[at] >> 1 & 3) & WORD_COUNT - 1;
    length = IS_ACGT[bases[at]] ? length + 1 : 0;
    if (length >= WORD) visit(word, at);
  }
}
