import type { Progress } from "../pipeline/run.ts";
import type { Arguments } from "./arguments.ts";
import { sayInPassing } from "./messages.ts";

const INTERVAL_MS = 250;
const UNITS = [["h", 3600], ["min", 60], ["s", 1]] as const;

/** A line that rewrites itself, if standard error is a terminal that the data does not go to. */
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

export function describeProgress(reads: number, share: number, seconds: number): string {
  if (!(share > 0)) return `${reads} reads so far`;
  const done = Math.min(share, 1);
  const left = seconds * (1 - done) / done;
  const [unit, size] = UNITS.find(([, size]) => left >= 2 * size) ?? UNITS[2];
  return `${reads} reads so far, ${Math.floor(100 * done)}%, ${
    Math.ceil(left / size)
  } ${unit} left`;
}
