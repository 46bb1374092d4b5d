/**
 * SAM requires unique reference names. Without a reference file, the names come from the subjects
 * of the search results, which need not have unique ones.
 */

import { quote } from "../../model/errors.ts";
import type { QueryHits, Subject } from "../../model/hsp.ts";

/**
 * Makes sequence names unique when they come from the results rather than a reference file. Two
 * sequences may share the first word of their headers. If their IDs, descriptions or lengths
 * differ, the later one is renamed `NAME_2`. Queries are renamed too if `namesQueries` is set.
 */
export async function* tellApart(
  results: AsyncIterable<readonly QueryHits[]>,
  namesQueries: boolean,
  warn: (message: string) => void,
): AsyncGenerator<QueryHits[]> {
  const [subjects, queries] = [new UniqueNames(warn), new UniqueNames(warn)];
  for await (const batch of results) {
    yield batch.map((query) => ({
      ...namesQueries ? queries.named(query) : query,
      hsps: query.hsps.map((hsp) => {
        const subject = subjects.named(hsp.subject);
        return subject === hsp.subject ? hsp : { ...hsp, subject };
      }),
    }));
  }
}

/** Remembers which sequence has each name, and numbers the different sequences that share one. */
class UniqueNames {
  readonly #holders = new Map<string, Subject>();
  readonly #warn: (message: string) => void;
  #hasWarned = false;

  constructor(warn: (message: string) => void) {
    this.#warn = warn;
  }

  /**
   * The sequence under the first of NAME, NAME_2 and so on that no different sequence has taken.
   */
  named<Sequence extends Subject>(sequence: Sequence): Sequence {
    for (let count = 1;; count++) {
      const name = count === 1 ? sequence.name : `${sequence.name}_${count}`;
      const { otherName, description, length } = sequence;
      const holder = this.#holders.get(name);
      if (holder === undefined) {
        this.#holders.set(name, { name: sequence.name, otherName, description, length });
      } else if (!areAlike(holder, sequence)) continue;
      if (count === 1) return sequence;
      if (!this.#hasWarned) {
        this.#warn(
          `two sequences are named ${quote(sequence.name)}, so the second is renamed ` +
            `${quote(name)}, and so are any other duplicates; make the first words of the ` +
            "headers unique",
        );
      }
      this.#hasWarned = true;
      return { ...sequence, name };
    }
  }
}

/** Whether two subjects are the same sequence. An unknown length matches any length. */
function areAlike(a: Subject, b: Subject): boolean {
  return a.name === b.name && a.otherName === b.otherName && a.description === b.description &&
    (a.length ?? b.length) === (b.length ?? a.length);
}
