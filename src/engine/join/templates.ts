import { counted } from "../../model/counted.ts";
import { blame, InputError, quote } from "../../model/errors.ts";
import { BATCH_SIZE } from "../../model/limits.ts";
import type { Read, Template } from "../../model/read.ts";
import { BatchCursor } from "./batch_cursor.ts";
import { checkRead } from "./check_read.ts";
import { checkReadName, sharedName, withoutMateSuffix } from "./read_names.ts";
import { ReadWarnings } from "./read_warnings.ts";

const COLLATE = "bring mates together with samtools collate";
/** In coordinate order, most mates lie a few hundred lines apart. */
const REMEMBERED_LONE_READS = 100_000;

/** The reads of one file, and what messages call it. */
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
          `read ${quote(second.name)} stands where the mate of ${quote(first.name)} should; ` +
            "mates must have one name and be in the same order",
          secondFile,
        );
      }
      templates.push(template);
    } while (firsts.isReady && templates.length < BATCH_SIZE);
    yield templates;
  }
  if (await seconds.fill()) throw endsEarly(firstFile, seconds.take());
}

/** A read that should have a mate, and has none beside it, is taken as single. */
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
          const advice = read.mate ? COLLATE : "under -p, mates must follow each other";
          throw new InputError(`the mates of ${quote(name)} lie apart; ${advice}`, file.name);
        }
        if (++loneCount % REMEMBERED_LONE_READS === 0) loneNames.clear();
        loneNames.add(name);
      }
      templates.push({ name: read.name, reads: [read], hasStrayLetters });
    } while (reads.isReady && templates.length < BATCH_SIZE);
    yield templates;
  }
  if (loneCount > 0) {
    warn(`${file.name}: ${counted(loneCount, "read")} without a mate alongside, taken as single`);
  }
}

/** Returns whether the read had stray letters. */
function check(read: Read, file: string, warn: Warn): boolean {
  try {
    checkReadName(read.name, warn);
    return checkRead(read);
  } catch (error) {
    throw blame(error, file);
  }
}

function nameOfPair(first: Read, second: Read): string | undefined {
  const areMarkedAlike = first.mate !== undefined && first.mate === second.mate;
  return areMarkedAlike ? undefined : sharedName(first.name, second.name);
}

function pair(first: Read, second: Read, hasStrayLetters: boolean): Template | undefined {
  const name = nameOfPair(first, second);
  if (name === undefined) return;
  return { name, reads: first.mate === 2 ? [second, first] : [first, second], hasStrayLetters };
}

function endsEarly(file: string, read: Read): InputError {
  return new InputError(
    `the file ends before the mate of ${quote(read.name)}; paired reads must be equal in number`,
    file,
  );
}
