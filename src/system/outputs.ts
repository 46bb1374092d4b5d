import type { Sink } from "../io/source.ts";
import { InputError, quote, UsageError } from "../model/errors.ts";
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

/** The name of an output in messages. */
function describe(path: string): string {
  return isStandardOutput(path) ? "standard output" : path;
}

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

  #open(
    path: string,
    format: SequenceFormat | undefined,
    onClosedPipe: (error: ClosedPipe) => void,
  ): Sink {
    this.#claim(path, format);
    if (path !== "/dev/stderr" && isPlainFile(path)) {
      const { file } = attempt("write", path, () => this.#createHidden(path));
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
