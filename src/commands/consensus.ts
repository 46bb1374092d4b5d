import { consensusSources } from "../consensus/consensus_sources.ts";
import { UsageError } from "../model/errors.ts";
import type { Arguments } from "./command_line/arguments.ts";
import { conversionOptions } from "./command_line/conversion_options.ts";
import { runJob } from "./run_job.ts";

const DEFAULT_MIN_DEPTH = 3;
/** Deep places are sampled to 300 reads, which may be half as many fragments. */
const MAX_MIN_DEPTH = 100;

export function run(args: Arguments): Promise<void> {
  const [referencePath, ...readPaths] = args.positionals;
  if (readPaths.length === 0) {
    throw new UsageError("give the reference, and one or two files of reads");
  }
  const [output = "-", bam, primersPath, tempDir] = ["output", "bam", "primers", "temp-dir"].map((
    name,
  ) => args.text(name));
  if (/\.([sb]am|cram|gz)$/i.test(output)) {
    throw new UsageError("-o is the consensus, as plain FASTA; --bam writes the reads on it");
  }
  const minDepth = args.integer("min-depth", 1, MAX_MIN_DEPTH) ?? DEFAULT_MIN_DEPTH;
  const share = args.match("ambiguous", /^0?\.([0-4]\d*|50*)$/, "a share of up to 0.5, as in 0.2");
  const ambiguous = share && Number(share[0]);
  const needsAlignments = ["bam", "stats", "report"].some((name) => args.flag(name));
  return runJob(args, {
    options: {
      ...conversionOptions(args, "mapper", bam ?? "-"),
      outputFormat: bam ? "bam" : "sam",
      sort: bam !== undefined,
    },
    output: bam,
    paths: [referencePath, ...args.all("primers")],
    readPaths,
    order: "the reference comes first, then the reads",
    perform: ({ workspace: { open, outputs, threads }, reads, sink, run }) =>
      consensusSources(
        {
          reference: open(referencePath),
          reads,
          primers: primersPath === undefined ? undefined : open(primersPath),
        },
        { fasta: outputs.open(output, "FASTA"), alignments: needsAlignments ? sink : undefined },
        { minDepth, ambiguous, threads, tempDir },
        run,
      ),
  });
}
