/**
 * A policy is the set of rules that chooses which alignments are written: `classic` writes each HSP
 * (a local alignment from the search) as it is, and `mapper` joins HSPs into whole-read alignments,
 * as a read mapper does. A hit is an alignment of a read to the reference, with its CIGAR. A policy
 * has two steps: `align` turns a read's hits into its final alignments (`known` are those from an
 * earlier search), and `policy` chooses the records. Mate rescue aligns a read by searching near
 * its mate.
 */

import { classicPolicy } from "../engine/policies/classic/classic_policy.ts";
import type { PolicySteps } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { ConvertOptions } from "./options.ts";
import type { Run } from "./run.ts";

/**
 * The alignment and placement steps of the selected policy. The classic policy does not realign.
 */
export async function choosePolicy(
  reference: ReferenceTable,
  options: ConvertOptions,
  hasReads: boolean,
): Promise<PolicySteps> {
  if (options.policy === "mapper") {
    // Loaded on demand: the aligner adds a fifth to the start-up time.
    const { MapperSteps } = await import("../engine/policies/mapper/mapper_steps.ts");
    return new MapperSteps(reference, options, hasReads);
  }
  const { maxSecondary, maxTlen: maxTemplateLength } = options;
  return {
    realigner: undefined,
    align: (_read, hits, known = []) => ({
      hits: known.concat(hits),
      isTruncated: false,
    }),
    policy: () => classicPolicy({ maxSecondary, maxTemplateLength }),
  };
}

/** Warns that the mapper policy can do little with a reference that has only names and lengths. */
export function warnWithoutBases(reference: ReferenceTable, run: Run): void {
  if (run.options.policy !== "mapper" || reference.store) return;
  run.warn(
    "the reference's bases are not available, so HSPs are not chained or extended, and mate " +
      "rescue is off; give the reference as FASTA",
  );
}
