import { InputError, messageOf } from "../model/errors.ts";

/** Whoever read the output has gone, as `head` does. That is no fault. */
export class ClosedPipe extends Error {}

/** An error of the operating system as one plain message about `path`. */
export function fileError(error: unknown, action: string, path: string): Error {
  if (error instanceof Deno.errors.BrokenPipe) return new ClosedPipe();
  const reason = error instanceof Deno.errors.NotCapable
    ? `Deno lacks permission (${error.message})`
    : messageOf(error).replace(/ \(os error \d+\).*/s, "");
  return new InputError(`cannot ${action}: ${reason}`, path);
}

export function attempt<Result>(action: string, path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw fileError(error, action, path);
  }
}
