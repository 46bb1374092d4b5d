import { InputError } from "../model/errors.ts";
import { environmentVariable } from "./environment.ts";
import { attempt } from "./file_errors.ts";
import { cleanUpAtEnd } from "./interruption.ts";
import { removeIfThere, splitPath } from "./paths.ts";

const PROBE_BYTES = 64 * 1024;
const IS_WINDOWS = Deno.build.os === "windows";
/** BLAST splits a database path at spaces and quotes, and treats a backslash as a slash. */
const MISREAD_BY_BLAST = IS_WINDOWS ? /[\s"]/ : /[\s"\\]/;
/** POSIX guarantees that this directory exists, whatever TMPDIR is. */
const PLAIN_FOLDER = "/tmp";

export type FolderNames = Pick<TemporaryFolder, "path" | "name">;

/**
 * A temporary directory for files that other programs and threads open. It is removed at the end.
 */
export class TemporaryFolder {
  /** Its path, or a symbolic link to it if BLAST would misread the real path. */
  readonly path: string;
  /** Its name in error messages. */
  readonly name: string;
  readonly #removals: Disposable[] = [];

  /**
   * Creates the directory in `parent` (`--temp-dir`), or else in the system's temporary directory.
   */
  constructor(parent: string | undefined) {
    const describe = (path: string): string => `the temporary directory ${path} (see --temp-dir)`;
    const path = attempt(
      "create a directory there",
      describe(parent ?? environmentVariable("TMPDIR") ?? "of the system"),
      () => Deno.realPathSync(Deno.makeTempDirSync({ dir: parent, prefix: "blast2bam-" })),
    );
    this.name = describe(path);
    this.#removeAtEnd(path);
    this.path = MISREAD_BY_BLAST.test(path) ? this.#plainLinkTo(path) : path;
  }

  /**
   * Throws if the disk is full, which makeblastdb does not report. It finds out by writing and
   * removing a small file.
   */
  checkRoom(): void {
    const probe = `${this.path}/probe`;
    attempt("write", this.name, () => Deno.writeFileSync(probe, new Uint8Array(PROBE_BYTES)));
    removeIfThere(probe);
  }

  close(): void {
    for (const removal of this.#removals) removal[Symbol.dispose]();
  }

  /** Arranges for `path` to be removed by `close`, or earlier if a signal ends the run. */
  #removeAtEnd(path: string): void {
    this.#removals.push(cleanUpAtEnd(() => removeIfThere(path, { recursive: true })));
  }

  /** Creates a symbolic link to `path` whose own path is safe for BLAST. */
  #plainLinkTo(path: string): string {
    const link = `${PLAIN_FOLDER}/${splitPath(path)[1]}-link`;
    try {
      Deno.symlinkSync(path, link);
    } catch {
      this.close();
      throw new InputError("BLAST cannot use a path with a space, quote or backslash", this.name);
    }
    this.#removeAtEnd(link);
    return link;
  }
}
