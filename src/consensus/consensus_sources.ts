import { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Sink, Source } from "../io/source.ts";
import { encodeText } from "../model/ascii.ts";
import { counted } from "../model/counted.ts";
import { type Genome, unknownBases } from "../model/genome.ts";
import { isPrimary, type SamRecord } from "../model/sam_record.ts";
import { openReads } from "../pipeline/inputs.ts";
import { Output, type RunResult } from "../pipeline/output.ts";
import type { Run } from "../pipeline/run.ts";
import type { CallOptions } from "./call_bases.ts";
import { basesOf, describeGenome } from "./describe.ts";
import { MAX_GENOME_BASES, readPanel, readPrimers } from "./inputs.ts";
import { Mapper, type MapperOptions } from "./mapper.ts";
import { ReadPool } from "./read_pool.ts";
import { newReadStore, type StoredTemplate } from "./read_store.ts";
import { type Draft, MAX_ROUNDS, refine } from "./refine.ts";

export interface ConsensusSources {
  readonly reference: Source;
  readonly reads: readonly Source[];
  readonly primers: Source | undefined;
}

export interface ConsensusSinks {
  readonly fasta: Sink;
  /** Without it, the reads are not mapped on the result. */
  readonly alignments: Sink | undefined;
}

/** Fewer called bases than this may be a stretch that a host happens to share. */
const MIN_CALLED_BASES = 60;
const FASTA_WIDTH = 60;

/** The whole of `consensus`: from reads and a relative, or a panel of them, to the sample's genomes. */
export async function consensusSources(
  sources: ConsensusSources,
  sinks: ConsensusSinks,
  options: CallOptions & MapperOptions,
  run: Run,
): Promise<RunResult> {
  const { openScratch, progress } = run.options;
  const panel = await readPanel(sources.reference, run);
  const primers = sources.primers ? await readPrimers(sources.primers) : [];
  const { templates, mates } = await openReads(sources.reads, run);
  const mapper = new Mapper(options, run);
  mapper.mates = mates;

  progress?.stage("mapping all reads");
  const reads = run.closeAtEnd(newReadStore(openScratch));
  async function* storing(): AsyncGenerator<StoredTemplate[]> {
    let id = 0;
    for await (const batch of templates!) {
      const stored = batch.map((template) => ({ id: id++, inclusion: 1, template }));
      for (const one of stored) reads.add(one);
      yield stored;
    }
  }
  const survey = await mapper.mapReads(
    panel.names.keys().map((index) => basesOf(panel, index)),
    storing(),
    false,
  );
  const pool = run.closeAtEnd(new ReadPool(openScratch, primers));
  pool.fill(reads, survey.lines, panel.lengths);
  const drafts = firstDrafts(panel, survey.lines);
  survey.lines.close();

  const refined = drafts.length === 0
    ? { genomes: [], rounds: 0, hasConverged: true }
    : await refine(drafts, pool, mapper, options, (round) => progress?.stage(`round ${round}`));
  const called = refined.genomes.filter(({ bases }) =>
    bases.replaceAll("N", "").length >= MIN_CALLED_BASES
  );
  const genomes: Genome[] = [];
  for (const one of called) genomes.push(await describeGenome(one, panel, mapper));
  warnOfGaps(genomes, refined.hasConverged, options.minDepth, run);
  const fasta = genomes.map((genome, i) => fastaOf(genome, called[i].bases)).join("");
  await sinks.fasta(encodeText(fasta));

  const consensus = { rounds: refined.rounds, genomes };
  if (sinks.alignments && genomes.length > 0) {
    return { ...await mapper.writeAlignments(fasta, reads, sinks.alignments), consensus };
  }
  const output = await Output.open(new ReferenceTable(), sinks.alignments ?? (async () => {}), run);
  const result = await output.finish(undefined);
  const summary = {
    ...survey.summary,
    lines: 0,
    dropped: result.summary.dropped,
    warnings: [...run.warnings],
  };
  return { ...result, summary, consensus };
}

/** The references that drew the most bases, as many as make two of the largest genomes. */
function firstDrafts(panel: ReferenceTable, lines: Iterable<SamRecord>): Draft[] {
  const support = new Map<number, number>();
  for (const { flag, reference, hit } of lines) {
    if (isPrimary(flag)) support.set(reference, (support.get(reference) ?? 0) + hit!.columns);
  }
  let room = 2 * MAX_GENOME_BASES;
  return [...support.keys()].sort((a, b) => support.get(b)! - support.get(a)! || a - b)
    .filter((reference) => (room -= panel.lengths[reference]) >= 0).sort((a, b) => a - b)
    .map((reference) => ({ reference, bases: basesOf(panel, reference) }));
}

function fastaOf(genome: Genome, bases: string): string {
  const { name, identity, meanDepth } = genome;
  const lines = bases.match(new RegExp(`.{1,${FASTA_WIDTH}}`, "g"))!;
  return `>${name} identity=${identity}% depth=${meanDepth} N=${unknownBases(genome)}\n${
    lines.join("\n")
  }\n`;
}

function warnOfGaps(
  genomes: readonly Genome[],
  hasConverged: boolean,
  minDepth: number,
  run: Run,
): void {
  if (genomes.length === 0) {
    run.warn(
      `there is no consensus, as ${counted(minDepth, "fragment")} cover no stretch of the ` +
        "reference. The sample may lack this virus, or the reference may be too distant",
    );
  }
  if (!hasConverged) {
    run.warn(
      `the consensus was still changing after ${MAX_ROUNDS} rounds; give it as REF to go on`,
    );
  }
  for (const genome of genomes.filter(({ unknownStretches }) => unknownStretches.length > 0)) {
    run.warn(
      `${genome.name} has N for ${counted(unknownBases(genome), "base")} in ` +
        `${counted(genome.unknownStretches.length, "place")}, where too few reads tell or none ` +
        "leads across; such lengths are estimates",
    );
  }
}
