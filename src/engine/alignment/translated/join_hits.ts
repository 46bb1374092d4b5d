/**
 * Joins collinear translated hits into one alignment. Each hit becomes a "track": a reference
 * position and a score for each read base. The alignment follows one track, and switches to the
 * next at the junction that scores best. The oriented read is the read on the reference's strand.
 *
 * A hit is an HSP with a CIGAR in bases. Joining gives one SAM record for a gene whose exons or
 * reading frames the search reported separately.
 */

import * as Code from "../../../model/sam/cigar.ts";
import { codeOf, lengthOf } from "../../../model/sam/cigar.ts";
import { type Hit, querySpan } from "../../../model/sam/hit.ts";
import { CODON } from "../../../model/hsp.ts";
import { startOf } from "../whole/anchors.ts";
import { addStep, type Direction, type Path } from "../whole/path.ts";
import { MIN_INTRON } from "../whole/splicing/splice_signals.ts";

export interface JoinOptions {
  readonly readLength: number;
  readonly isSpliced: boolean;
  readonly isProtein: boolean;
  /** Whether a base of the oriented read matches a reference position. Undefined without bases. */
  readonly isAlike: ((query: number, position: number) => boolean) | undefined;
  /** The cost, from 0 to 1, of a splice site whose intron runs in `direction` from `site`. */
  signalCostAt(site: number, direction: Direction): number;
}

/** A hit base by base, extended without gaps by up to `REACH` bases at each end. */
interface Track {
  /** The position in the oriented read of the first entry. */
  readonly first: number;
  /** Where the hit itself starts and ends in the oriented read. */
  readonly start: number;
  readonly end: number;
  /** The 0-based reference position of each base, or `INSERTED`. */
  readonly positions: Int32Array;
  /** Prefix sums: the total score of the bases before each one. */
  readonly scores: Float64Array;
}

const INSERTED = -1;
/**
 * An HSP stops short of an exon's end if the last residues differ, but rarely by more bases than
 * this.
 */
const REACH = 60;
/** Scores per base, under which homologous sequence gains and unrelated sequence loses. */
const MATCH_SCORE = 1;
const MISMATCH_SCORE = -0.5;
const UNKNOWN_SCORE = -0.1;
/**
 * Read bases become an insertion only if more than `REACH` would otherwise be aligned unchecked.
 */
const INSERTION_COST = -UNKNOWN_SCORE * REACH;
/** A splice signal outweighs the two or three residues by which an HSP may run into an intron. */
const NON_CANONICAL_PENALTY = 9;

/**
 * Joins hits, given left to right, into one hit without an MD tag. A hit that cannot be joined to
 * the previous one is skipped.
 */
export function joinHits(hits: readonly Hit[], options: JoinOptions): Hit {
  const tracks = hits.map((hit) => trackOf(hit, options));
  const path: Path = [];
  let { query, subject } = startOf(hits[0], options.readLength);
  let from = query;
  let [track] = tracks;
  /** Appends the current track to the path, from read position `from` up to `to`. */
  const follow = (to: number): void => {
    for (let at = from; at < to; at++) {
      const position = track.positions[at - track.first];
      if (position === INSERTED) continue;
      const isIntron = options.isSpliced && position - subject >= MIN_INTRON;
      addStep(path, at - query, Code.INSERTION);
      addStep(path, position - subject, isIntron ? Code.SKIP : Code.DELETION);
      // A codon that a junction splits cannot be compared on either side, so count it as a match.
      const codon = at - at % CODON;
      const isSplit = options.isProtein && (codon < from || codon + CODON > to);
      const isAlike = isSplit ||
        track.scores[at - track.first + 1] > track.scores[at - track.first];
      addStep(path, 1, isAlike ? Code.EQUAL : Code.DIFFERENT);
      [query, subject] = [at + 1, position + 1];
    }
  };
  for (const next of tracks.slice(1)) {
    const junction = bestJunction(track, from, next, options);
    if (junction === undefined) continue;
    follow(junction.leave);
    [track, from] = [next, junction.resume];
  }
  follow(track.end);

  const basesIn = (isCounted: (code: number) => boolean): number => {
    return path.reduce(
      (sum, packed) => sum + (isCounted(codeOf(packed)) ? lengthOf(packed) : 0),
      0,
    );
  };
  const columns = basesIn((code) => code !== Code.SKIP);
  return {
    ...hits[0],
    ...hits[0].reverse ? { queryStart: options.readLength - query + 1 } : { queryEnd: query },
    end: subject,
    cigar: Uint32Array.from(path),
    md: undefined,
    editDistance: columns - basesIn((code) => code === Code.EQUAL),
    columns,
  };
}

/**
 * Expands a hit into a track. Bases within the hit are scored from its CIGAR, and those of the
 * extensions by comparison with the reference.
 */
function trackOf(hit: Hit, { readLength, isAlike }: JoinOptions): Track {
  const { query: start, subject } = startOf(hit, readLength);
  const end = start + querySpan(hit);
  const first = start - Math.min(REACH, start, subject);
  const size = Math.min(end + REACH, readLength) - first;
  const [positions, scores] = [new Int32Array(size), new Float64Array(size + 1)];
  let [at, position] = [0, subject - (start - first)];
  const add = (count: number, score: () => number, isInserted = false): void => {
    for (const last = at + count; at < last; at++) {
      scores[at + 1] = scores[at] + score();
      positions[at] = isInserted ? INSERTED : position++;
    }
  };
  const extensionScore = (): number =>
    !isAlike ? UNKNOWN_SCORE : isAlike(first + at, position) ? MATCH_SCORE : MISMATCH_SCORE;
  add(start - first, extensionScore);
  for (const packed of hit.cigar) {
    const code = codeOf(packed);
    if (!Code.consumesQuery(code)) position += lengthOf(packed);
    else {
      const score = code === Code.EQUAL ? MATCH_SCORE : MISMATCH_SCORE;
      add(lengthOf(packed), () => score, code === Code.INSERTION);
    }
  }
  add(size - at, extensionScore);
  return { first, start, end, positions, scores };
}

/**
 * The best junction: the read positions at which to leave `track`, which has been followed since
 * `from`, and to resume on `next`. It maximizes the base scores, minus penalties for skipped read
 * bases and for missing splice signals. Returns undefined if `next` never lies further right.
 */
function bestJunction(
  track: Track,
  from: number,
  next: Track,
  { isSpliced, signalCostAt }: JoinOptions,
): { leave: number; resume: number } | undefined {
  let best: { leave: number; resume: number; score: number } | undefined;
  const lastLeave = track.first + track.positions.length;
  let earliest = next.first;
  for (
    let leave = Math.max(from + 1, Math.min(next.first, track.end));
    leave <= lastLeave;
    leave++
  ) {
    const last = track.positions[leave - 1 - track.first];
    if (last === INSERTED) continue;
    earliest = Math.max(earliest, leave);
    while (earliest < next.end && next.positions[earliest - next.first] <= last) earliest++;
    if (earliest >= next.end) break;
    for (const resume of earliest < next.start ? [earliest, next.start] : [earliest]) {
      const position = next.positions[resume - next.first];
      const hasIntron = isSpliced && position - last > MIN_INTRON;
      const score = track.scores[leave - track.first] - next.scores[resume - next.first] -
        (resume > leave ? INSERTION_COST : 0) -
        (hasIntron
          ? NON_CANONICAL_PENALTY * (signalCostAt(last + 1, 1) + signalCostAt(position, -1))
          : 0);
      if (best === undefined || score > best.score) best = { leave, resume, score };
    }
  }
  return best;
}
