/**
 * The top level of `consensus`: reads the inputs, builds the genomes and writes the outputs.
 *
 * The panel is the set of reference sequences. A draft is a copy of one that the reads correct, and
 * a review is a draft with its pileup and base calls. A template is a read or read pair. The store
 * holds all templates, and the pool those that match a draft. A sink receives the bytes of an
 * output.
 */

import { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Sink, Source } from "../io/source.ts";
import { encodeText } from "../model/util/ascii.ts";
import type { Genome } from "../model/genome.ts";
import { formatGenome } from "../output/consensus/genome_fasta.ts";
import { formatSummaryTable } from "../output/consensus/summary_table.ts";
import { formatVcf } from "../output/consensus/vcf.ts";
import { Output, type RunResult } from "../pipeline/output.ts";
import type { Run } from "../pipeline/run.ts";
import { assembleGenomes, type Assembly, type Sample } from "./assemble_genomes.ts";
import { describeGenome, type DescribeOptions } from "./genome/describe_genome.ts";
import { readPanel, readPrimers, storeReads } from "./inputs.ts";
import type { ReviewOptions } from "./review_draft.ts";
import { type MapOptions, primerIntervalsOf, runMap } from "./run_map.ts";
import { genomeWarnings, sampleWarnings } from "./warnings.ts";

export interface ConsensusSources {
  readonly reference: Source;
  readonly reads: readonly Source[];
  readonly primers: Source | undefined;
}

export interface ConsensusSinks {
  readonly fasta: Sink;
  readonly vcf: Sink | undefined;
  readonly summary: Sink | undefined;
  /** Without it, the reads are not mapped on the result. */
  readonly alignments: Sink | undefined;
}

export interface ConsensusOptions extends ReviewOptions, DescribeOptions, MapOptions {
  /** What the VCF and the summary call the sample: `sample`, or a name made of the reads' file. */
  readonly label: string;
}

/**
 * The whole of `consensus`: from reads and a related reference, or a panel, to the sample's
 * genomes.
 */
export async function consensusSources(
  sources: ConsensusSources,
  sinks: ConsensusSinks,
  options: ConsensusOptions,
  run: Run,
): Promise<RunResult> {
  const panel = await readPanel(sources.reference, run);
  const primers = sources.primers ? await readPrimers(sources.primers, panel, run) : [];
  run.options.progress?.stage("reading");
  const sample = { panel, primers, ...await storeReads(sources.reads, run) };
  const assembly = await assembleGenomes(sample, options, run);
  const hasUnknownPrimers = assembly.ampliconEnds.isAmplicons && primers.length === 0;
  const genomes = assembly.reviews.map((review) =>
    describeGenome(review, panel, { ...options, hasUnknownPrimers })
  );

  sampleWarnings(sample, assembly, options.minDepth).forEach(run.warn);
  // Each genome's row of the summary has the warnings so far, and those on that genome alone.
  const shared = [...run.warnings];
  const own = new Map(
    genomes.map((genome, i) => [genome, genomeWarnings(genome, assembly.reviews[i])]),
  );
  [...own.values()].flat().forEach(run.warn);
  const warningsOf = (
    genome: Genome | undefined,
  ): string[] => [...shared, ...own.get(genome!) ?? []];

  await sinks.fasta(encodeText(genomes.map(formatGenome).join("")));
  await sinks.vcf?.(encodeText(formatVcf(genomes, options.label)));
  await sinks.summary?.(encodeText(formatSummaryTable(genomes, options.label, warningsOf)));
  const result = sinks.alignments && genomes.length > 0
    ? await mapOnGenomes(sample, genomes, sinks.alignments, options, run)
    : await withoutAlignments(sample, assembly, sinks.alignments, run);
  return { ...result, consensus: { sample: options.sample, rounds: assembly.rounds, genomes } };
}

/** Maps all reads on the result, for `--bam`, `--stats` and `--report`. */
function mapOnGenomes(
  { store, mates }: Sample,
  genomes: readonly Genome[],
  sink: Sink,
  options: MapOptions,
  run: Run,
): Promise<RunResult> {
  const templates = store.batches().map((batch) => batch.map(({ template }) => template));
  const [fasta, primerSites] = [genomes.map(formatGenome), genomes.map(primerIntervalsOf)];
  return runMap({ fasta, templates, mates, primerSites }, sink, options, run);
}

/**
 * The run's result when no reads are mapped to the genomes. The BAM, if any, gets only a header,
 * and the reads that were placed on a draft count as mapped.
 */
async function withoutAlignments(
  { store }: Sample,
  { pool, reviews }: Assembly,
  sink: Sink | undefined,
  run: Run,
): Promise<RunResult> {
  const output = await Output.open(new ReferenceTable(), sink ?? (async () => {}), run);
  const result = await output.finish(undefined);
  const mapped = reviews.length > 0 ? store.readCount - pool.unplacedReads : 0;
  const counts = {
    reads: store.readCount,
    pairs: store.pairCount,
    mapped,
    tiers: {},
    skippedTiers: [],
  };
  return { ...result, summary: { ...result.summary, ...counts } };
}
