/** Measures the time and memory of shell commands, and prints Markdown tables. */

import { tmpdir } from "node:os";
import { V8_FLAGS } from "../scripts/v8_flags.ts";
import { CLI, output } from "../tests/support/programs.ts";

/** The command that runs blast2bam, with the V8 flags of the installed launchers. */
export const OURS: string = CLI.join(" ").replace(" run ", ` run ${V8_FLAGS} `);

/** Holds the data sets. It is kept between runs, because they take minutes to build. */
export const FOLDER: string = `${tmpdir()}/blast2bam-bench`;

export interface Measurement {
  readonly seconds: number;
  readonly megabytes: number;
}

export function shell(script: string, cwd: string): Promise<string> {
  return output(["bash", "-c", `set -eo pipefail; ${script}`], { cwd });
}

/**
 * The median wall time and peak memory of each command. Runs are interleaved, so that changes in
 * machine load affect all commands equally. Memory is that of a command's largest process.
 */
export async function measure<Name extends string>(
  commands: Record<Name, string>,
  cwd: string,
  runs = 5,
  warmUp = "true",
): Promise<Record<Name, Measurement>> {
  const samples = Object.keys(commands).map(() => [] as number[][]);
  for (let run = 0; run < runs; run++) {
    for (const [index, command] of Object.values<string>(commands).entries()) {
      await shell(warmUp, cwd);
      const start = performance.now();
      const script = `set -o pipefail; { ${command}; } >/dev/null`;
      await output(["time", "-f", "%M", "-o", "peak", "bash", "-c", script], { cwd });
      const seconds = (performance.now() - start) / 1000;
      samples[index].push([seconds, Number(await Deno.readTextFile(`${cwd}/peak`)) / 1000]);
    }
  }
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];
  return Object.fromEntries(
    Object.keys(commands).map((name, index) => {
      const [seconds, megabytes] = [0, 1].map((field) =>
        median(samples[index].map((sample) => sample[field]))
      );
      return [name, { seconds, megabytes }];
    }),
  ) as Record<Name, Measurement>;
}

export function timeAndMemory({ seconds, megabytes }: Measurement): string {
  return `${seconds.toFixed(seconds < 10 ? 2 : 1)} s, ${Math.round(megabytes)} MB`;
}

export function printTable(headings: string[], rows: (string | number)[][]): void {
  const line = (cells: (string | number)[]): string => `| ${cells.join(" | ")} |`;
  console.log([line(headings), line(headings.map(() => "---")), ...rows.map(line), ""].join("\n"));
}

/** Prints one row per command, including its time relative to the first command. */
export function printMeasurements(results: Record<string, Measurement>): void {
  const [{ seconds: unit }] = Object.values(results);
  printTable(
    ["Run", "Seconds", "Relative", "Peak MB"],
    Object.entries(results).map(([name, { seconds, megabytes }]) => {
      return [name, seconds.toFixed(2), (seconds / unit).toFixed(2), Math.round(megabytes)];
    }),
  );
}
