/**
 * Turns errors of the operating system into messages for the user. `action` is a verb, such as
 * "read".
 */

import { InputError, messageOf } from "../model/errors.ts";

/** The reader of an output pipe has closed it, as `head` does. */
export class ClosedPipe extends Error {}

/**
 * Converts an operating system error to a message of the form "PATH: cannot ACTION: reason". A
 * broken pipe becomes `ClosedPipe` instead, since it may be a normal end of the run.
 */
export function fileError(error: unknown, action: string, path: string): Error {
  if (error instanceof Deno.errors.BrokenPipe) return new ClosedPipe();
  const reason = error instanceof Deno.errors.NotCapable
    ? `Deno lacks permission (${error.message})`
    : messageOf(error).replace(/ \(os error \d+\).*/s, "");
  return new InputError(`cannot ${action}: ${reason}`, path);
}

/** Runs a file operation, and rethrows any error as `fileError` words it. */
export function attempt<Result>(action: string, path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw fileError(error, action, path);
  }
}
