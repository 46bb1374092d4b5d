import type { Arguments } from "./arguments.ts";

export interface Option {
  /** The long name, without dashes. */
  readonly name: string;
  readonly short?: string;
  /** Blast2Bam's long name, where that differs. */
  readonly alias?: string;
  /** What the help calls its value, if it takes one. */
  readonly value?: string;
  readonly help: string;
}

export type OptionGroup = readonly [title: string, options: readonly Option[]];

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
