import type { Sink } from "../io/source.ts";
import { quote, UsageError } from "../model/errors.ts";
import { attempt, ClosedPipe } from "./file_errors.ts";
import { isStandardInput } from "./file_source.ts";
import { cleanUpAtEnd, pauseIfDue } from "./interruption.ts";
import { isSameFile, removeIfThere, resolveTarget, splitPath, statOf } from "./paths.ts";
import { pipeSink, standardOutput, writeAllSync } from "./pipes.ts";
import { heldFormat, type SequenceFormat } from "./held_format.ts";

const SIGNAL_GRACE_MS = 5;

interface PendingFile {
  readonly path: string;
  readonly target: string;
  readonly temporary: string;
  readonly file: Deno.FsFile;
  isOpen: boolean;
}

function close(pending: PendingFile): void {
  if (!pending.isOpen) return;
  pending.isOpen = false;
  pending.file.close();
}

function isStandardOutput(path: string): boolean {
  return path === "-" || path === "/dev/stdout" || path === "/dev/fd/1";
}

/** Whether `path` is or will be a plain file, rather than a pipe or a device. */
export function isPlainFile(path: string): boolean {
  return !isStandardOutput(path) && (statOf(path)?.isFile ?? true);
}

/**
 * The outputs of a run. Files are written under hidden names beside their places, and all take
 * those places at `commit`: a run that fails leaves none of them, and earlier files as they were.
 */
export class Outputs implements Disposable {
  readonly #inputs: readonly string[];
  readonly #paths: string[] = [];
  readonly #pending: PendingFile[] = [];
  readonly #outdated: string[] = [];
  #cleanUp: Disposable | undefined;

  constructor(inputs: readonly string[]) {
    this.#inputs = inputs;
  }

  /** `format` is that of the sequences to be written. A file of any others is not replaced. */
  open(path: string, format?: SequenceFormat): Sink {
    this.#claim(path, format);
    if (isStandardOutput(path)) return standardOutput;
    if (path === "/dev/stderr") return pipeSink("standard error", Deno.stderr);
    if (!isPlainFile(path)) return pipeSink(path, Deno.open(path, { write: true }));
    const { file } = attempt("write", path, () => this.#createHidden(path));
    return async (bytes) => {
      attempt("write", path, () => writeAllSync(file, bytes));
      await pauseIfDue();
    };
  }

  /** Opens an output whose reader may go away without ending the run. */
  openAside(path: string): Sink {
    const sink = this.open(path);
    return (bytes) =>
      sink(bytes).catch((error) => {
        if (!(error instanceof ClosedPipe)) throw error;
      });
  }

  /** The files that wait for `commit`. */
  get pendingPaths(): string[] {
    return this.#pending.map(({ path }) => path);
  }

  /** Removes the file at `path`, if there is one, at `commit`. */
  outdate(path: string): void {
    if (statOf(path)?.isFile && !this.#isInput(path)) this.#outdated.push(path);
  }

  async commit(): Promise<void> {
    // A Ctrl-C also ends the program that feeds us, which looks like the end of its output.
    if (this.#pending.length > 0) {
      await new Promise((resolve) => setTimeout(resolve, SIGNAL_GRACE_MS));
    }
    // A network file system writes a file out when it is closed, and Windows renames no open file.
    for (const pending of this.#pending) attempt("write", pending.path, () => close(pending));
    for (const path of this.#outdated) attempt("remove", path, () => removeIfThere(path));
    for (const { path, temporary, target } of this.#pending) {
      attempt("write", path, () => Deno.renameSync(temporary, target));
    }
  }

  [Symbol.dispose](): void {
    this.#cleanUp?.[Symbol.dispose]();
  }

  #isInput(path: string): boolean {
    return this.#inputs.some((input) => {
      return isStandardInput(input) ? isRedirectedInput(path) : isSameFile(input, path);
    });
  }

  #claim(path: string, format: SequenceFormat | undefined): void {
    if (isPlainFile(path) && this.#isInput(path)) {
      throw new UsageError(`${quote(path)} is an input too; write to another file`);
    }
    const held = isPlainFile(path) ? heldFormat(path) : undefined;
    if (held !== undefined && held !== format) {
      throw new UsageError(
        `${quote(path)} holds ${held}, which this output would replace; if an option lacks its ` +
          "file name, add that, and otherwise delete the file first",
      );
    }
    const isTaken = this.#paths.some((other) => {
      return isStandardOutput(path) ? isStandardOutput(other) : isSameFile(other, path);
    });
    if (isTaken) throw new UsageError(`two outputs go to ${quote(path)}; give each its own`);
    this.#paths.push(path);
  }

  #createHidden(path: string): PendingFile {
    this.#cleanUp ??= cleanUpAtEnd(() => {
      for (const pending of this.#pending) {
        close(pending);
        removeIfThere(pending.temporary);
      }
    });
    const target = resolveTarget(path);
    const temporary = `${splitPath(target)[0]}.blast2bam-${crypto.randomUUID()}.tmp`;
    const file = Deno.openSync(temporary, { write: true, createNew: true });
    const pending = { path, target, temporary, file, isOpen: true };
    this.#pending.push(pending);
    const mode = statOf(target)?.mode;
    if (mode && Deno.build.os !== "windows") Deno.chmodSync(temporary, mode & 0o777);
    return pending;
  }
}

function isRedirectedInput(path: string): boolean {
  const file = statOf(path);
  if (file === undefined) return false;
  // Deno's own API has no way to look at standard input.
  const input = process.getBuiltinModule("node:fs").fstatSync(0);
  return input.ino === file.ino && input.dev === file.dev;
}
