import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import { decodeText } from "../model/ascii.ts";
import type { Genome } from "../model/genome.ts";
import { orientedBases, SECONDARY } from "../model/sam_record.ts";
import { differencesIn } from "../pileup/differences.ts";
import { annotateChanges } from "../genes/annotate.ts";
import { Pileup } from "../pileup/pileup.ts";
import type { Mapper } from "./mapper.ts";
import type { Refined } from "./refine.ts";

export function basesOf(panel: ReferenceTable, index: number): string {
  return decodeText(panel.bases(index, 1, panel.lengths[index])!);
}

/** Compares a result with the reference that it started as. */
export async function describeGenome(
  { reference, bases, meanDepth }: Refined["genomes"][number],
  panel: ReferenceTable,
  mapper: Mapper,
): Promise<Genome> {
  const [lines] = await mapper.mapSequences([basesOf(panel, reference)], [bases]);
  const pileup = new Pileup({ weighsMatches: false });
  let [columns, edits] = [0, 0];
  for (const line of lines.filter(({ flag }) => !(flag & SECONDARY))) {
    const { hit } = line;
    columns += hit!.columns - hit!.unknownPairs;
    edits += hit!.editDistance - hit!.unknownPairs;
    pileup.add({
      ...line,
      reference,
      bases: orientedBases(line),
      weights: new Uint8Array(bases.length),
    });
  }
  const changes = [...differencesIn(pileup, panel)].map(({ position, from, to }) => ({
    position,
    from,
    to,
  }))
    // The length of a run of N is only an estimate.
    .filter(({ position, from, to }) =>
      !to.includes("N") && (to !== "" || pileup.columnAt(reference, position - 1).depth > 0 &&
          pileup.columnAt(reference, position + from.length).depth > 0)
    );
  const annotation = annotateChanges(
    {
      bases: (start, end) => decodeText(panel.bases(reference, start, end)!),
      length: panel.lengths[reference],
      isCircular: panel.circles.has(reference),
      features: panel.features.get(reference) ?? [],
    },
    changes,
    [],
  );
  return {
    name: panel.names[reference],
    length: bases.length,
    identity: Math.round(1000 * (columns - edits) / (columns || 1)) / 10,
    meanDepth: Math.round(10 * meanDepth) / 10,
    unknownStretches: [...bases.matchAll(/N+/g)].map((
      run,
    ) => [run.index + 1, run.index + run[0].length]),
    differences: annotation.changes,
  };
}
