/**
 * Exhaustive ungapped search for part of a read in a reference window. It seeds what the main
 * search missed: a rescued mate, a short exon or a diverged stretch. Rows are read bases, and a
 * diagonal is one ungapped offset of the read against the reference.
 *
 * A point is a position on both the read (`query`) and the reference (`subject`). The seed is
 * returned as a hit: an alignment with a CIGAR.
 */

import { MATCH, operation } from "../../../../model/sam/cigar.ts";
import type { Hit } from "../../../../model/sam/hit.ts";
import { mismatchPenalty, type Scoring } from "../../scoring.ts";
import type { ScoringScheme } from "../../scoring_schemes.ts";
import { DIAGONALS_WASM } from "./diagonals_wasm.ts";
import { moved, type Point } from "../path.ts";
import type { Sequences } from "../sequences.ts";
import { tracePath } from "../trace_path.ts";

/** Byte offsets in the memory of diagonals.wat. */
const QUERY_AT = 16;
const SUBJECT_AT = 4096;
/** The most read bases that one search scans. The kernel's memory has room for no more. */
export const MAX_SCANNED_ROWS = 4000;
/** With `MAX_SCANNED_ROWS`, this keeps the window within the kernel's 8,192 reference bases. */
const DIAGONALS_PER_CALL = 4096;

/** The WebAssembly SIMD loop that scores diagonals, with views of its memory. */
interface Kernel {
  readonly bytes: Uint8Array;
  readonly bestScore: Int32Array;
  readonly bestDiagonal: (...values: number[]) => number;
}

let kernel: Kernel | undefined;

/** Compiles and instantiates diagonals.wat. It is called on first use, once per thread. */
function loadKernel(): Kernel {
  const module = new WebAssembly.Module(Uint8Array.fromBase64(DIAGONALS_WASM));
  const { exports } = new WebAssembly.Instance(module);
  const { buffer } = exports.memory as WebAssembly.Memory;
  return {
    bytes: new Uint8Array(buffer),
    bestScore: new Int32Array(buffer, 0, 1),
    bestDiagonal: exports.bestDiagonal as Kernel["bestDiagonal"],
  };
}

/**
 * Finds the best ungapped local alignment in the rectangle between two points. It is returned only
 * if its bit score exceeds log2 of the rectangle's area, the score expected by chance, by `margin`.
 * Every diagonal is scored, so the sequences need not share a k-mer. Only the first
 * `MAX_SCANNED_ROWS` read bases are searched.
 */
export function findSeed(
  sequences: Sequences,
  from: Point,
  to: Point,
  scheme: ScoringScheme,
  margin: number,
): Hit | undefined {
  const rows = Math.min(to.query - from.query, MAX_SCANNED_ROWS);
  const [start, end] = [from.subject, to.subject];
  if (rows <= 0 || end <= start) return;
  const { bytes, bestScore, bestDiagonal } = kernel ??= loadKernel();
  const subject = sequences.load(start, end);
  const { query, offset } = sequences;
  bytes.set(query.subarray(from.query, from.query + rows), QUERY_AT);
  let best = 0;
  /** The reference position that the best diagonal pairs with the first scanned base. */
  let origin = 0;
  for (let first = start - rows + 1; first < end; first += DIAGONALS_PER_CALL) {
    const count = Math.min(DIAGONALS_PER_CALL, end - first);
    const [left, right] = [Math.max(start, first), Math.min(end, first + count + rows)];
    bytes.fill(0, SUBJECT_AT, SUBJECT_AT + count + rows);
    bytes.set(subject.subarray(left - offset, right - offset), SUBJECT_AT + left - first);
    const diagonal = bestDiagonal(rows, count, scheme.match, scheme.mismatch, scheme.transition);
    if (bestScore[0] <= best) continue;
    best = bestScore[0];
    origin = first + diagonal;
  }
  if (best === 0 || best * scheme.bitsPerPoint < Math.log2(rows * (end - start)) + margin) return;
  const skipped = Math.max(0, start - origin);
  const point = moved({ query: from.query, subject: origin }, skipped);
  return bestStretch(sequences, point, Math.min(rows, end - origin) - skipped, scheme);
}

/**
 * The highest-scoring segment of the `count` columns that start at `point` on one diagonal. The
 * kernel gives only the best diagonal and its score, so this finds the seed's ends.
 */
function bestStretch(sequences: Sequences, point: Point, count: number, scoring: Scoring): Hit {
  const subject = sequences.load(point.subject, point.subject + count);
  const { query, offset } = sequences;
  let [bestScore, bestStart, bestEnd] = [0, 0, 0];
  for (let i = 0, start = 0, score = 0; i < count; i++) {
    const base = query[point.query + i];
    const other = subject[point.subject - offset + i];
    score += base === other ? scoring.match : 0 - mismatchPenalty(base, other, scoring);
    if (score <= 0) {
      score = 0;
      start = i + 1;
    } else if (score > bestScore) {
      bestScore = score;
      bestStart = start;
      bestEnd = i + 1;
    }
  }
  return tracePath(sequences, moved(point, bestStart), [operation(bestEnd - bestStart, MATCH)]);
}
