import * as Code from "../../../model/cigar.ts";
import { codeOf, lengthOf } from "../../../model/cigar.ts";
import { type Hit, querySpan } from "../../../model/hit.ts";
import { CODON } from "../../../model/hsp.ts";
import { startOf } from "../whole/anchors.ts";
import { addStep, type Direction, type Path } from "../whole/path.ts";
import { MIN_INTRON } from "../whole/splicing/splice_signals.ts";

export interface JoinOptions {
  readonly readLength: number;
  readonly isSpliced: boolean;
  readonly isProtein: boolean;
  /** Whether a base of the oriented read fits a position of the reference, where both are known. */
  readonly isAlike: ((query: number, position: number) => boolean) | undefined;
  /** The cost of an intron that goes in `direction` from `site`, from 0 to 1. */
  signalCostAt(site: number, direction: Direction): number;
}

/** A hit base by base, with its first and last diagonals drawn on beyond its ends. */
interface Track {
  /** The position in the oriented read of the first entry. */
  readonly first: number;
  /** Where the hit itself starts and ends in the oriented read. */
  readonly start: number;
  readonly end: number;
  /** The reference position of each base, counted from 0, or `INSERTED`. */
  readonly positions: Int32Array;
  /** The score of all bases before each. */
  readonly scores: Float64Array;
}

const INSERTED = -1;
/** A search stops short of an exon's end where its last residues differ, but seldom by more. */
const REACH = 60;
/** Scores of a base. Related bases gain at these, and unrelated ones lose. */
const ALIKE = 1;
const UNLIKE = -0.5;
const UNKNOWN = -0.1;
/** Bases are left out only where more than `REACH` would have to be aligned unseen. */
const INSERTION_COST = -UNKNOWN * REACH;
/** An HSP runs on into an intron for two or three residues that match by chance. */
const NON_CANONICAL_PENALTY = 9;

/** One hit of several that follow each other. It has the CIGAR and the ends, and no MD tag. */
export function joinHits(hits: readonly Hit[], options: JoinOptions): Hit {
  const tracks = hits.map((hit) => trackOf(hit, options));
  const path: Path = [];
  let { query, subject } = startOf(hits[0], options.readLength);
  let from = query;
  let [track] = tracks;
  const follow = (to: number): void => {
    for (let at = from; at < to; at++) {
      const position = track.positions[at - track.first];
      if (position === INSERTED) continue;
      const isIntron = options.isSpliced && position - subject >= MIN_INTRON;
      addStep(path, at - query, Code.INSERTION);
      addStep(path, position - subject, isIntron ? Code.SKIP : Code.DELETION);
      // Neither side of a joint holds the whole of a codon that it splits, so that is no mismatch.
      const codon = at - at % CODON;
      const isSplit = options.isProtein && (codon < from || codon + CODON > to);
      const isAlike = isSplit ||
        track.scores[at - track.first + 1] > track.scores[at - track.first];
      addStep(path, 1, isAlike ? Code.EQUAL : Code.DIFFERENT);
      [query, subject] = [at + 1, position + 1];
    }
  };
  for (const next of tracks.slice(1)) {
    const joint = bestJoint(track, from, next, options);
    if (joint === undefined) continue;
    follow(joint.leave);
    [track, from] = [next, joint.resume];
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
  const unseen = (): number => !isAlike ? UNKNOWN : isAlike(first + at, position) ? ALIKE : UNLIKE;
  add(start - first, unseen);
  for (const packed of hit.cigar) {
    const code = codeOf(packed);
    if (!Code.consumesQuery(code)) position += lengthOf(packed);
    else add(lengthOf(packed), () => code === Code.EQUAL ? ALIKE : UNLIKE, code === Code.INSERTION);
  }
  add(size - at, unseen);
  return { first, start, end, positions, scores };
}

/** Where in the read to leave one track, which is followed since `from`, and to take up the next. */
function bestJoint(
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
