import type { Command } from "./command.ts";
import { COMMANDS } from "./command_table.ts";
import type { Option } from "./option.ts";

const HELP_COLUMN = 32;

export function helpText(command: Command, listsCommands: boolean): string {
  const sections: [title: string, lines: readonly string[]][] = [
    ["Usage", command.usage.map((usage) => `blast2bam ${usage}`)],
    ...command.groups.map((
      [title, options],
    ): [string, string[]] => [title, options.map(optionLine)]),
    ["Examples", command.examples],
  ];
  if (listsCommands) {
    const lines = COMMANDS.map(({ name, summary }) => name.padEnd(14) + summary);
    sections.splice(1, 0, ["Commands (each has its own --help)", lines]);
  }
  const body = sections.map(([title, lines]) => `${title}:\n  ${lines.join("\n  ")}\n`);
  return [`${command.summary}.\nInputs may be gzip or ZIP, and - is standard input.\n`, ...body]
    .join(
      "\n",
    );
}

function optionLine({ name, short, alias, value, help }: Option): string {
  const spelling = `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value}` : ""}`;
  const indent = `\n  ${" ".repeat(HELP_COLUMN)}`;
  const lead = spelling.length < HELP_COLUMN ? spelling.padEnd(HELP_COLUMN) : spelling + indent;
  return `${lead}${help}${alias ? `${indent}(also --${alias})` : ""}`;
}
