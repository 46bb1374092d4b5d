/** The headers of queries and subjects in pairwise text. */

import type { Subject } from "../../src/model/hsp.ts";
import { afterFirstWord, firstWord } from "../common/names.ts";

/** BLAST+ wraps a query's header after this many characters, even within its name. */
const QUERY_LINE_WIDTH = 68;
/** How many lines of a header are kept: enough for the longest name that SAM allows. */
const MAX_NAME_LINES = 8;
const LENGTH_LINE = /^\s*(?:Length ?= ?([\d,]+)|\(([\d,]+) letters(?:;[^)]*)?\))\s*$/;
/** In downloads from the web page, the ID follows the title, on the same line as the length. */
const WEB_LENGTH_LINE = /^(.*?)(?:Query|Sequence) ID: (\S+) +Length: (\d+)/;

/** Collects the lines of a query's or subject's header, which ends with its `Length=` line. */
export class Header {
  readonly isQuery: boolean;
  readonly #lines: string[] = [];

  constructor(isQuery: boolean) {
    this.isQuery = isQuery;
  }

  /** Adds the next line. Returns the sequence if that line completed the header. */
  add(line: string): Subject | undefined {
    const lines = this.#lines;
    const web = WEB_LENGTH_LINE.exec(line);
    if (web) return webSequence([...lines, web[1]].join(" ").trim(), web[2], Number(web[3]));
    const match = LENGTH_LINE.exec(line);
    if (match === null) {
      if (lines.length < MAX_NAME_LINES) lines.push(line.trim());
      return;
    }
    return {
      ...this.isQuery ? queryName(lines) : { name: firstWord(lines[0] ?? "") },
      description: afterFirstWord(lines.join(" ")),
      length: Number((match[1] ?? match[2]).replaceAll(",", "")),
    };
  }
}

/** A sequence from the web page. If BLAST generated its ID, its name is the title's first word. */
function webSequence(title: string, id: string, length: number): Subject {
  const generatedId = /^(?:lcl\|)?(Query_\d+)$/.exec(id)?.[1];
  if (generatedId === undefined) return { name: id, description: title, length };
  const name = title === "" || title === "None" ? generatedId : firstWord(title);
  return { name, otherName: generatedId, description: afterFirstWord(title), length };
}

/**
 * Rejoins a query name that was wrapped. A full line may have been wrapped either at the end of the
 * name or within it, so both readings are returned.
 */
function queryName(lines: readonly string[]): Pick<Subject, "name" | "otherName"> {
  let name = "";
  let otherName: string | undefined;
  for (const line of lines) {
    if (line === "") break;
    otherName = name || undefined;
    name += firstWord(line);
    if (/\s/.test(line) || line.length < QUERY_LINE_WIDTH && !/[-,]$/.test(line)) break;
  }
  return { name, otherName };
}
