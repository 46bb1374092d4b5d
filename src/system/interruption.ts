/** How long a signal, or a blastn that has finished, may have to wait while the program is busy. */
const MAX_BUSY_MS = 5;
const HAS_POSIX_SIGNALS = Deno.build.os !== "windows";

const cleanUps = new Set<() => void>();
let isListening = false;
let lastPause = performance.now();

/**
 * Makes a run under `nohup` outlive its terminal. That it ignores SIGHUP cannot be relied on, as Node
 * and any listener in Deno undo that, but it also takes both outputs off the terminal.
 */
export function outliveHangUp(): void {
  if (HAS_POSIX_SIGNALS && !isOnTerminal()) Deno.addSignalListener("SIGHUP", () => {});
}

function isOnTerminal(): boolean {
  return Deno.stdout.isTerminal() || Deno.stderr.isTerminal();
}

/** Runs `cleanUp` when the result is disposed of, or when a signal ends the program first. */
export function cleanUpAtEnd(cleanUp: () => void): Disposable {
  listen();
  cleanUps.add(cleanUp);
  return { [Symbol.dispose]: () => cleanUps.delete(cleanUp) && cleanUp() };
}

/** Whether there is something to clean up on a signal. If so, no call may block on a pipe. */
export function isAwaitingSignals(): boolean {
  return isListening;
}

/** Gives signals their turn now and then, which synchronous reads and writes do not. */
export async function pauseIfDue(): Promise<void> {
  if (!isListening || performance.now() - lastPause < MAX_BUSY_MS) return;
  await new Promise(setImmediate);
  lastPause = performance.now();
}

function listen(): void {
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
  // A limit on file size then shows as a failed write, like a full disk.
  if (HAS_POSIX_SIGNALS) Deno.addSignalListener("SIGXFSZ", () => {});
}
