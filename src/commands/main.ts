import { encodeText } from "../model/util/ascii.ts";
import { InputError, messageOf, UsageError } from "../model/errors.ts";
import { VERSION } from "../model/version.ts";
import { ClosedPipe } from "../system/file_errors.ts";
import { outliveHangUp } from "../system/interruption.ts";
import { standardOutput } from "../system/pipes.ts";
import { Arguments } from "./command_line/arguments.ts";
import { COMMANDS, CONVERT } from "./command_table.ts";
import { helpText, overview } from "./command_line/help.ts";
import { say } from "./messages.ts";
import { checkForCommonMistakes } from "./command_line/common_mistakes.ts";

const BAD_INPUT = 1;
const BAD_USAGE = 2;

/**
 * Runs a command line and returns the exit code. Without a subcommand it runs `convert`, so that
 * Blast2Bam's command lines work unchanged. The code is 0 for success, 2 for a wrong command line
 * and 1 for any other failure. `outliveHangUp` keeps a run under `nohup` alive.
 */
export async function main(words: string[]): Promise<number> {
  outliveHangUp();
  if (words[0] === "help") words = [...words.slice(1, 2), "--help"];
  const named = COMMANDS.find(({ name }) => name === words[0]);
  const command = named ?? CONVERT;
  const print = (text: string): Promise<void> => standardOutput(encodeText(text));
  if (words.length === 0) {
    console.error(overview());
    return BAD_USAGE;
  }
  try {
    checkForCommonMistakes(words, COMMANDS);
    const commandLine = ["blast2bam", ...words.map(shellWord)].join(" ");
    const args = new Arguments(command.groups, words.slice(named ? 1 : 0), commandLine);
    if (args.flag("help")) await print((named ? "" : `${overview()}\n`) + helpText(command));
    else if (args.flag("version")) await print(`blast2bam ${VERSION}\n`);
    else await (await command.load()).run(args);
    return 0;
  } catch (error) {
    // This reaches us only if the closed pipe was the run's sole output (see `Outputs.open`).
    if (error instanceof ClosedPipe) return 0;
    if (error instanceof UsageError) {
      say(`error: ${error.message} (see blast2bam ${named ? `${named.name} ` : ""}--help)`);
      return BAD_USAGE;
    }
    say(`error: ${error instanceof InputError ? "" : "unexpected failure: "}${messageOf(error)}`);
    return BAD_INPUT;
  }
}

/** Quotes an argument, if necessary, so that the recorded command line can be run again. */
function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
