/** How long `map` takes beside its peers, and how much of that its main thread has to do. */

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

/** Of the processor time of the run and its programs. Linux forgets a thread's once it has ended. */
async function mainThreadShare(folder: string): Promise<string> {
  const stat = await shell(
    `${map("")} >/dev/null &
    while now=$(cat /proc/$!/task/$!/stat 2>/dev/null); do last=$now; sleep 0.05; done
    echo $last; cat /proc/$$/stat`,
    folder,
  );
  const [thread, shellItself] = stat.split("\n").map((line) =>
    line.split(") ")[1]?.split(" ").map(Number)
  );
  // User and system time are fields 14 and 15 of proc(5), and those of waited-for children follow.
  return `${Math.round(100 * (thread[11] + thread[12]) / (shellItself[13] + shellItself[14]))}%`;
}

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
