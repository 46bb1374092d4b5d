import { blame, InputError, quote } from "../../model/errors.ts";
import { BATCH_SIZE } from "../../model/limits.ts";
import type { Read, Template } from "../../model/read.ts";
import { BatchCursor } from "./batch_cursor.ts";
import { checkRead } from "./check_read.ts";
import { checkReadName, sharedName } from "./read_names.ts";

const COLLATE =
  "bring mates together with samtools collate, and filter them as pairs (-f 12, not -f 4)";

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
  const cursors = files.map((file) => new BatchCursor(file.batches));
  const first = cursors[0];
  const second = cursors[1] ?? (isInterleaved ? first : undefined);
  const [firstFile, lastFile] = [files[0].name, files[files.length - 1].name];
  const check = (read: Read, file: string): boolean => {
    try {
      checkReadName(read.name, warn);
      return checkRead(read);
    } catch (error) {
      throw blame(error, file);
    }
  };
  for (let isStart = true; await first.fill(); isStart = false) {
    const templates: Template[] = [];
    do {
      const read = first.take();
      const hasStrayLetters = check(read, firstFile);
      const partners = second ?? (read.mate && first);
      if (!partners) templates.push({ name: read.name, reads: [read], hasStrayLetters });
      else if (partners.isReady || await partners.fill()) {
        const mate = partners.take();
        templates.push(pair(read, mate, check(mate, lastFile) || hasStrayLetters, lastFile));
      } else throw withoutMate(read, lastFile);
    } while (first.isReady && templates.length < BATCH_SIZE);
    if (isStart) warnOfPairingMistakes(templates, warn);
    yield templates;
  }
  if (await second?.fill()) throw withoutMate(second!.take(), firstFile);
}

function pair(first: Read, second: Read, hasStrayLetters: boolean, file: string): Template {
  const name = sharedName(first.name, second.name);
  const areMarkedAlike = first.mate !== undefined && first.mate === second.mate;
  if (name !== undefined && !areMarkedAlike) {
    return { name, reads: first.mate === 2 ? [second, first] : [first, second], hasStrayLetters };
  }
  throw new InputError(
    `read ${quote(second.name)} stands where the mate of ${quote(first.name)} should; ` +
      (first.mate ? COLLATE : "mates must have one name and be in the same order"),
    file,
  );
}

function withoutMate(read: Read, file: string): InputError {
  const problem = `the file ends before the mate of ${quote(read.name)}`;
  return new InputError(
    `${problem}; ${read.mate ? COLLATE : "paired reads must be equal in number"}`,
    file,
  );
}

function warnOfPairingMistakes(start: readonly Template[], warn: (message: string) => void): void {
  if (start[0].reads.length === 2) {
    const areAlike = ({ reads: [a, b] }: Template): boolean => {
      return a.bases.length === b?.bases.length && a.bases.every((base, i) => base === b.bases[i]);
    };
    if (start.every(areAlike) && start.some(({ reads }) => reads[0].bases.length > 0)) {
      warn("the first mates have the same bases as the second: is one file given twice?");
    }
    return;
  }
  // The reads of a run in the SRA are named X.1, X.2, X.3 and so on, so one couple proves nothing.
  const isWithMate = ({ name }: Template, i: number): boolean => {
    return i % 2 === 0 || sharedName(start[i - 1].name, name) !== undefined;
  };
  if (start.length > 1 && start.every(isWithMate)) {
    warn("neighbouring reads are named like mates, but are taken as single; for pairs, pass -p");
  }
}
