/** `deno task bench [SECTION...] [BLAST2BAM_BINARY]`: prints the tables of docs/figures.md. */

import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { SHARED } from "../tests/shared/profiles.ts";
import { benchConversion, benchTools } from "./conversion.ts";
import { benchAccuracy, benchMap, benchPresets } from "./mapping.ts";
import { benchScaling } from "./scaling.ts";

const SECTIONS: Record<string, (folder: string, blast2bam: string | undefined) => Promise<void>> = {
  conversion: benchConversion,
  tools: benchTools,
  scaling: benchScaling,
  accuracy: benchAccuracy,
  presets: benchPresets,
  map: benchMap,
};

const chosen = Deno.args.filter((word) => word in SECTIONS);
const binary = Deno.args.find((word) => !(word in SECTIONS));
const blast2bam = binary && Deno.realPathSync(binary);
// Kept between runs, since the workload takes a minute to make.
const folder = `${tmpdir()}/blast2bam-bench`;
Deno.mkdirSync(folder, { recursive: true });

for (const name of chosen.length > 0 ? chosen : Object.keys(SECTIONS)) {
  if (name === "scaling" || existsSync(SHARED)) await SECTIONS[name](folder, blast2bam);
  else console.log(`Skipping ${name}: its data and tools are not in ${SHARED}\n`);
}
