import type { ScratchFile } from "../model/scratch.ts";
import { attempt } from "./file_errors.ts";
import { readFileAt } from "./file_source.ts";
import { writeAllSync } from "./pipes.ts";

/** A temporary file that has no name, so that not even a killed run leaves it behind. */
export function openScratchFile(dir: string | undefined): ScratchFile {
  const place = dir ?? "the temporary folder (see --temp-dir)";
  const file = attempt("make a temporary file", place, () => {
    const path = Deno.makeTempFileSync({ dir, prefix: "blast2bam-" });
    try {
      return Deno.openSync(path, { read: true, append: true });
    } finally {
      Deno.removeSync(path);
    }
  });
  return {
    append: (bytes) => attempt("write a temporary file", place, () => writeAllSync(file, bytes)),
    readAt: (buffer, position) => {
      return attempt("read a temporary file", place, () => readFileAt(file, buffer, position));
    },
    close: () => file.close(),
  };
}
