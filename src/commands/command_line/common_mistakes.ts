/** Recognizes common mistakes on the command line, and suggests what was meant. */

import { quote, UsageError } from "../../model/errors.ts";
import { statOf } from "../../system/paths.ts";
import type { Command } from "./command.ts";

/** BLAST options that would otherwise be parsed as our short options: `-task` as `-t ask`. */
const BLAST_OPTION = new RegExp(
  "^-(task|evalue|word_size|dust|reward|penalty|gapopen|gapextend|outfmt|out|query|db|subject|strand|" +
    "ungapped|remote|num_\\w+|max_\\w+|(perc|qcov|xdrop|template|culling|soft|lcase|window)_\\w+)$",
);

/**
 * Throws if the subcommand is misspelled, or if a BLAST option appears before `--`. A first word
 * that names an existing file is never a misspelling, since `convert` may be omitted.
 */
export function checkForCommonMistakes(
  words: readonly string[],
  commands: readonly Command[],
): void {
  const [first] = words;
  const meant = commands.find(({ name }) => isTypoOf(first, name));
  if (meant && meant.name !== first && !statOf(first)) {
    throw new UsageError(`unknown command ${quote(first)}; did you mean ${meant.name}?`);
  }
  if (!meant && words.length === 1 && /^[a-z]+$/.test(first) && !statOf(first)) {
    const advice = first === "version"
      ? "; did you mean --version?"
      : ", and no file has that name";
    throw new UsageError(`unknown command ${quote(first)}${advice}`);
  }
  const end = words.indexOf("--");
  const option = words.slice(0, end < 0 ? undefined : end).find((word) => BLAST_OPTION.test(word));
  if (option === undefined) return;
  throw new UsageError(
    first === "map"
      ? `${option} is a BLAST option; put BLAST options last, after --, as in map REF READS -- ` +
        `${option} ...`
      : `${option} is a BLAST option, not a blast2bam option`,
  );
}

/**
 * Throws if the last read file looks like an output file whose `-o` was forgotten. That is a `.sam`
 * or `.bam` name that is a third read file, or a second one that does not exist.
 */
export function checkForStrayOutput(readPaths: readonly string[]): void {
  const last = readPaths.at(-1) ?? "";
  if (readPaths.length > 1 && /\.[sb]am$/i.test(last) && (readPaths.length > 2 || !statOf(last))) {
    throw new UsageError(
      `${quote(last)} was given as a read file; if it is the output, use -o ${last}`,
    );
  }
}

/** Whether `word` equals `name` apart from case, the order of its letters, and one letter. */
function isTypoOf(word: string, name: string): boolean {
  const unmatched = [...name];
  const extraLetters = [...word.toLowerCase()].filter((letter) => {
    const at = unmatched.indexOf(letter);
    return at < 0 || !unmatched.splice(at, 1);
  });
  return extraLetters.length <= 1 && unmatched.length <= 1;
}
