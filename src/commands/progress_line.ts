import type { Progress } from "../pipeline/run.ts";
import type { Arguments } from "./command_line/arguments.ts";
import { sayInPassing } from "./messages.ts";

const INTERVAL_MS = 250;
const UNITS = [["h", 3600], ["min", 60], ["s", 1]] as const;

/**
 * Creates the progress display. There is none under `--quiet`, if standard error is not a terminal,
 * or if the data is being written to the terminal too.
 */
export function progressLine(args: Arguments): Progress | undefined {
  const isSharedWithData = (args.text("output") ?? "-") === "-" && Deno.stdout.isTerminal();
  if (args.flag("quiet") || !Deno.stderr.isTerminal() || isSharedWithData) return;
  let start = performance.now();
  let lastShown = start;
  return {
    stage(name) {
      start = performance.now();
      sayInPassing(name);
    },
    count(reads, share) {
      const now = performance.now();
      if (now - lastShown < INTERVAL_MS) return;
      lastShown = now;
      sayInPassing(describeProgress(reads, share, (now - start) / 1000));
    },
  };
}

/**
 * The progress text. `share` is the fraction of the input read so far, or NaN if unknown. The time
 * left is extrapolated from the `seconds` spent, and shown in the largest unit of which at least
 * two remain.
 */
export function describeProgress(reads: number, share: number, seconds: number): string {
  if (!(share > 0)) return `${reads} reads so far`;
  const done = Math.min(share, 1);
  const left = seconds * (1 - done) / done;
  const [unit, size] = UNITS.find(([, size]) => left >= 2 * size) ?? UNITS[2];
  return `${reads} reads so far, ${Math.floor(100 * done)}%, ${
    Math.ceil(left / size)
  } ${unit} left`;
}
