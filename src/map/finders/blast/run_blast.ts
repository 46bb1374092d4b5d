/**
 * Runs the BLAST+ child process for every BLAST search of `map`. The queries go in a file in the
 * run's temporary `folder`, and `guard` registers the process to be killed on an interruption.
 */

import { chunkSource, type Source } from "../../../io/source.ts";
import { blame } from "../../../model/errors.ts";
import { release } from "../../../model/util/slab.ts";
import { attempt } from "../../../system/file_errors.ts";
import { removeIfThere } from "../../../system/paths.ts";
import { Program } from "../../../system/program.ts";
import type { SearchContext } from "../../search_context.ts";

/** The advice in errors about malformed BLAST output. */
export const CHECK_BLAST = "check that the program on the PATH is a working NCBI BLAST+";

export interface BlastCall {
  readonly program: string;
  readonly args: readonly string[];
  readonly env?: Record<string, string>;
  /** The queries. The array must own its buffer, which `runBlast` frees. */
  readonly fasta: Uint8Array;
}

/**
 * Runs a BLAST+ program on FASTA queries, and streams its output to `read`. The program is
 * restarted if a terminal hangup killed it before it could start ignoring SIGHUP.
 */
export async function runBlast(
  { program, args, env, fasta }: BlastCall,
  { folder, guard }: SearchContext,
  read: (output: Source) => Promise<void>,
): Promise<void> {
  const inputFile = `${folder.path}/${crypto.randomUUID()}.fa`;
  attempt("write", folder.name, () => Deno.writeFileSync(inputFile, fasta));
  release(fasta);
  for (let isDone = false; !isDone;) {
    using blast = new Program(program, args, { env, guard, inputFile });
    await readOutput(blast, program, read);
    isDone = !await blast.wasHungUp();
    if (isDone) await blast.finished();
  }
  removeIfThere(inputFile);
}

/** Passes the program's output to `read`, and attributes any parse error to that output. */
async function readOutput(
  blast: Program,
  name: string,
  read: (output: Source) => Promise<void>,
): Promise<void> {
  let hasEnded = false;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* blast.output;
    hasEnded = true;
  }
  try {
    await read(chunkSource(name, chunks()));
  } catch (error) {
    // Truncated output usually means that the program failed, so report that failure first.
    if (hasEnded) await blast.finished();
    throw blame(error, `the output of ${name}`);
  }
}
