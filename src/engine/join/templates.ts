/**
 * Groups reads into templates: pairs of mates, or single reads.
 *
 * This is the first step for the reads of every command. A read's `mate` is 1 or 2 if its file
 * marks it so, as SAM flags do. Stray letters are "X" and ".": BLAST deletes them, so later errors
 * about shifted positions mention them.
 */

import { counted } from "../../model/util/counted.ts";
import { blame, InputError, quote } from "../../model/errors.ts";
import { BATCH_SIZE } from "../../model/limits.ts";
import type { Read, Template } from "../../model/read.ts";
import { BatchCursor } from "./batch_cursor.ts";
import { checkRead } from "./check_read.ts";
import { checkReadName, sharedName, withoutMateSuffix } from "./read_names.ts";
import { ReadWarnings } from "./read_warnings.ts";

const COLLATE = "bring mates together with samtools collate";
/**
 * How many unpaired names are remembered, to detect mates that are not adjacent. In a file sorted
 * by coordinate, most mates are within a few hundred records of each other.
 */
const REMEMBERED_LONE_READS = 100_000;

/** The reads of one file, and its name for error messages. */
export interface ReadFile {
  readonly name: string;
  readonly batches: AsyncIterable<readonly Read[]>;
}

type Warn = (message: string) => void;

/** Checks the reads of one or two files, and pairs them where they are mates. */
export async function* readTemplates(
  files: readonly ReadFile[],
  isInterleaved: boolean,
  warn: Warn,
): AsyncGenerator<Template[]> {
  const warnings = new ReadWarnings(files[0].name, isInterleaved, warn);
  const batches = files.length === 2
    ? pairTwoFiles(files, warn)
    : pairNeighbours(files[0], isInterleaved, warn);
  for await (const templates of batches) {
    warnings.add(templates);
    yield templates;
  }
  warnings.finish();
}

/** Pairs the reads of two files by position. Throws if their names or their numbers differ. */
async function* pairTwoFiles(files: readonly ReadFile[], warn: Warn): AsyncGenerator<Template[]> {
  const [firsts, seconds] = files.map((file) => new BatchCursor(file.batches));
  const [firstFile, secondFile] = files.map(({ name }) => name);
  while (await firsts.fill()) {
    const templates: Template[] = [];
    do {
      const first = firsts.take();
      const hasStrayLetters = check(first, firstFile, warn);
      if (!seconds.isReady && !await seconds.fill()) throw endsEarly(secondFile, first);
      const second = seconds.take();
      const template = pair(first, second, check(second, secondFile, warn) || hasStrayLetters);
      if (template === undefined) {
        throw new InputError(
          `expected the mate of ${quote(first.name)}, but found ${quote(second.name)}; mates ` +
            "must have the same name and be in the same order in both files",
          secondFile,
        );
      }
      templates.push(template);
    } while (firsts.isReady && templates.length < BATCH_SIZE);
    yield templates;
  }
  if (await seconds.fill()) throw endsEarly(firstFile, seconds.take());
}

/**
 * Pairs adjacent mates in one file, if it is interleaved or its reads have mate flags. A read whose
 * mate is not adjacent is treated as unpaired; it is an error if the mate appears later.
 */
async function* pairNeighbours(
  file: ReadFile,
  isInterleaved: boolean,
  warn: Warn,
): AsyncGenerator<Template[]> {
  const reads = new BatchCursor(file.batches);
  const loneNames = new Set<string>();
  let loneCount = 0;
  while (await reads.fill()) {
    const templates: Template[] = [];
    do {
      const read = reads.take();
      const hasStrayLetters = check(read, file.name, warn);
      if (isInterleaved || read.mate) {
        const next = reads.isReady || await reads.fill() ? reads.peek() : undefined;
        if (next && nameOfPair(read, next) !== undefined) {
          templates.push(
            pair(read, next, check(reads.take(), file.name, warn) || hasStrayLetters)!,
          );
          continue;
        }
        const name = withoutMateSuffix(read.name);
        if (loneNames.has(name)) {
          const advice = read.mate ? COLLATE : "with -p, each read must be followed by its mate";
          throw new InputError(
            `the mates of ${quote(name)} are not adjacent; ${advice}`,
            file.name,
          );
        }
        if (++loneCount % REMEMBERED_LONE_READS === 0) loneNames.clear();
        loneNames.add(name);
      }
      templates.push({ name: read.name, reads: [read], hasStrayLetters });
    } while (reads.isReady && templates.length < BATCH_SIZE);
    yield templates;
  }
  if (loneCount > 0) {
    warn(
      `${file.name}: ${counted(loneCount, "read")} without an adjacent mate, treated as unpaired`,
    );
  }
}

/** Validates a read and its name. Returns whether it contained `X` or `.` (see `checkRead`). */
function check(read: Read, file: string, warn: Warn): boolean {
  try {
    checkReadName(read.name, warn);
    return checkRead(read);
  } catch (error) {
    throw blame(error, file);
  }
}

/**
 * The name of the pair, or nothing if the two reads cannot be mates. Mates need matching names, and
 * must not both be marked as mate 1 or both as mate 2.
 */
function nameOfPair(first: Read, second: Read): string | undefined {
  const areMarkedAlike = first.mate !== undefined && first.mate === second.mate;
  return areMarkedAlike ? undefined : sharedName(first.name, second.name);
}

/** The template of two reads, with mate 1 first, or undefined if they cannot be mates. */
function pair(first: Read, second: Read, hasStrayLetters: boolean): Template | undefined {
  const name = nameOfPair(first, second);
  if (name === undefined) return;
  return { name, reads: first.mate === 2 ? [second, first] : [first, second], hasStrayLetters };
}

/**
 * The error for a file of mates that has fewer reads than the other; `read` is the one left over.
 */
function endsEarly(file: string, read: Read): InputError {
  return new InputError(
    `the file ends before the mate of ${quote(read.name)}; both files must have the same ` +
      "number of reads",
    file,
  );
}
