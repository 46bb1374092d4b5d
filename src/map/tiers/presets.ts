/**
 * The presets of `map`. A preset is a list of tiers. A tier is one search, which receives the reads
 * that earlier tiers did not place well enough.
 *
 * A seed is an ungapped match, which our own aligner completes. `--preset` selects the list.
 */

import { UsageError } from "../../model/errors.ts";
import { KMER_LENGTH, MAX_INDEXED_BASES, STRIDE } from "../finders/kmer_index/kmer_index.ts";
import { DC_MEGABLAST_TEMPLATE } from "../finders/spaced_kmers.ts";
import type { SeedGuarantee } from "./unsettled.ts";

/** BLAST options and their values. An option without a value has the empty string. */
type Settings = Readonly<Record<string, string>>;

/** The parameters of a BLAST search for seeds (ungapped matches that our aligner completes). */
export interface Seeding {
  /** The e-value cutoff: the number of random seeds accepted for a query of `bases` bases. */
  readonly evalue: number;
  readonly bases: number;
  /**
   * The task's seed pattern: 1 for a base that must match, 0 for one that is ignored. If it is
   * given, k-mers that are frequent in the reference are masked; otherwise DUST is used.
   */
  readonly template?: string;
}

export interface Tier {
  readonly name: string;
  readonly program: "blastn" | "tblastx";
  /**
   * How hits are found: `index` uses our k-mer index, `seeds` asks BLAST for ungapped seeds only,
   * and `plain` is an ordinary BLAST search, with one query per read and BLAST's own alignments.
   */
  readonly finder: "index" | "seeds" | "plain";
  readonly settings: Settings;
  readonly seeding?: Seeding;
  /** The range of read lengths that the tier searches. */
  readonly minLength?: number;
  readonly maxLength?: number;
  /** The exact matches that the tier always finds. Lets a well-aligned read skip later tiers. */
  readonly seedGuarantee?: SeedGuarantee;
  /** Search only the reads that have no confident hit. */
  readonly isLastResort?: boolean;
  /** On a large reference, run the tier only if it maps enough of a sample (see trial.ts). */
  readonly isOnTrial?: boolean;
}

/** The shortest read that, when diverged, still has room for enough spaced seeds. */
const SHORT_READ = 40;
const MEGABLAST_KMER_LENGTH = 24;

/** For reads close to the reference. `fitTiers` usually replaces megablast by the k-mer index. */
const FAST: Tier = {
  name: "fast",
  program: "blastn",
  finder: "seeds",
  settings: { "-task": "megablast", "-word_size": `${MEGABLAST_KMER_LENGTH}` },
  seeding: { evalue: 10, bases: 150 },
  minLength: MEGABLAST_KMER_LENGTH,
  seedGuarantee: { length: MEGABLAST_KMER_LENGTH, stride: 1 },
};

/** For diverged reads: spaced seeds that ignore third codon positions, and mild penalties. */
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
  seeding: { evalue: 0.5, bases: 150, template: DC_MEGABLAST_TEMPLATE },
  minLength: SHORT_READ,
};

/**
 * For primers and small RNAs. A 16-base read with one mismatch still has an exact 8-mer. DUST is
 * off, because primers can be of low complexity.
 */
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

/** For coding sequence that is too diverged to align as nucleotides. */
const TRANSLATED: Tier = {
  name: "translated",
  program: "tblastx",
  finder: "plain",
  settings: { "-evalue": "0.1" },
  minLength: SHORT_READ,
  isLastResort: true,
};

/** A preset that consists of one ordinary blastn search. */
const singleTier = (
  name: string,
  settings: Settings,
): Tier[] => [{ name, program: "blastn", finder: "plain", settings }];

export const PRESETS = {
  auto: [FAST, { ...SENSITIVE, isOnTrial: true }, { ...SHORT, isOnTrial: true }],
  similar: singleTier("similar", {}),
  diverged: singleTier("diverged", { "-task": "blastn", "-evalue": "1e-3" }),
  long: singleTier("long", { "-task": "blastn", "-word_size": "15", "-evalue": "1e-10" }),
  short: singleTier("short", SHORT.settings),
  translated: [FAST, SENSITIVE, SHORT, TRANSLATED],
} satisfies Record<string, readonly Tier[]>;

export type Preset = keyof typeof PRESETS;

/** Whether the tier searches reads of this length. */
export function takesLength(
  { minLength = 1, maxLength = Infinity }: Tier,
  length: number,
): boolean {
  return length >= minLength && length <= maxLength;
}

/**
 * Adapts a preset's tiers to the run. Without `canUseSeeds`, each becomes an ordinary BLAST search:
 * seeds need our own aligner, and have no e-values for extra blastn arguments to act on. Otherwise
 * the k-mer index replaces megablast, unless the reference is too large to index.
 */
export function fitTiers(
  tiers: readonly Tier[],
  canUseSeeds: boolean,
  referenceLength: number,
): Tier[] {
  return tiers.map((tier): Tier => {
    if (!canUseSeeds) return { ...tier, finder: "plain" };
    if (tier.name !== FAST.name || referenceLength > MAX_INDEXED_BASES) return tier;
    return { ...tier, finder: "index", seedGuarantee: { length: KMER_LENGTH, stride: STRIDE } };
  });
}

/** blastn options that would redirect its input or output, or send reads over the network. */
const RESERVED =
  /^-(query|query_loc|db|subject|out|outfmt|num_threads|html|remote|parse_deflines)(=|$)/;

/** Throws if the user's extra blastn arguments would keep `map` from getting its results. */
export function checkBlastnArguments(given: readonly string[]): void {
  const helpOption = given.find((argument) =>
    /^-(h|help|version|version-full|xmlhelp)$/.test(argument)
  );
  if (helpOption) {
    throw new UsageError(
      `the blastn argument ${helpOption} would stop the search; remove it, or run ` +
        `"blastn ${helpOption}" directly`,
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

/**
 * BLAST's command line: `settings`, overridden by the user's arguments in `given`. An overridden
 * setting is left out, because BLAST rejects an option that is given twice.
 */
export function argumentsOf(settings: Settings, given: readonly string[] = []): string[] {
  const names = given.map((argument) => argument.split("=")[0]);
  const kept = Object.entries(settings).filter(([name]) => !names.includes(name));
  return [...kept.flat().filter(Boolean), ...given];
}
