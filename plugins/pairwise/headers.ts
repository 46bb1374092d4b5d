/** The headers of queries and subjects in pairwise text. */

import type { Subject } from "../../src/model/hsp.ts";
import { afterFirstWord, firstWord } from "../common/names.ts";

/** BLAST+ breaks a query's header after this many characters, even inside its name. */
const QUERY_LINE_WIDTH = 68;
/** Lines of a header that can hold a part of a name that SAM allows. */
const MAX_NAME_LINES = 8;
const LENGTH_LINE = /^\s*(?:Length ?= ?([\d,]+)|\(([\d,]+) letters(?:;[^)]*)?\))\s*$/;
/** The web page's download has the ID beside the length, after the title. */
const WEB_LENGTH_LINE = /^(.*?)(?:Query|Sequence) ID: (\S+) +Length: (\d+)/;

/** Gathers the lines of a header, which its length ends. */
export class Header {
  readonly isQuery: boolean;
  readonly #lines: string[] = [];

  constructor(isQuery: boolean) {
    this.isQuery = isQuery;
  }

  /** Takes the next line, and returns the sequence if that was the last. */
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

function webSequence(title: string, id: string, length: number): Subject {
  const madeUpId = /^(?:lcl\|)?(Query_\d+)$/.exec(id)?.[1];
  if (madeUpId === undefined) return { name: id, description: title, length };
  const name = title === "" || title === "None" ? madeUpId : firstWord(title);
  return { name, otherName: madeUpId, description: afterFirstWord(title), length };
}

/** A full line may end at the end of the name or inside it, so both are offered. */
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
