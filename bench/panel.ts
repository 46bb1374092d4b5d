/** Times `consensus` with a large panel of related references, and with only the nearest one. */

import { fastqFiles, shotgunPairs } from "../tests/support/libraries.ts";
import { fasta, Random } from "../tests/support/random.ts";
import { FOLDER, measure, OURS, printMeasurements, shell } from "./measure.ts";

const PANEL = { sequences: 5000, bases: 10_000 };
const DEPTH = 100;
/** For each panel, the range of its members' divergence from their ancestor, in percent. */
const DISTANCES = [[1, 5], [5, 20]];

/** Simulates one sample and each panel from a common ancestor, and prints time and memory. */
export async function benchPanel(): Promise<void> {
  const folder = `${FOLDER}/panel`;
  Deno.mkdirSync(folder, { recursive: true });
  const random = new Random(1);
  const ancestor = random.bases(PANEL.bases);
  fastqFiles(shotgunPairs(random, random.mutate(ancestor, 0.02), DEPTH))
    .forEach((text: string, mate: number) =>
      Deno.writeTextFileSync(`${folder}/reads_${mate + 1}.fq`, text)
    );
  const consensusOn = (reference: string): string =>
    `${OURS} consensus -t 2 ${reference} reads_?.fq`;
  for (const [least, greatest] of DISTANCES) {
    const panel = Object.fromEntries(Array.from({ length: PANEL.sequences }, (_, index) => {
      return [
        `relative${index}`,
        random.mutate(ancestor, random.integer(10 * least, 10 * greatest) / 1000),
      ];
    }));
    Deno.writeTextFileSync(`${folder}/panel.fa`, fasta(panel));
    const [, nearest] = /^>(\S+)/.exec(await shell(consensusOn("panel.fa"), folder))!;
    Deno.writeTextFileSync(`${folder}/nearest.fa`, fasta({ [nearest]: panel[nearest] }));
    printMeasurements(
      await measure({
        "The nearest alone": consensusOn("nearest.fa"),
        [`${PANEL.sequences} relatives, ${least} to ${greatest}% from their ancestor`]: consensusOn(
          "panel.fa",
        ),
      }, folder),
    );
  }
}
