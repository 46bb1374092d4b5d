import { BUILT_IN_READERS } from "../../plugins/mod.ts";
import { encodeText } from "../model/util/ascii.ts";
import { UsageError } from "../model/errors.ts";
import { standardOutput } from "../system/pipes.ts";
import type { Arguments } from "./command_line/arguments.ts";
import { loadPlugins } from "./plugins.ts";

/**
 * The `formats` subcommand: lists each reader's name, kind of input and description. A reader is
 * the object that detects and parses one input format. Those of `--plugin` modules come first.
 */
export async function run(args: Arguments): Promise<void> {
  if (args.positionals.length > 0) throw new UsageError("formats takes no file arguments");
  const readers = [...await loadPlugins(args.all("plugin")), ...BUILT_IN_READERS];
  const width = Math.max(...readers.map(({ name }) => name.length));
  const lines = readers.map(({ name, kind, description }) => {
    return `${name.padEnd(width)}  ${kind.padEnd(9)}  ${description}\n`;
  });
  await standardOutput(encodeText(lines.join("")));
}
