import { InputError } from "../model/errors.ts";
import { environmentVariable } from "./environment.ts";
import { attempt } from "./file_errors.ts";
import { cleanUpAtEnd } from "./interruption.ts";
import { removeIfThere, splitPath } from "./paths.ts";

const PROBE_BYTES = 64 * 1024;
const IS_WINDOWS = Deno.build.os === "windows";
/** BLAST splits a path at spaces and quotes, and takes a backslash for a slash. */
const MISREAD_BY_BLAST = IS_WINDOWS ? /[\s"]/ : /[\s"\\]/;
/** POSIX promises this folder, whatever TMPDIR says. */
const PLAIN_FOLDER = "/tmp";

export type FolderNames = Pick<TemporaryFolder, "path" | "name">;

/** A folder for files that other programs and threads have to open. It goes with the run. */
export class TemporaryFolder {
  /** A path that BLAST reads right: a link, where the folder's own is not one. */
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  readonly #removals: Disposable[] = [];

  constructor(parent: string | undefined) {
    const describe = (path: string): string => `the temporary folder ${path} (see --temp-dir)`;
    const path = attempt(
      "make a folder there",
      describe(parent ?? environmentVariable("TMPDIR") ?? "of the system"),
      () => Deno.realPathSync(Deno.makeTempDirSync({ dir: parent, prefix: "blast2bam-" })),
    );
    this.name = describe(path);
    this.#removeAtEnd(path);
    this.path = MISREAD_BY_BLAST.test(path) ? this.#plainLinkTo(path) : path;
  }

  /** Throws if the disk is full, which makeblastdb does not notice. */
  checkRoom(): void {
    const probe = `${this.path}/probe`;
    attempt("write", this.name, () => Deno.writeFileSync(probe, new Uint8Array(PROBE_BYTES)));
    removeIfThere(probe);
  }

  close(): void {
    for (const removal of this.#removals) removal[Symbol.dispose]();
  }

  #removeAtEnd(path: string): void {
    this.#removals.push(cleanUpAtEnd(() => removeIfThere(path, { recursive: true })));
  }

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
