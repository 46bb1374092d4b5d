import { blame, InputError, quote } from "../model/errors.ts";
import { N, NORMAL_BASE } from "../model/nucleotides.ts";
import type { Read, Template } from "../model/read.ts";
import { BatchCursor } from "./batch_cursor.ts";
import { checkReadName, sharedName } from "./read_names.ts";

/** The reads of one file, and what messages call it. */
export interface ReadFile {
  readonly name: string;
  readonly batches: AsyncIterable<readonly Read[]>;
}

const LOWEST_QUALITY = 0x21;
const HIGHEST_QUALITY = 0x7e;
/** Old Illumina software wrote this for N. */
const POINT = 0x2e;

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
    } while (first.isReady && templates.length < MAX_BATCH);
    yield templates;
  }
  if (await second?.fill()) throw withoutMate(second!.take(), files[0].name);
}

/** Ends a batch of interleaved pairs, whose second mate may keep fetching more. */
const MAX_BATCH = 1024;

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
        normalizeBases(read);
        checkQualities(read);
      }
      yield reads;
    }
  } catch (error) {
    throw blame(error, file.name);
  }
}

function normalizeBases({ name, bases }: Read): void {
  for (let i = 0; i < bases.length; i++) {
    const base = NORMAL_BASE[bases[i]];
    if (base === bases[i] && base !== 0) continue;
    if (base === 0 && bases[i] !== POINT) {
      throw new InputError(
        `read ${quote(name)} holds ${quote(String.fromCharCode(bases[i]))}, which is not a ` +
          "nucleotide; reads must be DNA or RNA without gaps, not protein",
      );
    }
    bases[i] = base || N;
  }
}

function checkQualities({ name, bases, qualities }: Read): void {
  if (qualities === undefined) return;
  let outOfRange = 0;
  for (let i = 0; i < qualities.length; i++) {
    outOfRange |= qualities[i] - LOWEST_QUALITY | HIGHEST_QUALITY - qualities[i];
  }
  if (outOfRange < 0 || qualities.length !== bases.length) {
    throw new InputError(`read ${quote(name)} needs one quality from ! to ~ for each base`);
  }
}
