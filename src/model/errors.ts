/** The two kinds of error that are shown to the user, and helpers that add their location. */

/** An error in the input. Its message says what is wrong, where, and what to do. */
export class InputError extends Error {
  /** Always `InputError`. */
  override readonly name: string = "InputError";
  /** The message without the name of the file. */
  readonly problem: string;
  /** The name of the faulty input, if known. The message starts with it. */
  readonly file: string | undefined;

  /** Creates the error. The message is `problem`, prefixed with the file name if there is one. */
  constructor(problem: string, file?: string) {
    super(file === undefined ? problem : `${file}: ${problem}`);
    this.problem = problem;
    this.file = file;
  }
}

/** An invalid option, or an invalid combination of options. */
export class UsageError extends Error {
  /** Always `UsageError`. */
  override readonly name: string = "UsageError";
}

/** The text of anything that was thrown, which need not be an `Error`. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether an error comes from code that did not know the file, so that a caller may add it. */
function lacksFileName(error: unknown): error is InputError {
  return error instanceof InputError && error.file === undefined;
}

/** Adds the name of `file` to an input error that has none. Other errors are returned unchanged. */
export function blame(error: unknown, file: string): unknown {
  return lacksFileName(error) ? new InputError(error.problem, file) : error;
}

/** Adds the query's name to an input error that has no location yet. */
export function atQuery(error: unknown, { name }: { readonly name: string }): unknown {
  return lacksFileName(error) ? new InputError(`query ${quote(name)}: ${error.problem}`) : error;
}

/** Quotes text from the input for a one-line message: escaped, and cut off at 100 characters. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}...` : text);
}

/** An error as plain data. Posting an error to another thread would lose its class. */
export interface Failure {
  readonly errorName: string;
  readonly problem: string;
  readonly file: string | undefined;
}

/** Converts an error to plain data, to be posted to another thread. */
export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) {
    return { errorName: error.name, problem: error.problem, file: error.file };
  }
  return { errorName: (error as Error).name, problem: messageOf(error), file: undefined };
}

/** Recreates an error that was posted by another thread. */
export function errorOf({ errorName, problem, file }: Failure): Error {
  if (errorName === "InputError") return new InputError(problem, file);
  return errorName === "UsageError" ? new UsageError(problem) : new Error(problem);
}
