import { chanceOfMatch } from "../significance.ts";
import { extend } from "./extend.ts";
import { findRun } from "./find_run.ts";
import { type Direction, endOf, moved, type Point } from "./path.ts";
import { MIN_INTRON } from "./splice_signals.ts";
import type { Workbench } from "./workbench.ts";

/** Fewer bases than this cannot be told from chance in an intron. */
const MIN_UNALIGNED = 8;
/** The search has found any longer exon. */
const MAX_SOUGHT = 200;
/** An extension runs on into an intron for as long as bases match by chance. */
const OVERSHOOT = 8;
/** How far a first or last exon is looked for. Further, a short one would not be significant. */
const MAX_REACH = 50_000;
/** Bits to spare over chance. Unaligned bases between two exons are surely another; at an end, not. */
const INNER_MARGIN = 3;
const OUTER_MARGIN = 10;
/** Bases of so few kinds, as in a poly-A tail, match somewhere in any window. */
const MAX_CHANCE_OF_MATCH = 0.5;

/** Adds pins for exons that are too short for the search to have found. */
export function withMissedExons(bench: Workbench, pins: readonly Point[]): Point[] {
  const { queryLength, subjectLength } = bench.sequences;
  const all = [pins[0]];
  for (const pin of pins.slice(1)) all.push(...exonsBetween(bench, all.at(-1)!, pin), pin);
  return [
    ...exonsBeyond(bench, all[0], -1, { query: 0, subject: 0 }),
    ...all,
    ...exonsBeyond(bench, all.at(-1)!, 1, { query: queryLength, subject: subjectLength }),
  ];
}

function exonsBetween(bench: Workbench, from: Point, to: Point): Point[] {
  if (to.subject - from.subject - (to.query - from.query) < 2 * MIN_INTRON) return [];
  const [start, end] = [reach(bench, from, 1, to), reach(bench, to, -1, from)];
  if (end.query - start.query < MIN_UNALIGNED + 2 * OVERSHOOT) return [];
  const pin = findPin(bench, start, end, INNER_MARGIN);
  if (pin === undefined || !isInOrder(from, pin) || !isInOrder(pin, to)) return [];
  return [...exonsBetween(bench, from, pin), pin, ...exonsBetween(bench, pin, to)];
}

function exonsBeyond(bench: Workbench, last: Point, direction: Direction, limit: Point): Point[] {
  const near = reach(bench, last, direction, limit);
  const unaligned = direction * (limit.query - near.query);
  if (unaligned < MIN_UNALIGNED + OVERSHOOT) return [];
  const far = {
    query: near.query + direction * Math.min(unaligned, MAX_SOUGHT),
    subject: near.subject +
      direction * Math.min(direction * (limit.subject - near.subject), MAX_REACH),
  };
  const pin = findPin(bench, direction > 0 ? near : far, direction > 0 ? far : near, OUTER_MARGIN);
  if (pin === undefined || !(direction > 0 ? isInOrder(last, pin) : isInOrder(pin, last))) {
    return [];
  }
  const further = exonsBeyond(bench, pin, direction, limit);
  return direction > 0
    ? [...exonsBetween(bench, last, pin), pin, ...further]
    : [...further, pin, ...exonsBetween(bench, pin, last)];
}

/** How far the exon of `pin` surely goes. */
function reach(bench: Workbench, pin: Point, direction: Direction, limit: Point): Point {
  const end = endOf(pin, extend(bench, pin, direction, limit, 0), direction);
  const gone = Math.min(
    direction * (end.query - pin.query),
    direction * (end.subject - pin.subject),
  );
  return moved(end, -direction * Math.min(OVERSHOOT, gone));
}

function findPin(
  { sequences }: Workbench,
  from: Point,
  to: Point,
  margin: number,
): Point | undefined {
  const end = { query: Math.min(to.query, from.query + MAX_SOUGHT), subject: to.subject };
  const run = findRun(sequences, from, end);
  const cells = (end.query - from.query) * (end.subject - from.subject);
  if (run === undefined || run.bits < Math.log2(cells) + margin) return;
  const isSimple = chanceOfMatch(sequences.query, run.query, run.query + run.length) >
    MAX_CHANCE_OF_MATCH;
  return isSimple ? undefined : moved(run, run.length >> 1);
}

function isInOrder(first: Point, second: Point): boolean {
  return first.query < second.query && first.subject < second.subject;
}
