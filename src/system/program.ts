/**
 * Starts and supervises BLAST+ programs.
 *
 * `map` runs blastn and the other BLAST+ tools through `Program`, which turns their failures into
 * clear errors and leaves none running after an interrupted run.
 */

import { InputError, messageOf } from "../model/errors.ts";
import { blastEnvironment } from "./blast_environment.ts";
import { cleanUpAtEnd } from "./interruption.ts";
import { statOf } from "./paths.ts";

const MISSING = "not found; install BLAST+ (apt install ncbi-blast+, brew install blast, or " +
  "conda install -c bioconda blast) and put it on the PATH";
/** How much of the end of a program's standard error is kept, to explain a failure. */
const KEPT_MESSAGE_LENGTH = 2000;

const SHELL = "/bin/sh";
/**
 * The shell script that starts a search, with its standard input from the file `$0`. It ignores the
 * terminal's signals, and asks glibc for huge pages, which cut blastn's time by a third. The user's
 * own `GLIBC_TUNABLES` come after ours, and so take precedence.
 */
const SHIELDED_START = 'trap "" HUP INT; ' +
  'export GLIBC_TUNABLES="glibc.malloc.hugetlb=1${GLIBC_TUNABLES:+:$GLIBC_TUNABLES}"; ' +
  'exec "$@" <"$0"';
/** The shell's exit code for a missing program. */
const NOT_FOUND = 127;

export interface ProgramOptions extends Pick<Deno.CommandOptions, "stdout" | "env"> {
  /**
   * Registers the process to be killed if the run is interrupted. Disposing of the result cancels
   * that.
   *
   * @default {killAtEnd}
   */
  readonly guard?: (pid: number) => Disposable;
  /**
   * A file to use as standard input, so that the program never waits for a busy thread. If a shell
   * is available, the program is started through it, and the caller must restart it if `wasHungUp`.
   */
  readonly inputFile?: string;
}

/**
 * Kills a process if a signal ends the run. It works only on the main thread, which gets signals.
 */
function killAtEnd(pid: number): Disposable {
  let isGuarded = true;
  const cleanUp = cleanUpAtEnd(() => isGuarded && kill(pid));
  return {
    [Symbol.dispose]() {
      isGuarded = false;
      cleanUp[Symbol.dispose]();
    },
  };
}

/** Stops a child process at once, when its result is no longer wanted. */
export function kill(pid: number): void {
  try {
    Deno.kill(pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

/** A running BLAST+ program. It is killed when disposed of, or when a signal ends the run. */
export class Program implements Disposable {
  readonly #name: string;
  readonly #child: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #messages: Promise<string>;
  readonly #isInShell: boolean;
  #hasEnded = false;

  constructor(
    name: string,
    args: readonly string[],
    { guard = killAtEnd, inputFile, ...options }: ProgramOptions = {},
  ) {
    this.#name = name;
    this.#isInShell = inputFile !== undefined && hasShell();
    const child = this.#child = this.#isInShell
      ? spawn(name, SHELL, ["-c", SHIELDED_START, inputFile!, name, ...args], options)
      : spawn(name, name, args, options);
    this.#input = child.stdin.getWriter();
    this.#messages = lastText(child.stderr);
    if (inputFile !== undefined && !this.#isInShell) {
      this.write(Deno.readFileSync(inputFile)).then(() => this.endInput());
    }
    const guarding = guard(child.pid);
    child.status.then(() => {
      this.#hasEnded = true;
      guarding[Symbol.dispose]();
    });
  }

  /** The program's standard output, from which its results are read. */
  get output(): ReadableStream<Uint8Array> {
    return this.#child.stdout;
  }

  /**
   * Writes to the program's input. A failed write is ignored, since `finished` reports the cause.
   */
  async write(bytes: Uint8Array): Promise<void> {
    await this.#input.write(bytes).catch(() => {});
  }

  /** Closes the program's input. As in `write`, a failure is left for `finished` to report. */
  async endInput(): Promise<void> {
    await this.#input.close().catch(() => {});
  }

  /**
   * Waits for the program to exit. If it failed, throws an error that quotes its own message. The
   * quotation is the last three lines of standard error that mention an error, or else its last
   * three lines.
   */
  async finished(): Promise<void> {
    const [{ success, signal, code }, messages] = await Promise.all([
      this.#child.status,
      this.#messages,
    ]);
    if (success) return;
    if (this.#isInShell && code === NOT_FOUND) throw new InputError(MISSING, this.#name);
    const how = signal ? `was killed by ${signal}` : `failed with exit code ${code}`;
    const lines = messages.split("\n").map((line) => line.trim()).filter(Boolean);
    const errors = lines.filter((line) => /error/i.test(line));
    const detail = (errors.length > 0 ? errors : lines).slice(-3).join(" ");
    throw new InputError(detail ? `${how}: ${detail}` : how, this.#name);
  }

  /**
   * Whether SIGHUP killed the shell before it could ignore the signal and start the program. The
   * caller then starts it again.
   */
  async wasHungUp(): Promise<boolean> {
    return this.#isInShell && (await this.#child.status).signal === "SIGHUP";
  }

  [Symbol.dispose](): void {
    if (this.#isInShell) this.endInput();
    if (!this.#hasEnded) kill(this.#child.pid);
  }
}

/** Whether `SHIELDED_START` can be used: the system has a POSIX shell, and Deno may run it. */
function hasShell(): boolean {
  return Deno.build.os !== "windows" && statOf(SHELL) !== undefined &&
    Deno.permissions.querySync({ name: "run", command: SHELL }).state === "granted";
}

/**
 * Starts a program so that the terminal's signals do not reach it: blast2bam decides whether a
 * signal ends the run. The shell script ignores them itself. Any other command is detached, which
 * is slower, because it needs a fork, after which every page that we write to causes a page fault.
 */
function spawn(
  name: string,
  command: string,
  args: readonly string[],
  options: ProgramOptions,
): Deno.ChildProcess {
  try {
    return new Deno.Command(command, {
      args: [...args],
      detached: command !== SHELL && Deno.build.os !== "windows",
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
      ...options,
      ...blastEnvironment(options.env),
    }).spawn();
  } catch (error) {
    const isMissing = error instanceof Deno.errors.NotFound;
    throw new InputError(isMissing ? MISSING : messageOf(error), name);
  }
}

/** Reads a stream to its end, and returns the last part as text. */
async function lastText(stream: ReadableStream<Uint8Array>): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of stream) {
    text = (text + decoder.decode(chunk, { stream: true })).slice(-KEPT_MESSAGE_LENGTH);
  }
  return text;
}
