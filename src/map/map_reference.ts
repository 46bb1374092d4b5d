/**
 * Loads the reference for `map`, on the main thread, before any search starts. A reference's
 * `store` holds its bases, and is absent if the file gave only names and lengths.
 */

import type { ReferenceTable } from "../engine/reference/reference_table.ts";
import type { Source } from "../io/source.ts";
import { StoredBases } from "../io/stored_bases.ts";
import { InputError, quote } from "../model/errors.ts";
import { open, readReference } from "../pipeline/inputs.ts";
import type { Run } from "../pipeline/run.ts";
import { openSharedScratchFile } from "../system/scratch_file.ts";
import type { TemporaryFolder } from "../system/temporary_folder.ts";

/**
 * Reads the reference, and stores its bases in a temporary file that every thread can open. Returns
 * that file's `path`, or undefined if the reference has only names and lengths.
 */
export async function readMapReference(
  source: Source,
  folder: TemporaryFolder,
  run: Run,
): Promise<{ reference: ReferenceTable; path: string | undefined }> {
  const path = `${folder.path}/bases`;
  const file = run.closeAtEnd(new StoredBases(openSharedScratchFile(path, folder)));
  const reference = await readReference(await open(source, run), file, run);
  file.flush();
  return { reference, path: reference.store && path };
}

/** Throws if the reference has no bases to map reads to. */
export function checkHasBases(reference: ReferenceTable, fileName: string): void {
  if (reference.store && reference.totalLength > 0) return;
  throw new InputError(
    reference.firstWithoutBases === undefined
      ? "the reference contains no bases; use a FASTA or GenBank file that includes the sequences"
      : `the record ${quote(reference.firstWithoutBases)} lists its parts (a CONTIG line) ` +
        'but contains no bases; download it as "GenBank (full)" or as FASTA',
    fileName,
  );
}
