import { chunkSource, type Source } from "../io/source.ts";
import { blame } from "../model/errors.ts";
import { Program, type ProgramOptions } from "../system/program.ts";

/** Runs a BLAST program on `fasta`, and lets `read` take its output as it comes. */
export async function runBlast(
  program: string,
  args: readonly string[],
  fasta: Uint8Array,
  options: ProgramOptions,
  read: (output: Source) => Promise<void>,
): Promise<void> {
  using blast = new Program(program, args, { ...options, startsLightly: true });
  const feeding = blast.write(fasta).then(() => blast.endInput());
  let hasEnded = false;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* blast.output;
    hasEnded = true;
  }
  try {
    await read(chunkSource(program, chunks()));
  } catch (error) {
    // A table that breaks off is the mark of a program that died, which is the better message.
    if (hasEnded) await blast.finished();
    throw blame(error, `the output of ${program}`);
  }
  await feeding;
  if (await blast.wasHungUp()) return runBlast(program, args, fasta, options, read);
  await blast.finished();
}
