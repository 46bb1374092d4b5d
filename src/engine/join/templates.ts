import { blame, InputError, quote } from "../../model/errors.ts";

import { BATCH_SIZE } from "../../model/limits.ts";
import type { Read, Template } from "../../model/read.ts";
import { BatchCursor } from "./batch_cursor.ts";
import { checkRead } from "./check_read.ts";
import { checkReadName, sharedName } from "./read_names.ts";

/** The reads of one file, and what messages call it. */
export interface ReadFile {
  readonly name: string;
  readonly batches: AsyncIterable<readonly Read[]>;
}

/** Checks the reads of one or two files, and pairs them where they are mates. */
export async function* readTemplates(
  files: readonly ReadFile[],
  isInterleaved: boolean,
  warn: (message: string) => void,
): AsyncGenerator<Template[]> {
  const cursors = files.map((file) => new BatchCursor(checkedReads(file, warn)));
  const first = cursors[0];
  const second = cursors[1] ?? (isInterleaved ? first : undefined);
  const lastFile = files[files.length - 1].name;
  while (await first.fill()) {
    const templates: Template[] = [];
    do {
      const read = first.take();
      if (second === undefined) templates.push({ name: read.name, reads: [read] });
      else if (second.isReady || await second.fill()) {
        templates.push(pair(read, second.take(), lastFile));
      } else throw withoutMate(read, lastFile);
    } while (first.isReady && templates.length < BATCH_SIZE);
    yield templates;
  }
  if (await second?.fill()) throw withoutMate(second!.take(), files[0].name);
}

function pair(first: Read, second: Read, file: string): Template {
  const name = sharedName(first.name, second.name);
  if (name !== undefined) return { name, reads: [first, second] };
  throw new InputError(
    `read ${quote(second.name)} stands where the mate of ${quote(first.name)} should; ` +
      "mates must have one name and be in the same order",
    file,
  );
}

function withoutMate(read: Read, file: string): InputError {
  const problem = `the file ends before the mate of ${quote(read.name)}`;
  return new InputError(`${problem}; paired reads must be equal in number`, file);
}

async function* checkedReads(
  file: ReadFile,
  warn: (message: string) => void,
): AsyncGenerator<readonly Read[]> {
  try {
    for await (const reads of file.batches) {
      for (const read of reads) {
        checkReadName(read.name, warn);
        checkRead(read);
      }
      yield reads;
    }
  } catch (error) {
    throw blame(error, file.name);
  }
}
