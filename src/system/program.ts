import { InputError, messageOf } from "../model/errors.ts";
import { blastEnvironment } from "./blast_environment.ts";
import { cleanUpAtEnd } from "./interruption.ts";
import { statOf } from "./paths.ts";

const MISSING = "not found; install BLAST+ (apt install ncbi-blast+, brew install blast, or " +
  "conda install -c bioconda blast) and put it on the PATH";
/** The end of what a program says is where it says why it failed. */
const KEPT_MESSAGE_LENGTH = 2000;

const SHELL = "/bin/sh";
/**
 * Shields a search from the terminal's signals, and asks glibc for huge pages, which spare blastn a
 * third of its time. The user's own tunables follow ours, and so override them.
 */
const SHIELDED_START = 'trap "" HUP INT; ' +
  'export GLIBC_TUNABLES="glibc.malloc.hugetlb=1${GLIBC_TUNABLES:+:$GLIBC_TUNABLES}"; ' +
  'exec "$@" <"$0"';
/** The shell's exit code for a missing program. */
const NOT_FOUND = 127;

export interface ProgramOptions extends Pick<Deno.CommandOptions, "stdout" | "env"> {
  /**
   * Sees to it that the process does not outlive the run, until the result is disposed of.
   *
   * @default {killAtEnd}
   */
  readonly guard?: (pid: number) => Disposable;
  /**
   * A file for its standard input, so that it never waits for a busy thread. Where there is a shell,
   * that starts it, and the caller must start it again if it `wasHungUp`.
   */
  readonly inputFile?: string;
}

/** Kills a process when a signal ends the run. Only the main thread hears of those. */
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

  get output(): ReadableStream<Uint8Array> {
    return this.#child.stdout;
  }

  /** A program that stops reading has failed, and `finished` tells why. */
  async write(bytes: Uint8Array): Promise<void> {
    await this.#input.write(bytes).catch(() => {});
  }

  async endInput(): Promise<void> {
    await this.#input.close().catch(() => {});
  }

  /** Waits for the end, and throws the program's own message if it failed. */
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
    const said = (errors.length > 0 ? errors : lines).slice(-3).join(" ");
    throw new InputError(said ? `${how}: ${said}` : how, this.#name);
  }

  /** Whether a hang-up came in the moment before the program was shielded, and before it began. */
  async wasHungUp(): Promise<boolean> {
    return this.#isInShell && (await this.#child.status).signal === "SIGHUP";
  }

  [Symbol.dispose](): void {
    if (this.#isInShell) this.endInput();
    if (!this.#hasEnded) kill(this.#child.pid);
  }
}

function hasShell(): boolean {
  return Deno.build.os !== "windows" && statOf(SHELL) !== undefined &&
    Deno.permissions.querySync({ name: "run", command: SHELL }).state === "granted";
}

/**
 * Starts a program out of reach of the terminal's signals: whether they end the run is for us to say.
 * Detaching it takes a fork, after which each page that we write to faults again. A shell does not.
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

async function lastText(stream: ReadableStream<Uint8Array>): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of stream) {
    text = (text + decoder.decode(chunk, { stream: true })).slice(-KEPT_MESSAGE_LENGTH);
  }
  return text;
}
