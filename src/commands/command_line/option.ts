/** A command-line option. */
export interface Option {
  /** The long name, without dashes. */
  readonly name: string;
  readonly short?: string;
  /** The long name of the same option in Blast2Bam, if it differs. */
  readonly alias?: string;
  /** The placeholder for its value in the help, such as `FILE`. Flags have none. */
  readonly value?: string;
  readonly help: string;
}

export type OptionGroup = readonly [title: string, options: readonly Option[]];
