import { attempt } from "./file_errors.ts";
import { cleanUpAtEnd } from "./interruption.ts";
import { removeIfThere } from "./paths.ts";

const PROBE_BYTES = 64 * 1024;

/** A folder for files that other programs and threads have to open. It goes with the run. */
export class TemporaryFolder {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  readonly #removal: Disposable;

  constructor(parent: string | undefined) {
    const path = this.path = attempt(
      "make a temporary folder",
      parent ?? "the temporary folder",
      () => {
        return Deno.realPathSync(Deno.makeTempDirSync({ dir: parent, prefix: "blast2bam-" }));
      },
    );
    this.name = `the temporary folder ${path} (see --temp-dir)`;
    this.#removal = cleanUpAtEnd(() => removeIfThere(path, { recursive: true }));
  }

  /** Throws if the disk is full, which makeblastdb does not notice. */
  checkRoom(): void {
    const probe = `${this.path}/probe`;
    attempt("write", this.name, () => Deno.writeFileSync(probe, new Uint8Array(PROBE_BYTES)));
    removeIfThere(probe);
  }

  close(): void {
    this.#removal[Symbol.dispose]();
  }
}
