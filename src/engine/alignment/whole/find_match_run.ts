import { IS_ACGT } from "../../../model/nucleotides.ts";
import type { MatchRun } from "./anchors.ts";
import type { Point } from "./path.ts";
import type { Sequences } from "./sequences.ts";

/** Short enough that a read with a third of its bases changed still shares many. */
const WORD = 5;
/** A longer query shares enough words of one more base, which match at random a quarter as often. */
const LONG_QUERY = 225;
const NONE = -1;
/** Log-odds scores for 80% identity, which serve from 65% up. */
const MATCH_BITS = Math.log2(0.8 / 0.25);
const MISMATCH_BITS = Math.log2(0.2 / 0.75);
/** Most windows hold nothing, and counting shared words shows that at a fraction of the cost. */
const MIN_WORDS = 7;

const lastWithWord = new Int32Array(4 ** (WORD + 1));
let previousWithWord = new Int32Array(0);
let votes = new Int32Array(0);

/** The longest run of matches within the best ungapped alignment, and the bit score of that. */
export interface ScoredMatchRun extends MatchRun {
  readonly bits: number;
}

/** Finds the best ungapped alignment between two points, by counting shared words on each diagonal. */
export function findMatchRun(
  sequences: Sequences,
  from: Point,
  to: Point,
): ScoredMatchRun | undefined {
  const subject = sequences.load(from.subject, to.subject);
  const diagonal = bestDiagonal(sequences, subject, from, to);
  if (diagonal === undefined) return;
  const { query, offset } = sequences;
  const end = Math.min(to.query, to.subject - diagonal);
  const best = { query: 0, subject: 0, length: 0, bits: 0 };
  let bits = 0;
  let run = 0;
  let longest = 0;
  let longestEnd = 0;
  for (let at = Math.max(from.query, from.subject - diagonal); at < end; at++) {
    run = query[at] === subject[at + diagonal - offset] ? run + 1 : 0;
    bits = Math.max(0, bits + (run > 0 ? MATCH_BITS : MISMATCH_BITS));
    if (bits === 0) longest = 0;
    if (run > longest) {
      longest = run;
      longestEnd = at + 1;
    }
    if (bits <= best.bits) continue;
    best.bits = bits;
    best.length = longest;
    best.query = longestEnd - longest;
  }
  best.subject = best.query + diagonal;
  return best;
}

/** The diagonal (subject position less query position) on which the two share the most words. */
function bestDiagonal(
  { query, offset }: Sequences,
  subject: Uint8Array,
  from: Point,
  to: Point,
): number | undefined {
  const rows = to.query - from.query;
  const columns = to.subject - from.subject;
  const size = rows < LONG_QUERY ? WORD : WORD + 1;
  const mask = (1 << 2 * size) - 1;
  if (rows < size || columns < size) return;
  if (previousWithWord.length < rows) previousWithWord = new Int32Array(2 * rows);
  if (votes.length < rows + columns) votes = new Int32Array(2 * (rows + columns));
  lastWithWord.fill(NONE, 0, mask + 1);
  votes.fill(0, 0, rows + columns);

  for (let row = 0, word = 0, length = 0; row < rows; row++) {
    const base = query[from.query + row];
    word = nextWord(word, base) & mask;
    if ((length = IS_ACGT[base] ? length + 1 : 0) < size) continue;
    previousWithWord[row] = lastWithWord[word];
    lastWithWord[word] = row;
  }
  let best = 0;
  let mostWords = 0;
  for (let column = 0, word = 0, length = 0; column < columns; column++) {
    const base = subject[from.subject - offset + column];
    word = nextWord(word, base) & mask;
    if ((length = IS_ACGT[base] ? length + 1 : 0) < size) continue;
    for (let row = lastWithWord[word]; row !== NONE; row = previousWithWord[row]) {
      const words = ++votes[column - row + rows];
      if (words <= mostWords) continue;
      best = column - row;
      mostWords = words;
    }
  }
  return mostWords < MIN_WORDS ? undefined : best + from.subject - from.query;
}

/** The second and third bits tell A, C, G and T apart. */
function nextWord(word: number, base: number): number {
  return word << 2 | base >> 1 & 3;
}
