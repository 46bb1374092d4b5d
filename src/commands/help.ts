import type { Command } from "./command.ts";
import { COMMANDS } from "./command_table.ts";
import type { Option } from "./option.ts";

const HELP_COLUMN = 32;
const NAME_COLUMN = 14;

/** The subcommands, with an example of each. */
export function overview(): string {
  const entries = COMMANDS.map(({ name, summary, examples }) =>
    `  ${name.padEnd(NAME_COLUMN)}${summary}\n  ${" ".repeat(NAME_COLUMN)}$ ${examples[0]}\n`
  );
  return [
    "blast2bam turns BLAST results into SAM and BAM.\n",
    "Commands (each has its own --help):",
    ...entries,
  ].join("\n");
}

export function helpText(command: Command): string {
  const section = (title: string, lines: readonly string[]): string =>
    `${title}:\n  ${lines.join("\n  ")}\n`;
  return [
    `${command.summary}.\nInputs may be gzip or ZIP, and - is standard input.\n`,
    section("Usage", command.usage.map((usage) => `blast2bam ${usage}`)),
    ...command.groups.map(([title, options]) => section(title, options.map(optionLine))),
    section("Examples", command.examples),
  ].join("\n");
}

function optionLine({ name, short, alias, value, help }: Option): string {
  const spelling = `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value}` : ""}`;
  const indent = `\n  ${" ".repeat(HELP_COLUMN)}`;
  const lead = spelling.length < HELP_COLUMN ? spelling.padEnd(HELP_COLUMN) : spelling + indent;
  return `${lead}${help}${alias ? `${indent}(also --${alias})` : ""}`;
}
