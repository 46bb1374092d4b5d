/**
 * The "plain" kind of tier (one of the successive searches of `map`): an ordinary BLAST search that
 * reports complete alignments. It serves tblastx, the presets with a single search, and runs in
 * which our own aligner cannot be used.
 *
 * A chunk is a batch of reads. A hit is an HSP that has been checked and given a CIGAR.
 */

import { tableReader } from "../../../../plugins/table/mod.ts";
import { withoutHits } from "../../../engine/join/matched.ts";
import { ByteWriter } from "../../../io/byte_writer.ts";
import { readLines } from "../../../io/lines.ts";
import { atQuery, InputError, quote } from "../../../model/errors.ts";
import type { QueryHits } from "../../../model/hsp.ts";
import { writeFasta } from "../../../output/fasta.ts";
import type { Found, OnFound, SearchContext } from "../../search_context.ts";
import type { SearchedRead } from "../../searched_read.ts";
import { argumentsOf, type Tier } from "../../tiers/presets.ts";
import { CHECK_BLAST, runBlast } from "./run_blast.ts";
import { SearchProgress } from "./search_progress.ts";

/** The fewest columns that give the full alignment, plus the subject length for validation. */
const COLUMNS = "6 qseqid sseqid slen qstart qend sstart send evalue bitscore score length btop";
const NO_NEEDS = { subjectLength: false, queryLength: false, alignedBases: false };

/**
 * Runs an ordinary BLAST search, with one query per read, and passes BLAST's own alignments and
 * scores to `onFound`. Queries are named by index, so duplicate or unusual read names do no harm.
 * The user's extra arguments (`blastnArgs`) override the tier's settings, for blastn only.
 */
export async function searchPlainly(
  tier: Tier,
  readsOfChunks: readonly Iterable<SearchedRead>[],
  context: SearchContext,
  onFound: OnFound,
): Promise<void> {
  const reads = readsOfChunks.flatMap((some) => [...some]);
  if (reads.length === 0) return;
  const { database, blastnArgs, run: { minLength, warn } } = context;
  const progress = new SearchProgress(tier, context);
  for (const read of reads) progress.expect(read);
  const fasta = new ByteWriter();
  reads.forEach((read, index) => writeFasta(fasta, `${index}`, read.bases()));
  const given = tier.program === "blastn" ? blastnArgs : [];
  const args = ["-db", database!.name, ...argumentsOf(tier.settings, given), "-outfmt", COLUMNS];
  const options = { columns: COLUMNS, program: tier.program, needs: NO_NEEDS, minLength, warn };
  await runBlast(
    { program: tier.program, args, fasta: fasta.written() },
    context,
    async (output) => {
      const results = tableReader.read({ ...output, lines: () => readLines(output) }, options);
      for await (const queries of results) {
        for (const query of queries) {
          const read = reads[Number(query.name)];
          if (read === undefined) {
            throw new InputError(
              `the query ${quote(query.name)} was not in the input; ${CHECK_BLAST}`,
            );
          }
          onFound(read, hitsOf(query, read, context));
          progress.reach(Number(query.name) / reads.length);
        }
      }
    },
  );
  progress.reach(1);
}

/**
 * Validates a query's HSPs and converts them to hits, as `convert` does. Errors name the read.
 * `HitMaker` attaches hits to a template (a read or a pair), so the read is wrapped in one.
 * `tooShort` counts the HSPs below the minimum length, and `lost` those of them that no other HSP
 * covers.
 */
function hitsOf(query: QueryHits, read: SearchedRead, { maker }: SearchContext): Found {
  const template = withoutHits({
    name: "",
    reads: [{ name: "", bases: read.bases() }],
    hasStrayLetters: false,
  });
  try {
    const problem = maker.attach(query, template, 0);
    if (problem !== undefined) throw new InputError(problem);
  } catch (error) {
    throw atQuery(error, read);
  }
  const { reads: [{ bases, hits }], tooShort, lost } = template;
  return { bases: bases!, hits, isTruncated: false, tooShort, lost };
}
