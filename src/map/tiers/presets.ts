/** What `map` searches with. A preset is a list of tiers, and each tier takes what the last left. */

import { UsageError } from "../../model/errors.ts";
import { KMER_LENGTH, MAX_INDEXED_BASES, STRIDE } from "../finders/kmer_index/kmer_index.ts";
import type { SeedGuarantee } from "./unsettled.ts";

/** Options of BLAST and their values. A flag has an empty one. */
type Settings = Readonly<Record<string, string>>;

/** How BLAST searches for seeds. */
export interface Seeding {
  /** How many random seeds to take, for a query of so many bases. */
  readonly evalue: number;
  readonly bases: number;
  /** The k-mers that the task looks up, with a 0 for each base that it skips. Without it, DUST masks. */
  readonly template?: string;
}

export interface Tier {
  readonly name: string;
  readonly program: "blastn" | "tblastx";
  /**
   * What searches: our index of exact k-mers, BLAST for ungapped seeds, or BLAST in the plain way,
   * with a query for each read and its own alignments.
   */
  readonly finder: "index" | "seeds" | "plain";
  readonly settings: Settings;
  readonly seeding?: Seeding;
  /** The lengths of the reads that it takes. */
  readonly minLength?: number;
  readonly maxLength?: number;
  /** What it is sure to find, which lets a well placed read stop here. */
  readonly seedGuarantee?: SeedGuarantee;
  /** It takes only the reads that have no sure place. */
  readonly isLastResort?: boolean;
  /** On a large reference, a sample has to show that it earns its cost. */
  readonly isOnTrial?: boolean;
}

/** From here on a diverged read has room for enough spaced seeds. */
const SHORT_READ = 40;
const MEGABLAST_KMER_LENGTH = 24;

const FAST: Tier = {
  name: "fast",
  program: "blastn",
  finder: "seeds",
  settings: { "-task": "megablast", "-word_size": `${MEGABLAST_KMER_LENGTH}` },
  seeding: { evalue: 10, bases: 150 },
  minLength: MEGABLAST_KMER_LENGTH,
  seedGuarantee: { length: MEGABLAST_KMER_LENGTH, stride: 1 },
};

/** Spaced seeds and mild scores. The template skips every third base, where genes differ most. */
const SENSITIVE: Tier = {
  name: "sensitive",
  program: "blastn",
  finder: "seeds",
  settings: {
    "-task": "dc-megablast",
    "-window_size": "0",
    "-reward": "1",
    "-penalty": "-1",
    "-gapopen": "4",
    "-gapextend": "1",
    "-evalue": "1e-3",
  },
  seeding: { evalue: 0.5, bases: 150, template: "101101100101101101" },
  minLength: SHORT_READ,
};

/** A read of 16 bases with one mismatch still has a k-mer of 8. Primers may well be simple. */
const SHORT: Tier = {
  name: "short",
  program: "blastn",
  finder: "seeds",
  settings: {
    "-task": "blastn-short",
    "-word_size": "8",
    "-penalty": "-2",
    "-dust": "no",
    "-evalue": "10",
  },
  seeding: { evalue: 1, bases: 1, template: "11111111" },
  minLength: 12,
  maxLength: SHORT_READ - 1,
};

const TRANSLATED: Tier = {
  name: "translated",
  program: "tblastx",
  finder: "plain",
  settings: { "-evalue": "0.1" },
  minLength: SHORT_READ,
  isLastResort: true,
};

const single = (
  name: string,
  settings: Settings,
): Tier[] => [{ name, program: "blastn", finder: "plain", settings }];

export const PRESETS = {
  auto: [FAST, { ...SENSITIVE, isOnTrial: true }, { ...SHORT, isOnTrial: true }],
  similar: single("similar", {}),
  diverged: single("diverged", { "-task": "blastn", "-evalue": "1e-3" }),
  long: single("long", { "-task": "blastn", "-word_size": "15", "-evalue": "1e-10" }),
  short: single("short", SHORT.settings),
  translated: [FAST, SENSITIVE, SHORT, TRANSLATED],
} satisfies Record<string, readonly Tier[]>;

export type Preset = keyof typeof PRESETS;

export function takesLength(
  { minLength = 1, maxLength = Infinity }: Tier,
  length: number,
): boolean {
  return length >= minLength && length <= maxLength;
}

/**
 * The tiers as a run can have them. Seeds need our own aligner, and have no e-values for the user's
 * arguments to act on. The index takes the place of megablast wherever it fits.
 */
export function fitTiers(
  tiers: readonly Tier[],
  takesSeeds: boolean,
  referenceLength: number,
): Tier[] {
  return tiers.map((tier): Tier => {
    if (!takesSeeds) return { ...tier, finder: "plain" };
    if (tier.name !== FAST.name || referenceLength > MAX_INDEXED_BASES) return tier;
    return { ...tier, finder: "index", seedGuarantee: { length: KMER_LENGTH, stride: STRIDE } };
  });
}

/** Options that would take away blastn's input or output, or send reads over the network. */
const RESERVED =
  /^-(query|query_loc|db|subject|out|outfmt|num_threads|html|remote|parse_deflines)(=|$)/;

export function checkBlastnArguments(given: readonly string[]): void {
  const inquiry = given.find((argument) =>
    /^-(h|help|version|version-full|xmlhelp)$/.test(argument)
  );
  if (inquiry) {
    throw new UsageError(
      `the blastn argument ${inquiry} would stop the search before it starts; remove it, or run ` +
        `"blastn ${inquiry}" directly`,
    );
  }
  const reserved = given.find((argument) => RESERVED.test(argument));
  if (reserved) {
    throw new UsageError(
      `${reserved} cannot be passed to blastn, because map sets blastn's input, output and ` +
        'threads itself; remove it from the arguments after "--"',
    );
  }
}

/** The settings, less those that the user gives, and then the user's. */
export function argumentsOf(settings: Settings, given: readonly string[] = []): string[] {
  const names = given.map((argument) => argument.split("=")[0]);
  const kept = Object.entries(settings).filter(([name]) => !names.includes(name));
  return [...kept.flat().filter(Boolean), ...given];
}
