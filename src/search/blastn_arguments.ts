import { UsageError } from "../model/errors.ts";

export const PRESETS = {
  similar: {},
  diverged: { "-task": "blastn", "-evalue": "1e-3" },
  long: { "-task": "blastn", "-word_size": "15", "-evalue": "1e-10" },
} as const satisfies Record<string, Record<string, string>>;

export type Preset = keyof typeof PRESETS;

/** The smallest table that holds the whole alignment, and the subject's length as a check. */
export const COLUMNS =
  "6 qseqid sseqid slen qstart qend sstart send evalue bitscore score length btop";

/** Options that would take away blastn's input or output, or send reads over the network. */
const RESERVED =
  /^-(query|query_loc|db|subject|out|outfmt|num_threads|html|remote|parse_deflines)(=|$)/;

/** A preset's options, less those that the user gives, and then the user's. */
export function searchArguments(preset: Preset, given: readonly string[]): string[] {
  const reserved = given.find((argument) => RESERVED.test(argument));
  if (reserved) {
    throw new UsageError(`map sets blastn's input, output and threads: drop ${reserved}`);
  }
  const names = given.map((argument) => argument.split("=")[0]);
  const kept = Object.entries(PRESETS[preset]).filter(([name]) => !names.includes(name));
  return [...kept.flat(), ...given, "-outfmt", COLUMNS];
}

/** BLAST takes a space in a database's path for the start of another, unless it is quoted. */
export function quotedDatabase(path: string): string {
  return /^[^"]* [^"]*$/.test(path) ? `"${path}"` : path;
}
