import type { Coordinates } from "../engine/reference/coordinates.ts";

import type { MatchedTemplate } from "../engine/join/matched.ts";
import type { Decision, Policy } from "../engine/policies/policy.ts";
import { RecordBuilder } from "../engine/records/record_builder.ts";
import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Sink } from "../io/source.ts";
import { atQuery } from "../model/errors.ts";
import type { Summary } from "../model/summary.ts";
import { type BamIndex, type Container, samContainer } from "../output/container.ts";
import type { Header } from "../output/header.ts";
import { RecordWriter } from "../output/record_writer.ts";
import type { Placing } from "./choose_policy.ts";
import { DEFAULT_SORT_MEMORY } from "./options.ts";
import type { Run } from "./run.ts";
import { Tally } from "./tally.ts";

export interface RunResult {
  readonly summary: Summary;
  /** The sequences of the header. */
  readonly sequences: ReferenceTable;
  readonly index: BamIndex | undefined;
}

/** The second half of every run: places the templates, and writes their records. */
export async function writeAlignments(
  { batches, policy, insertSize }: Placing,
  coordinates: Coordinates,
  sink: Sink,
  run: Run,
): Promise<RunResult> {
  const { options, readGroup } = run;
  const { requireFlags = 0, excludeFlags = 0, minMapq = 0, onRecord } = options;
  const sequences = coordinates.header;
  const { commandLine, queryAsReference: namesRecur } = options;
  const header = { sequences, readGroup, commandLine, namesRecur };
  const writer = run.closeAtEnd(
    new RecordWriter(await containerFor(header, sink, run), sequences, {
      sortMemory: options.sort ? options.sortMemory ?? DEFAULT_SORT_MEMORY : undefined,
      openScratch: options.openScratch,
    }),
  );
  const builder = new RecordBuilder(coordinates, options);
  const tally = new Tally();

  for await (const templates of batches) {
    for (const template of templates) {
      const decision = decide(policy, template);
      tally.addTemplate(template, decision);
      for (const placement of decision.placements) {
        const record = builder.build(template, placement);
        const isWritten = (record.flag & requireFlags) === requireFlags &&
          (record.flag & excludeFlags) === 0 && record.mapq >= minMapq;
        tally.addRecord(record, isWritten);
        if (!isWritten) continue;
        onRecord?.(record, sequences);
        writer.add(record);
        if (writer.isFull) await writer.flush();
      }
    }
    options.onProgress?.(tally.reads);
    await options.onIdle?.();
  }
  const index = await writer.finish();
  for (const warning of tally.warnings(options.policy ?? "classic")) run.warn(warning);
  return { summary: tally.summary(insertSize, run.warnings), sequences, index };
}

function decide(policy: Policy, template: MatchedTemplate): Decision {
  try {
    return policy(template);
  } catch (error) {
    throw atQuery(error, template);
  }
}

async function containerFor(header: Header, sink: Sink, { options }: Run): Promise<Container> {
  if (options.outputFormat !== "bam") return samContainer(header, sink);
  // Loaded on demand, as it brings in zlib.
  const { bamContainer } = await import("../output/bam/bam_container.ts");
  return bamContainer(header, sink, options);
}
