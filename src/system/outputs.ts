/**
 * Opens the output paths of the command line, and protects existing files from mistakes and failed
 * runs. A `Sink` is a function that writes bytes to an output. A pending file is an output that
 * still has its temporary name.
 */

import type { Sink } from "../io/source.ts";
import { InputError, quote, UsageError } from "../model/errors.ts";
import { attempt, ClosedPipe } from "./file_errors.ts";
import { isStandardInput } from "./file_source.ts";
import { cleanUpAtEnd, pauseIfDue } from "./interruption.ts";
import { isSameFile, removeIfThere, resolveTarget, splitPath, statOf } from "./paths.ts";
import { pipeSink, standardOutput, writeAllSync } from "./pipes.ts";
import { heldFormat, type SequenceFormat } from "./held_format.ts";

/** How long `commit` waits for a signal that may be on its way. */
const SIGNAL_GRACE_MS = 5;

interface PendingFile {
  readonly path: string;
  readonly target: string;
  readonly temporary: string;
  readonly file: Deno.FsFile;
  isOpen: boolean;
}

/** Closes a pending file once, since both `commit` and the clean-up may ask for it. */
function close(pending: PendingFile): void {
  if (!pending.isOpen) return;
  pending.isOpen = false;
  pending.file.close();
}

function isStandardOutput(path: string): boolean {
  return path === "-" || path === "/dev/stdout" || path === "/dev/fd/1";
}

/** The name of an output in messages. */
function describe(path: string): string {
  return isStandardOutput(path) ? "standard output" : path;
}

/**
 * Opens an output that cannot be renamed into place: a standard stream, a named pipe or a device.
 */
function openPipe(path: string): Sink {
  if (isStandardOutput(path)) return standardOutput;
  if (path === "/dev/stderr") return pipeSink("standard error", Deno.stderr);
  return pipeSink(path, Deno.open(path, { write: true }));
}

/** Whether `path` is or will be a plain file, rather than a pipe or a device. */
export function isPlainFile(path: string): boolean {
  return !isStandardOutput(path) && (statOf(path)?.isFile ?? true);
}

/**
 * The outputs of a run. Each file is written under a hidden temporary name in its destination
 * directory, and all are renamed by `commit`. A failed run therefore leaves no partial file, and
 * existing files are unchanged.
 */
export class Outputs implements Disposable {
  readonly #inputs: readonly string[];
  readonly #paths: string[] = [];
  readonly #pending: PendingFile[] = [];
  readonly #outdated: string[] = [];
  #cleanUp: Disposable | undefined;

  /** `inputs` are the paths that the run reads, which no output may overwrite. */
  constructor(inputs: readonly string[]) {
    this.#inputs = inputs;
  }

  /**
   * Opens a main output. `format` is the format that will be written: an existing file that holds
   * sequences in another format is not overwritten.
   *
   * If the output is a pipe and its reader closes it, the run stops. That is a normal end
   * (`ClosedPipe`) when it is the only output, and an error when others are left unwritten.
   */
  open(path: string, format?: SequenceFormat): Sink {
    return this.#open(path, format, (closedPipe) => {
      const unwritten = this.#paths.filter((other) => other !== path).map(describe);
      if (unwritten.length === 0) throw closedPipe;
      throw new InputError(
        `the pipe was closed before the run finished, so ${unwritten.join(" and ")} could not ` +
          "be written; write this output to a file, or let the next program read all of it",
        describe(path),
      );
    });
  }

  /** Opens a side output, such as the report. If its reader closes the pipe, the run continues. */
  openAside(path: string): Sink {
    return this.#open(path, undefined, () => {});
  }

  /** Marks a file for removal at `commit`, such as the index of a BAM that is being replaced. */
  outdate(path: string): void {
    if (statOf(path)?.isFile && !this.#isInput(path)) this.#outdated.push(path);
  }

  /** Moves all finished files into place, and removes the outdated ones. */
  async commit(): Promise<void> {
    // Ctrl-C also kills the program that pipes into us, which looks like a normal end of input.
    // Wait briefly for our own signal, so that a truncated result is not committed.
    if (this.#pending.length > 0) {
      await new Promise((resolve) => setTimeout(resolve, SIGNAL_GRACE_MS));
    }
    // Close first: a network file system may report a write error only then, and Windows cannot
    // rename an open file.
    for (const pending of this.#pending) attempt("write", pending.path, () => close(pending));
    for (const path of this.#outdated) attempt("remove", path, () => removeIfThere(path));
    for (const { path, temporary, target } of this.#pending) {
      attempt("write", path, () => Deno.renameSync(temporary, target));
    }
  }

  /** Removes the temporary files that `commit` has not renamed, as after a failed run. */
  [Symbol.dispose](): void {
    this.#cleanUp?.[Symbol.dispose]();
  }

  /** Opens a temporary file for a regular path, or else the pipe or device itself. */
  #open(
    path: string,
    format: SequenceFormat | undefined,
    onClosedPipe: (error: ClosedPipe) => void,
  ): Sink {
    this.#claim(path, format);
    if (path !== "/dev/stderr" && isPlainFile(path)) {
      const { file } = attempt("write", path, () => this.#createTemporary(path));
      return async (bytes) => {
        attempt("write", path, () => writeAllSync(file, bytes));
        await pauseIfDue();
      };
    }
    const pipe = openPipe(path);
    return (bytes) =>
      pipe(bytes).catch((error) => {
        if (!(error instanceof ClosedPipe)) throw error;
        onClosedPipe(error);
      });
  }

  /** Whether the run reads the file at `path`, by any name or through redirected standard input. */
  #isInput(path: string): boolean {
    return this.#inputs.some((input) => {
      return isStandardInput(input) ? isRedirectedInput(path) : isSameFile(input, path);
    });
  }

  /**
   * Registers an output path. Throws if it is an input, holds other data, or is already an output.
   * "Other data" is a sequence format, as `heldFormat` detects it, that differs from `format`.
   */
  #claim(path: string, format: SequenceFormat | undefined): void {
    if (isPlainFile(path) && this.#isInput(path)) {
      throw new UsageError(`${quote(path)} is also an input; write to a different file`);
    }
    const held = isPlainFile(path) ? heldFormat(path) : undefined;
    if (held !== undefined && held !== format) {
      throw new UsageError(
        `${quote(path)} holds ${held}, which this output would overwrite; if an option is ` +
          "missing its file name, add it, and otherwise delete the file first",
      );
    }
    const isTaken = this.#paths.some((other) => {
      return isStandardOutput(path) ? isStandardOutput(other) : isSameFile(other, path);
    });
    if (isTaken) {
      throw new UsageError(
        `two outputs are written to ${quote(path)}; use a different file for each`,
      );
    }
    this.#paths.push(path);
  }

  /**
   * Creates the temporary file for `path`, with the permissions of the file that it will replace.
   */
  #createTemporary(path: string): PendingFile {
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

/** Whether standard input is redirected from the file at `path`. */
function isRedirectedInput(path: string): boolean {
  const file = statOf(path);
  if (file === undefined) return false;
  // Deno's own API cannot stat standard input.
  const input = process.getBuiltinModule("node:fs").fstatSync(0);
  return input.ino === file.ino && input.dev === file.dev;
}
