import { firstWord } from "../common/names.ts";
import { residueSearchOf } from "../common/programs.ts";
import { specifiersOf } from "./columns.ts";

/**
 * Tracks the comment lines of `-outfmt 7`, and of blastall's `-m 9`: program, query and columns.
 */
export class Comments {
  /** The query that the next rows belong to. */
  queryName: string | undefined;
  columns: readonly string[] | undefined;
  program: string | undefined;
  #fieldsLine = "";
  /**
   * The columns named on DIAMOND's command line, which unlike its headings are stable across
   * versions.
   */
  #invokedColumns: string[] | undefined;
  #queriesSeen = 0;
  #queriesInFooters = 0;
  #expectsFooter = false;

  /** Parses a comment line, and returns whether it starts a new query. */
  add(line: string): boolean {
    const [, key, value] = /^"?# ?([^\s:]*:?) ?(.*?)[\s",;]*$/s.exec(line)!;
    if (key === "Query:") {
      this.#queriesSeen++;
      this.queryName = firstWord(value) || `Query_${this.#queriesSeen}`;
    } else if (key === "Fields:" && value !== this.#fieldsLine) {
      this.#fieldsLine = value;
      this.columns = specifiersOf(this.#invokedColumns ?? value.split(/[,;\t]/));
    } else if (key === "BLAST") {
      this.#queriesInFooters += Number(/^processed (\d+)/.exec(value)?.[1] ?? 0);
    } else if (key === "RID:") {
      // Tables from the web page do not end with "# BLAST processed".
      this.#expectsFooter = false;
    } else if (key === "Invocation:") {
      this.program = /\bdiamond\S* (blast[px])\b/.exec(value)?.[1];
      this.#invokedColumns = / (?:-f|--outfmt) ?(?:6|tab) ((?:[a-z_]+(?: |$))+)/.exec(value)?.[1]
        .trim().split(" ");
      this.#fieldsLine = "";
    } else if (/BLAST/i.test(key)) {
      residueSearchOf(this.program = key);
      this.#expectsFooter ||= /^[\d.]+\+/.test(value);
    }
    return key === "Query:";
  }

  /**
   * Whether the table lacks the closing "# BLAST processed N queries" that BLAST+ always writes.
   */
  get isTruncated(): boolean {
    return this.#expectsFooter && this.#queriesInFooters < Math.max(this.#queriesSeen, 1);
  }
}
