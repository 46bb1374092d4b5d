/**
 * Reads and validates an existing BLAST database, given to `map` with `--db`. BLAST finds positions
 * in the database, but the records describe the reference, so the two must agree.
 */

import { firstWord } from "../../../../plugins/common/names.ts";
import type { ReferenceTable } from "../../../engine/reference/reference_table.ts";
import { readLines } from "../../../io/lines.ts";
import { chunkSource, type Source } from "../../../io/source.ts";
import { InputError, quote } from "../../../model/errors.ts";
import { IS_ACGT, NORMAL_BASE } from "../../../model/sequence/nucleotides.ts";
import { environmentVariable } from "../../../system/environment.ts";
import { statOf } from "../../../system/paths.ts";
import { Program } from "../../../system/program.ts";

/** The FASTA line length for blastdbcmd. Long lines are faster to compare. */
const LINE_BASES = "100000";

/**
 * The value for BLAST's `-db` option. BLAST reads `A B` as two databases, so a name with spaces is
 * quoted if a single database exists at that path. A database is recognized by its index (`.nin`)
 * or alias (`.nal`) file, at that path or under a directory in `BLASTDB`.
 */
export function asDbArgument(given: string): string {
  if (!/^[^"]* [^"]*$/.test(given)) return given;
  const folders = environmentVariable("BLASTDB")?.split(":") ?? [];
  const paths = [given, ...folders.map((folder) => `${folder}/${given}`)];
  const isOnePath = paths.some((path) => statOf(`${path}.nin`) || statOf(`${path}.nal`));
  return isOnePath ? `"${given}"` : given;
}

/**
 * Streams the sequences of a database as FASTA, using blastdbcmd. They are compared with the
 * reference, or serve as the reference with `--no-ref`.
 */
export function sequencesOf(database: string): Source {
  const args = ["-dbtype", "nucl", "-entry", "all", "-line_length", LINE_BASES];
  const program = new Program("blastdbcmd", ["-db", asDbArgument(database), ...args]);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    await program.endInput();
    yield* program.output;
    await program.finished();
  }
  return chunkSource(database, chunks(), () => program[Symbol.dispose]());
}

/**
 * Throws unless the database holds every sequence of the reference, with the same length and, if
 * the reference has bases, the same bases. A stale database would give wrong positions. Other
 * sequences in the database are ignored. If a differing sequence contains X (`strayLetters`), which
 * BLAST deletes, the error names that as the cause.
 */
export async function checkBasesAgree(sequences: Source, reference: ReferenceTable): Promise<void> {
  let index: number | undefined;
  let position = 0;
  const isInDatabase = new Uint8Array(reference.names.length);
  const refusal = (index: number): InputError =>
    reference.strayLetters.has(index) ? reference.lostLetters(index) : new InputError(
      `the bases of ${quote(reference.names[index])} in the database differ from the reference; ` +
        "rebuild the database with makeblastdb, or omit --db",
      sequences.name,
    );
  const checkLength = (): void => {
    if (index !== undefined && position !== reference.lengths[index]) throw refusal(index);
  };
  for await (const lines of readLines(sequences)) {
    for (const line of lines) {
      if (line.startsWith(">")) {
        checkLength();
        index = reference.lookUp({ name: firstWord(line.slice(1)) });
        position = 0;
        if (index !== undefined) isInDatabase[index] = 1;
      } else if (index !== undefined) {
        const start = position + 1;
        position += line.length;
        const agrees = position <= reference.lengths[index] &&
          (!reference.store || areSameBases(line, reference.bases(index, start, position)!));
        if (!agrees) throw refusal(index);
      }
    }
  }
  checkLength();
  const missing = isInDatabase.indexOf(0);
  if (missing < 0) return;
  throw new InputError(
    `the database lacks the reference sequence ${quote(reference.names[missing])}; rebuild it ` +
      "with makeblastdb, or omit --db",
    sequences.name,
  );
}

/** Compares bases, ignoring ambiguity codes: masking with N does not shift any position. */
function areSameBases(line: string, bases: Uint8Array): boolean {
  for (let i = 0; i < bases.length; i++) {
    const base = NORMAL_BASE[line.charCodeAt(i)];
    if (base !== bases[i] && IS_ACGT[base] && IS_ACGT[bases[i]]) return false;
  }
  return true;
}
