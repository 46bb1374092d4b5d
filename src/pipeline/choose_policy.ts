import { classicPolicy } from "../engine/policies/classic/classic_policy.ts";
import type { PolicySteps } from "../engine/policies/policy.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { ConvertOptions } from "./options.ts";
import type { Run } from "./run.ts";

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

export function warnWithoutBases(reference: ReferenceTable, run: Run): void {
  if (run.options.policy !== "mapper" || reference.store) return;
  run.warn(
    "HSPs are not chained or extended, and mate rescue is off: these take the reference's " +
      "bases, so give the reference as FASTA",
  );
}
