/** Input that cannot be converted. The message says where, why and what to do. */
export class InputError extends Error {
  /** Always `InputError`. */
  override readonly name: string = "InputError";
  /** The message without the name of the file. */
  readonly problem: string;
  /** The input at fault, where that is known. The message starts with it. */
  readonly file: string | undefined;

  /** Makes the error, with the name of the file ahead of `problem`. */
  constructor(problem: string, file?: string) {
    super(file === undefined ? problem : `${file}: ${problem}`);
    this.problem = problem;
    this.file = file;
  }
}

/** Options that are wrong, alone or together. */
export class UsageError extends Error {
  /** Always `UsageError`. */
  override readonly name: string = "UsageError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function isUnplaced(error: unknown): error is InputError {
  return error instanceof InputError && error.file === undefined;
}

/** Says of an input error that names no file yet that it is in `file`. */
export function blame(error: unknown, file: string): unknown {
  return isUnplaced(error) ? new InputError(error.problem, file) : error;
}

/** Says of such an error that it is at a query. */
export function atQuery(error: unknown, { name }: { readonly name: string }): unknown {
  return isUnplaced(error) ? new InputError(`query ${quote(name)}: ${error.problem}`) : error;
}

/** Text from the input, made safe and short enough for a one-line message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}...` : text);
}

/** An error on its way from one thread to another. */
export interface Failure {
  readonly errorName: string;
  readonly problem: string;
  readonly file: string | undefined;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) {
    return { errorName: error.name, problem: error.problem, file: error.file };
  }
  return { errorName: (error as Error).name, problem: messageOf(error), file: undefined };
}

export function errorOf({ errorName, problem, file }: Failure): Error {
  if (errorName === "InputError") return new InputError(problem, file);
  return errorName === "UsageError" ? new UsageError(problem) : new Error(problem);
}
