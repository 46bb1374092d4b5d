import { tableReader } from "../../plugins/table/mod.ts";
import type { HitMaker } from "../engine/alignment/hit_maker.ts";
import { type MatchedTemplate, withoutHits } from "../engine/join/matched.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { readLines } from "../io/lines.ts";
import { chunkSource } from "../io/source.ts";
import { atQuery, blame, InputError, quote } from "../model/errors.ts";
import type { QueryHits } from "../model/hsp.ts";
import type { Template } from "../model/read.ts";
import { writeFasta } from "../output/fasta.ts";
import type { Run } from "../pipeline/run.ts";
import { Program } from "../system/program.ts";
import { COLUMNS } from "./blastn_arguments.ts";

const NO_NEEDS = { subjectLength: false, queryLength: false, alignedBases: false };

/**
 * Runs one blastn on a chunk of reads. They go in under their numbers, so no read name can confuse
 * BLAST or be confused with another.
 */
export async function searchChunk(
  chunk: readonly Template[],
  args: readonly string[],
  maker: HitMaker,
  run: Run,
  stop: AbortSignal,
): Promise<MatchedTemplate[]> {
  const matched = chunk.map(withoutHits);
  const fasta = new ByteWriter();
  chunk.forEach(({ reads }, index) => {
    reads.forEach(({ bases }, mate) =>
      bases.length > 0 && writeFasta(fasta, `${2 * index + mate}`, bases)
    );
  });
  if (fasta.length === 0) return matched;

  using blastn = new Program("blastn", args, { signal: stop });
  const feeding = blastn.write(fasta.written()).then(() => blastn.endInput());
  let hasEnded = false;
  const source = chunkSource(
    "blastn",
    (async function* () {
      yield* blastn.output;
      hasEnded = true;
    })(),
  );
  const options = { columns: COLUMNS, needs: NO_NEEDS, minLength: run.minLength, warn: run.warn };
  try {
    for await (
      const queries of tableReader.read({ ...source, lines: () => readLines(source) }, options)
    ) {
      for (const query of queries) attach(query, matched, maker);
    }
  } catch (error) {
    // A table that breaks off is the mark of a blastn that died, which is the better message.
    if (hasEnded) await blastn.finished();
    throw blame(error, "the output of blastn");
  }
  await feeding;
  await blastn.finished();
  return matched;
}

function attach(query: QueryHits, matched: readonly MatchedTemplate[], maker: HitMaker): void {
  const number = Number(query.name);
  const template = matched[Math.floor(number / 2)];
  if (!template?.reads[number % 2]) {
    throw new InputError(`${quote(query.name)} is no query of ours`);
  }
  try {
    const problem = maker.attach(query, template, number % 2);
    if (problem !== undefined) throw new InputError(problem);
  } catch (error) {
    throw atQuery(error, template);
  }
}
