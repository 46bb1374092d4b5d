/** What `map` searches with. A preset is a list of tiers, and each tier takes what the last left. */

import { UsageError } from "../model/errors.ts";

/** Options of BLAST and their values. A flag has an empty one. */
type Settings = Readonly<Record<string, string>>;

export interface Tier {
  readonly name: string;
  readonly program: "blastn" | "tblastx";
  /** For the plain search: a query a read, and BLAST's own alignments. */
  readonly settings: Settings;
  /** Where BLAST need only find places: how many chance ones to take, in a stretch of so many bases. */
  readonly seeding?: { readonly evalue: number; readonly bases: number };
  /** The lengths of the reads that it takes. */
  readonly minLength?: number;
  readonly maxLength?: number;
  /** A run of so many matches is sure to be found, which lets a well placed read stop here. */
  readonly sureWord?: number;
  /** It takes only the reads that have no place at all. */
  readonly isLastResort?: boolean;
  /** On a large reference, a sample has to show that it earns its cost. */
  readonly isOnTrial?: boolean;
}

/** From here on a diverged read has room for enough spaced seeds. */
const SHORT_READ = 40;
const FAST_WORD = 24;

const FAST: Tier = {
  name: "fast",
  program: "blastn",
  settings: { "-task": "megablast", "-word_size": `${FAST_WORD}` },
  seeding: { evalue: 10, bases: 150 },
  minLength: FAST_WORD,
  sureWord: FAST_WORD,
};

/** Spaced seeds and mild scores. The template skips every third base, where genes differ most. */
const SENSITIVE: Tier = {
  name: "sensitive",
  program: "blastn",
  settings: {
    "-task": "dc-megablast",
    "-window_size": "0",
    "-reward": "1",
    "-penalty": "-1",
    "-gapopen": "4",
    "-gapextend": "1",
    "-evalue": "1e-3",
  },
  seeding: { evalue: 0.5, bases: 150 },
  minLength: SHORT_READ,
};

/** A read of 16 bases with one mismatch still has a word of 8. Primers may well be simple. */
const SHORT: Tier = {
  name: "short",
  program: "blastn",
  settings: {
    "-task": "blastn-short",
    "-word_size": "8",
    "-penalty": "-2",
    "-dust": "no",
    "-evalue": "10",
  },
  seeding: { evalue: 1, bases: 1 },
  minLength: 12,
  maxLength: SHORT_READ - 1,
};

const TRANSLATED: Tier = {
  name: "translated",
  program: "tblastx",
  settings: { "-evalue": "0.1" },
  minLength: SHORT_READ,
  isLastResort: true,
};

const single = (
  name: string,
  settings: Settings,
): Tier[] => [{ name, program: "blastn", settings }];

export const PRESETS = {
  auto: [FAST, { ...SENSITIVE, isOnTrial: true }, { ...SHORT, isOnTrial: true }],
  similar: single("similar", {}),
  diverged: single("diverged", { "-task": "blastn", "-evalue": "1e-3" }),
  long: single("long", { "-task": "blastn", "-word_size": "15", "-evalue": "1e-10" }),
  short: single("short", SHORT.settings),
  translated: [FAST, SENSITIVE, SHORT, TRANSLATED],
} satisfies Record<string, readonly Tier[]>;

export type Preset = keyof typeof PRESETS;

/** Options that would take away blastn's input or output, or send reads over the network. */
const RESERVED =
  /^-(query|query_loc|db|subject|out|outfmt|num_threads|html|remote|parse_deflines)(=|$)/;

export function checkBlastnArguments(given: readonly string[]): void {
  const inquiry = given.find((argument) =>
    /^-(h|help|version|version-full|xmlhelp)$/.test(argument)
  );
  if (inquiry) {
    throw new UsageError(`${inquiry} would stop the search; run blastn ${inquiry} itself`);
  }
  const reserved = given.find((argument) => RESERVED.test(argument));
  if (reserved) {
    throw new UsageError(`map sets blastn's input, output and threads: drop ${reserved}`);
  }
}

/** The settings, less those that the user gives, and then the user's. */
export function argumentsOf(settings: Settings, given: readonly string[] = []): string[] {
  const names = given.map((argument) => argument.split("=")[0]);
  const kept = Object.entries(settings).filter(([name]) => !names.includes(name));
  return [...kept.flat().filter(Boolean), ...given];
}
