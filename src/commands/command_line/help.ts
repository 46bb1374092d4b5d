/** Formats the text of `--help` from the command table. */

import type { Command } from "./command.ts";
import { COMMANDS } from "../command_table.ts";
import type { Option } from "./option.ts";

const LINE_WIDTH = 100;
const INDENT = "  ";
const HELP_COLUMN = 32;
const NAME_COLUMN = 14;

/** The subcommands, with an example of each. It is shown when no subcommand is named. */
export function overview(): string {
  const entries = COMMANDS.map(({ name, summary, examples }) =>
    `  ${name.padEnd(NAME_COLUMN)}${summary}\n  ${" ".repeat(NAME_COLUMN)}$ ${examples[0]}\n`
  );
  return [
    "blast2bam converts BLAST results to SAM or BAM, maps reads, and builds consensus genomes.\n",
    "Commands (run blast2bam COMMAND --help for the options):",
    ...entries,
  ].join("\n");
}

/** The full help of one subcommand. */
export function helpText({ summary, usage, positionals, groups, examples }: Command): string {
  const section = (title: string, lines: readonly string[]): string =>
    `${title}:\n${lines.map((line) => `${INDENT}${line}\n`).join("")}`;
  return [
    `${summary}.\nInput files may be compressed with gzip or ZIP. Use - for standard input.\n`,
    section("Usage", usage.map((line) => `blast2bam ${line}`)),
    ...positionals
      ? [section("Arguments", positionals.flatMap((entry) => inColumns(...entry)))]
      : [],
    ...groups.map(([title, options]) => section(title, options.flatMap(optionLines))),
    section("Examples", examples),
  ].join("\n");
}

/** The lines of one option in the help: its spelling, and its description beside it. */
function optionLines({ name, short, alias, value, help }: Option): string[] {
  const spelling = `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value}` : ""}`;
  return inColumns(spelling, alias ? `${help} (alias: --${alias})` : help);
}

/** Lays out a term and its word-wrapped description. A long term gets a line of its own. */
function inColumns(term: string, description: string): string[] {
  const width = LINE_WIDTH - INDENT.length - HELP_COLUMN;
  const rows: string[] = description.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, "g")) ??
    [];
  if (term.length >= HELP_COLUMN) rows.unshift("");
  return rows.map((row, index) => (index === 0 ? term : "").padEnd(HELP_COLUMN) + row);
}
