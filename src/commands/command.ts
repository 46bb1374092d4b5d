import type { Arguments } from "./arguments.ts";
import type { OptionGroup } from "./option.ts";

/** All that parsing and help need to know of a subcommand. */
export interface Command {
  readonly name: string;
  readonly summary: string;
  readonly usage: readonly string[];
  readonly groups: readonly OptionGroup[];
  readonly examples: readonly string[];
  /** Loads the code that does the work, which help and `--version` have no need of. */
  load(): Promise<{ run(args: Arguments): Promise<void> }>;
}
