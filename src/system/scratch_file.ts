/** The temporary files behind every store that outgrows memory. */

import type { ScratchFile } from "../model/scratch.ts";
import { attempt } from "./file_errors.ts";
import { readFileAt } from "./file_source.ts";
import { writeAllSync } from "./pipes.ts";
import type { FolderNames } from "./temporary_folder.ts";

/** A temporary file that is unlinked at once, so that not even a killed run leaves it behind. */
export function openScratchFile(dir: string | undefined): ScratchFile {
  const place = dir ?? "the temporary directory (see --temp-dir)";
  return asScratchFile(place, () => {
    const path = Deno.makeTempFileSync({ dir, prefix: "blast2bam-" });
    try {
      return Deno.openSync(path, { read: true, append: true });
    } finally {
      Deno.removeSync(path);
    }
  });
}

/**
 * Opens or creates a temporary file in the run's `folder`. It keeps its path, because threads
 * cannot share an open file: each must open it for itself.
 */
export function openSharedScratchFile(path: string, folder: FolderNames): ScratchFile {
  const options = { read: true, append: true, create: true };
  return asScratchFile(folder.name, () => Deno.openSync(path, options));
}

/**
 * Opens a file with `open`, and wraps it so that a failure such as a full disk is reported as an
 * error about `place`, the name of its directory.
 */
function asScratchFile(place: string, open: () => Deno.FsFile): ScratchFile {
  const file = attempt("create a temporary file", place, open);
  return {
    append: (bytes) => attempt("write a temporary file", place, () => writeAllSync(file, bytes)),
    readAt: (buffer, position) => {
      return attempt("read a temporary file", place, () => readFileAt(file, buffer, position));
    },
    close: () => file.close(),
  };
}
