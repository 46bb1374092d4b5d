/** Signal handling: removes temporary files and stops child processes when a run is interrupted. */

/** The longest that a signal, or a finished blastn, waits while the main thread is busy. */
const MAX_BUSY_MS = 5;
const HAS_POSIX_SIGNALS = Deno.build.os !== "windows";

const cleanUps = new Set<() => void>();
let isListening = false;
let lastPause = performance.now();

/**
 * Keeps a run under `nohup` alive when its terminal closes. `nohup` sets SIGHUP to be ignored, but
 * Node (the npm launcher) and any signal listener in Deno reset that. So SIGHUP is ignored here
 * whenever neither output is a terminal, which `nohup` also ensures.
 */
export function outliveHangUp(): void {
  if (HAS_POSIX_SIGNALS && !isOnTerminal()) Deno.addSignalListener("SIGHUP", () => {});
}

/**
 * Whether either output is a terminal. If so, the run is not under `nohup`, and SIGHUP should end
 * it.
 */
function isOnTerminal(): boolean {
  return Deno.stdout.isTerminal() || Deno.stderr.isTerminal();
}

/**
 * Runs `cleanUp` when the result is disposed of, or when a signal ends the program first. The first
 * call installs the signal handlers, which stay for the life of the process.
 */
export function cleanUpAtEnd(cleanUp: () => void): Disposable {
  installHandlers();
  cleanUps.add(cleanUp);
  return { [Symbol.dispose]: () => cleanUps.delete(cleanUp) && cleanUp() };
}

/** Whether signal handlers are installed. If so, a blocking call on a pipe would delay them. */
export function isAwaitingSignals(): boolean {
  return isListening;
}

/** Yields to the event loop every few milliseconds, since synchronous I/O never lets signals in. */
export async function pauseIfDue(): Promise<void> {
  if (!isListening || performance.now() - lastPause < MAX_BUSY_MS) return;
  await new Promise(setImmediate);
  lastPause = performance.now();
}

/**
 * Installs handlers that run the clean-ups, newest first, and exit with 128 + the signal number.
 */
function installHandlers(): void {
  if (isListening) return;
  isListening = true;
  const exitCodes = {
    SIGINT: 130,
    ...HAS_POSIX_SIGNALS && { SIGTERM: 143, ...isOnTerminal() && { SIGHUP: 129 } },
  };
  for (const [signal, code] of Object.entries(exitCodes)) {
    Deno.addSignalListener(signal as Deno.Signal, () => {
      for (const cleanUp of [...cleanUps].reverse()) cleanUp();
      Deno.exit(code);
    });
  }
  // With SIGXFSZ ignored, exceeding `ulimit -f` is an ordinary write error, like a full disk.
  if (HAS_POSIX_SIGNALS) Deno.addSignalListener("SIGXFSZ", () => {});
}
