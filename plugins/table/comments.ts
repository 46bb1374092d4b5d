import { firstWord } from "../common/names.ts";
import { residueSearchOf } from "../common/programs.ts";
import { specifiersOf } from "./columns.ts";

/** What the comment lines of `-outfmt 7` and of old blastall's `-m 9` have said so far. */
export class Comments {
  /** The query that the next rows belong to. */
  queryName: string | undefined;
  columns: readonly string[] | undefined;
  program: string | undefined;
  #fieldsLine = "";
  /** DIAMOND's headings change between versions, whereas its command line names the columns. */
  #invokedColumns: string[] | undefined;
  #queriesSeen = 0;
  #queriesConfirmed = 0;
  #promisesConfirmation = false;

  /** Takes in a comment, and returns whether it starts a query. */
  add(line: string): boolean {
    const [, key, value] = /^"?# ?([^\s:]*:?) ?(.*?)[\s",;]*$/s.exec(line)!;
    if (key === "Query:") {
      this.#queriesSeen++;
      this.queryName = firstWord(value) || `Query_${this.#queriesSeen}`;
    } else if (key === "Fields:" && value !== this.#fieldsLine) {
      this.#fieldsLine = value;
      this.columns = specifiersOf(this.#invokedColumns ?? value.split(/[,;\t]/));
    } else if (key === "BLAST") {
      this.#queriesConfirmed += Number(/^processed (\d+)/.exec(value)?.[1] ?? 0);
    } else if (key === "RID:") {
      // The web page's tables have no last line.
      this.#promisesConfirmation = false;
    } else if (key === "Invocation:") {
      this.program = /\bdiamond\S* (blast[px])\b/.exec(value)?.[1];
      this.#invokedColumns = / (?:-f|--outfmt) ?(?:6|tab) ((?:[a-z_]+(?: |$))+)/.exec(value)?.[1]
        .trim().split(" ");
      this.#fieldsLine = "";
    } else if (/BLAST/i.test(key)) {
      residueSearchOf(this.program = key);
      this.#promisesConfirmation ||= /^[\d.]+\+/.test(value);
    }
    return key === "Query:";
  }

  /** BLAST+ ends with the number of its queries. */
  get isTruncated(): boolean {
    return this.#promisesConfirmation && this.#queriesConfirmed < Math.max(this.#queriesSeen, 1);
  }
}
