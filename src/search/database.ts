import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { OpenInput } from "../io/open_input.ts";
import { InputError } from "../model/errors.ts";
import { readReference } from "../pipeline/inputs.ts";
import type { Run } from "../pipeline/run.ts";
import { attempt } from "../system/file_errors.ts";
import { cleanUpAtEnd } from "../system/interruption.ts";
import { removeIfThere } from "../system/paths.ts";
import { Program } from "../system/program.ts";

/** The name of the database within its folder. */
const DATABASE = "reference";

/** Reads the reference while makeblastdb makes a database of it, which lasts as long as the run. */
export async function makeDatabase(
  input: OpenInput,
  tempDir: string | undefined,
  run: Run,
): Promise<{ reference: ReferenceTable; database: string }> {
  if (!input.head.trimStart().startsWith(">")) {
    throw new InputError("not FASTA, which map needs unless --db names a database", input.name);
  }
  const folder = attempt("make a temporary folder", tempDir ?? "the temporary folder", () => {
    return Deno.realPathSync(Deno.makeTempDirSync({ dir: tempDir, prefix: "blast2bam-" }));
  });
  const removal = cleanUpAtEnd(() => removeIfThere(folder, { recursive: true }));
  run.closeAtEnd({ close: () => removal[Symbol.dispose]() });

  const args = ["-dbtype", "nucl", "-title", DATABASE, "-out", DATABASE, "-blastdb_version", "4"];
  using makeblastdb = new Program("makeblastdb", args, { cwd: folder, stdout: "null" });
  const read = async (buffer: Uint8Array): Promise<number> => {
    const count = await input.read(buffer);
    await (count > 0 ? makeblastdb.write(buffer.slice(0, count)) : makeblastdb.endInput());
    return count;
  };
  const reference = await readReference({ ...input, read }, true, run);
  await makeblastdb.finished();
  return { reference, database: `${folder}/${DATABASE}` };
}
