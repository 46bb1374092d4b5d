import { consumesQuery, DIFFERENT, EQUAL, SKIP } from "../../model/cigar.ts";
import { type Hit, querySpan } from "../../model/hit.ts";
import { countEdits, intronBits, type Level, likeliestLevel } from "./levels.ts";

const EVEN_CHANCE = 0.25;
/** Past this no correction can make a hit doubtful, so none is worked out. */
export const CERTAIN_BITS = 128;

/** How many alignments as good as this one chance would give the read, on both strands of `searched` bases. */
export function chanceOf(
  hit: Hit,
  read: Uint8Array | undefined,
  length: number,
  searched: number,
): number {
  const edits = countEdits(hit);
  const level = likeliestLevel(edits);
  const { bits, bases } = bestStretch(hit, level);
  const isExact = hit.editDistance === 0 && querySpan(hit) === length;
  const worth = read && bits < CERTAIN_BITS && !isExact
    ? worthOfBits(chanceOfMatch(read, hit.queryStart - 1, hit.queryEnd), level)
    : 1;
  // The more of the read aligns, the fewer ways there are to choose which part does.
  return level.k * (length - bases + 1) * 2 * searched * 2 ** -(bits * worth);
}

/** The chance that two of these bases are equal. */
export function chanceOfMatch(bases: Uint8Array, start: number, end: number): number {
  const counts = [0, 0, 0, 0];
  for (let i = start; i < end; i++) counts[bases[i] >> 1 & 3]++;
  const pairs = counts.reduce((sum, count) => sum + count * (count - 1), 0);
  return pairs / Math.max(1, (end - start) * (end - start - 1));
}

/** The best local alignment within a hit, which may have been taken on to the ends of its read. */
function bestStretch({ cigar }: Hit, level: Level): { bits: number; bases: number } {
  const best = { bits: 0, bases: 0 };
  let bits = 0;
  let bases = 0;
  for (let i = 0; i < cigar.length; i++) {
    const length = cigar[i] >>> 4;
    const code = cigar[i] & 15;
    const points = code === EQUAL
      ? length * level.match
      : -(code === DIFFERENT ? length * level.mismatch : level.gapOpen + length * level.gapExtend);
    bits += code === SKIP ? -intronBits(length) : points * level.bitsPerPoint;
    if (consumesQuery(code)) bases += length;
    if (bits <= 0) bits = bases = 0;
    else if (bits > best.bits) {
      best.bits = bits;
      best.bases = bases;
    }
  }
  return best;
}

const evenLambdas = new Map<Level, number>();

/** Bases of skewed composition match more often by chance, which lowers lambda by this factor. */
function worthOfBits(chance: number, level: Level): number {
  if (chance <= EVEN_CHANCE) return 1;
  if (!evenLambdas.has(level)) evenLambdas.set(level, lambdaOf(EVEN_CHANCE, level));
  return lambdaOf(chance, level) / evenLambdas.get(level)!;
}

/** The positive root of Karlin and Altschul's equation, by Newton's method from above. */
function lambdaOf(chance: number, { match, mismatch }: Level): number {
  if (chance * match >= (1 - chance) * mismatch) return 0;
  let lambda = -Math.log(chance) / match;
  for (let step = 0; step < 4; step++) {
    const up = chance * Math.exp(lambda * match);
    const down = (1 - chance) * Math.exp(-lambda * mismatch);
    lambda -= (up + down - 1) / (up * match - down * mismatch);
  }
  return lambda;
}
