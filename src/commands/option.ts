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
