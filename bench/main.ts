/** `deno task bench [SECTION...] [BLAST2BAM_BINARY]`: prints the tables of docs/figures.md. */

import { benchAccuracy, benchCalibration, benchRebuilding } from "./accuracy.ts";
import { benchConsensus } from "./consensus.ts";
import { benchConversion, benchTools } from "./conversion.ts";
import { benchLargeGenome, benchMapSpeed } from "./map_speed.ts";
import { FOLDER } from "./measure.ts";
import { benchPanel } from "./panel.ts";
import { benchScaling } from "./scaling.ts";

const SECTIONS: Record<string, (blast2bam: string | undefined) => Promise<void>> = {
  accuracy: benchAccuracy,
  calibration: benchCalibration,
  speed: benchMapSpeed,
  consensus: benchConsensus,
  panel: benchPanel,
  large: benchLargeGenome,
  conversion: benchConversion,
  tools: benchTools,
  scaling: benchScaling,
  rebuilding: benchRebuilding,
};

const chosen = Deno.args.filter((word) => word in SECTIONS);
const binary = Deno.args.find((word) => !(word in SECTIONS));
const blast2bam = binary && Deno.realPathSync(binary);
Deno.mkdirSync(FOLDER, { recursive: true });

for (const name of chosen.length > 0 ? chosen : Object.keys(SECTIONS)) {
  console.log(`## ${name}\n`);
  await SECTIONS[name](blast2bam);
}
