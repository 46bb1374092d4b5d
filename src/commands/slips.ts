/** Command lines that people type by mistake, and what they meant. */

import { quote, UsageError } from "../model/errors.ts";
import { statOf } from "../system/paths.ts";
import { COMMANDS } from "./command_table.ts";

/** The options of BLAST that would read as a short one of ours with a value, or as several. */
const BLAST_OPTION = new RegExp(
  "^-(task|evalue|word_size|dust|reward|penalty|gapopen|gapextend|outfmt|out|query|db|subject|strand|" +
    "ungapped|remote|num_\\w+|max_\\w+|(perc|qcov|xdrop|template|culling|soft|lcase|window)_\\w+)$",
);

/** Throws for a mistyped command, or an option of BLAST among ours. */
export function checkForSlips(words: readonly string[]): void {
  const [first] = words;
  const meant = COMMANDS.find(({ name }) => isSlipOf(first, name));
  if (meant && meant.name !== first && !statOf(first)) {
    throw new UsageError(`there is no command ${quote(first)}; did you mean ${meant.name}?`);
  }
  if (!meant && words.length === 1 && /^[a-z]+$/.test(first) && !statOf(first)) {
    const advice = first === "version" ? "; did you mean --version?" : ", and no such file";
    throw new UsageError(`there is no command ${quote(first)}${advice}`);
  }
  const end = words.indexOf("--");
  const option = words.slice(0, end < 0 ? undefined : end).find((word) => BLAST_OPTION.test(word));
  if (option === undefined) return;
  throw new UsageError(
    first === "map"
      ? `${option} is an option of BLAST; those go last, after --, as in map REF READS -- ${option} ...`
      : `${option} is an option of BLAST, not of blast2bam`,
  );
}

/** Throws where the output's name stands last among the reads, without its option. */
export function checkForStrayOutput(readPaths: readonly string[]): void {
  const last = readPaths.at(-1) ?? "";
  if (readPaths.length > 1 && /\.[sb]am$/i.test(last) && (readPaths.length > 2 || !statOf(last))) {
    throw new UsageError(`${quote(last)} stands among the reads; to write it, pass -o ${last}`);
  }
}

/** Whether the two are alike but for their case, the order of letters, or one letter. */
function isSlipOf(word: string, name: string): boolean {
  const unmatched = [...name];
  const strangers = [...word.toLowerCase()].filter((letter) => {
    const at = unmatched.indexOf(letter);
    return at < 0 || !unmatched.splice(at, 1);
  });
  return strangers.length <= 1 && unmatched.length <= 1;
}
