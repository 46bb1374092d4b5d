import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import type { OpenInput } from "../io/open_input.ts";
import { InputError, quote } from "../model/errors.ts";
import { readReference } from "../pipeline/inputs.ts";
import type { Run } from "../pipeline/run.ts";
import { Program } from "../system/program.ts";
import { TemporaryFolder } from "../system/temporary_folder.ts";
import { BasesFile } from "./bases_file.ts";
import { asDbArgument } from "./given_database.ts";

/** What is searched. */
export interface Database {
  /** As `-db` takes it. */
  readonly name: string;
  /** Whether it is our own, whose sequences are named by their indexes. */
  readonly isNumbered: boolean;
  /** The path of the reference's `BasesFile`, if it has bases. */
  readonly bases: string | undefined;
  readonly folder: Pick<TemporaryFolder, "path" | "name">;
}

const OWN_NAME = "reference";
const WRITE_BYTES = 256 * 1024;

/** Reads the reference, and starts on a database of it unless one is `given`. It lasts as long as the run. */
export async function prepareDatabase(
  input: OpenInput,
  given: string | undefined,
  tempDir: string | undefined,
  run: Run,
): Promise<{ reference: ReferenceTable; database: Database; built?: Promise<void> }> {
  const folder = run.closeAtEnd(new TemporaryFolder(tempDir));
  const path = `${folder.path}/bases`;
  const file = run.closeAtEnd(
    new BasesFile(path, folder.name, { read: true, append: true, create: true }),
  );
  const reference = await readReference(input, file, run);
  file.flush();
  const files = {
    bases: reference.store && path,
    folder: { path: folder.path, name: folder.name },
  };
  if (given !== undefined) {
    const database = { name: asDbArgument(given), isNumbered: false, ...files };
    return { reference, database };
  }
  if (reference.firstWithoutBases !== undefined) {
    throw new InputError(
      `the record ${quote(reference.firstWithoutBases)} lists its parts, and has no bases; ` +
        'download it as "GenBank (full)" or as FASTA',
      input.name,
    );
  }
  if (reference.store === undefined || reference.totalLength === 0) {
    throw new InputError(
      "it holds no bases, which map needs unless --db names a database",
      input.name,
    );
  }
  run.options.progress?.stage("building the database");
  const name = `${folder.path}/${OWN_NAME}`;
  const makeblastdb = new Program(
    "makeblastdb",
    ["-dbtype", "nucl", "-title", OWN_NAME, "-out", name, "-blastdb_version", "4"],
    { stdout: "null" },
  );
  run.closeAtEnd({ close: () => makeblastdb[Symbol.dispose]() });
  const built = feed(makeblastdb, reference, file).finally(() => folder.checkRoom());
  // A failure is thrown where it is awaited.
  built.catch(() => {});
  return { reference, database: { name, isNumbered: true, ...files }, built };
}

/** BLAST gets only numbers for names, and clean bases, so it has nothing to rewrite or delete. */
async function feed(
  makeblastdb: Program,
  { lengths, offsets }: ReferenceTable,
  file: BasesFile,
): Promise<void> {
  const out = new ByteWriter();
  for (let index = 0; index < lengths.length; index++) {
    out.reserve(16).text(`>${index}\n`);
    for (let done = 0; done < lengths[index]; done += WRITE_BYTES) {
      const count = Math.min(WRITE_BYTES, lengths[index] - done);
      const room = out.reserve(count + 1).bytes.subarray(out.length, out.length + count);
      out.length += file.readAt(room, offsets[index] + done);
      out.text("\n");
      if (out.length >= WRITE_BYTES) await makeblastdb.write(out.take());
    }
  }
  await makeblastdb.write(out.take());
  await makeblastdb.endInput();
  await makeblastdb.finished();
}
