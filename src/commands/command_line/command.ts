import type { Arguments } from "./arguments.ts";
import type { OptionGroup } from "./option.ts";

/** A positional argument: its name in the usage line, and its description in the help. */
export type Positional = readonly [name: string, help: string];

/** A subcommand, as the parser and `--help` need it. */
export interface Command {
  readonly name: string;
  readonly summary: string;
  readonly usage: readonly string[];
  readonly positionals?: readonly Positional[];
  readonly groups: readonly OptionGroup[];
  readonly examples: readonly string[];
  /** Imports the implementation. It is loaded on demand so that `--help` starts quickly. */
  load(): Promise<{ run(args: Arguments): Promise<void> }>;
}
