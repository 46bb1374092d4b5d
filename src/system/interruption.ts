/** How long a signal, or a blastn that has finished, may have to wait while the program is busy. */
const MAX_BUSY_MS = 5;
const EXIT_CODES: Partial<Record<Deno.Signal, number>> = Deno.build.os === "windows"
  ? { SIGINT: 130 }
  : { SIGINT: 130, SIGTERM: 143 };

const cleanUps = new Set<() => void>();
let isListening = false;
let lastPause = performance.now();

/**
 * Runs `cleanUp` when the result is disposed of, or when SIGINT or SIGTERM ends the program first.
 * SIGHUP is left alone, since a handler for it would undo `nohup`.
 */
export function cleanUpAtEnd(cleanUp: () => void): Disposable {
  listen();
  cleanUps.add(cleanUp);
  return { [Symbol.dispose]: () => cleanUps.delete(cleanUp) && cleanUp() };
}

/** Whether a signal has work to do, so that the program must not block on a pipe. */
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
  for (const [signal, code] of Object.entries(EXIT_CODES)) {
    Deno.addSignalListener(signal as Deno.Signal, () => {
      for (const cleanUp of [...cleanUps].reverse()) cleanUp();
      Deno.exit(code);
    });
  }
  // A limit on file size then shows as a failed write, like a full disk.
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGXFSZ", () => {});
}
