/** Compares the speed of `map` with that of other mappers, and measures its main thread's load. */

import { V8_FLAGS } from "../scripts/v8_flags.ts";
import {
  BWA,
  BWA_FOR_SPECIES,
  BWA_FOR_VIRUS,
  LAST_FIXED,
  LAST_TRAINED,
  map,
  minimap2,
} from "./mappers.ts";
import { measure, printMeasurements, printTable, shell, timeAndMemory } from "./measure.ts";
import { setFolder, type SetName } from "./sets.ts";

/** The data sets to time, each with a bwa command tuned for it, if there is one. */
const TUNED: [SetName, string | undefined][] = [
  ["near", undefined],
  ["deep", undefined],
  ["human", undefined],
  ["malaria", undefined],
  ["primate", undefined],
  ["offtarget", undefined],
  ["host", undefined],
  ["species", BWA_FOR_SPECIES],
  ["distant", BWA_FOR_SPECIES],
  ["virus", BWA_FOR_VIRUS],
  ["rrna", undefined],
];

/**
 * The main thread's percentage of the CPU time of a run, including BLAST. It is polled during the
 * run, because Linux discards a thread's statistics when it exits.
 */
async function mainThreadShare(folder: string): Promise<string> {
  const stat = await shell(
    `${map("")} >/dev/null &
    while now=$(cat /proc/$!/task/$!/stat 2>/dev/null); do last=$now; sleep 0.05; done
    echo $last; cat /proc/$$/stat`,
    folder,
  );
  // Below, indexes 11 and 12 are utime and stime in proc(5); 13 and 14 are cutime and cstime.
  const [thread, shellItself] = stat.split("\n").map((line) =>
    line.split(") ")[1]?.split(" ").map(Number)
  );
  // User and system time are fields 14 and 15 of proc(5), and those of waited-for children follow.
  return `${Math.round(100 * (thread[11] + thread[12]) / (shellItself[13] + shellItself[14]))}%`;
}

/** Prints time and memory for each data set, then for LAST, then for a tenfold input. */
export async function benchMapSpeed(): Promise<void> {
  const rows: string[][] = [];
  for (const [set, tuned] of TUNED) {
    const folder = await setFolder(set);
    const plain = map("").replace(V8_FLAGS, "");
    const commands = {
      ours: map(""),
      plain,
      bwa: BWA,
      minimap2: minimap2("sr"),
      ...tuned && { tuned },
    };
    const cells = Object.values(await measure(commands, folder, 3)).map(timeAndMemory);
    const [ours, withoutFlags, bwa, minimap, tunedBwa = ""] = cells;
    rows.push([set, ours, withoutFlags, await mainThreadShare(folder), bwa, minimap, tunedBwa]);
  }
  printTable(
    ["Set", "map", "Plain `deno run`", "Main thread", "bwa mem", "minimap2", "Tuned bwa"],
    rows,
  );

  for (const set of ["species", "distant"] as const) {
    const commands = { [`LAST on ${set}`]: LAST_FIXED, [`Trained LAST on ${set}`]: LAST_TRAINED };
    printMeasurements(await measure(commands, await setFolder(set), 1));
  }

  const offtarget = await setFolder("offtarget");
  const tenfold = (mate: number): string => `<(for _ in {1..10}; do cat reads_${mate}.fq; done)`;
  printMeasurements(
    await measure(
      {
        "offtarget": map(""),
        "Ten times its reads": map("").replace("reads_?.f?", `${tenfold(1)} ${tenfold(2)}`),
      },
      offtarget,
      1,
    ),
  );
}

/** Prints time and memory on a random genome of 300 Mb. */
export async function benchLargeGenome(): Promise<void> {
  const folder = await setFolder("large");
  const commands = {
    "map": map(""),
    "map --preset similar": map("--preset similar"),
    "minimap2": minimap2("sr"),
  };
  printMeasurements(await measure(commands, folder, 1));
  console.log(`Main thread: ${await mainThreadShare(folder)}\n`);
}
