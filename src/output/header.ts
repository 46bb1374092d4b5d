/**
 * The SAM header, which BAM output contains too. `circles` are the indexes of circular sequences.
 * Carried lines are those copied from the header of SAM or BAM reads.
 */

import { quote, UsageError } from "../model/errors.ts";
import { VERSION } from "../model/version.ts";

/** The `@SQ` sequences. Without a reference file, they are added as hits name them. */
export interface HeaderSequences {
  readonly names: readonly string[];
  readonly lengths: readonly number[];
  /** The offset of each sequence in the concatenation of all of them. */
  readonly offsets: readonly number[];
  readonly circles: ReadonlySet<number>;
  readonly growsWithHits: boolean;
}

export interface ReadGroup {
  readonly id: string;
  readonly line: string;
}

export interface Header {
  readonly sequences: HeaderSequences;
  readonly readGroup: ReadGroup | undefined;
  readonly commandLine: string | undefined;
  /** Whether records with the same name may be apart, which rules out `GO:query`. */
  readonly namesRecur?: boolean;
  readonly carried?: CarriedHeader;
}

/**
 * The `@RG`, `@PG` and `@CO` lines copied from SAM or BAM input. For a repeated ID, the first wins.
 */
export class CarriedHeader {
  readonly groups: Set<string> = new Set();
  readonly programs: Set<string> = new Set();
  readonly lines: Set<string> = new Set();

  /** Takes one header line of the input. Malformed lines and repeated IDs are ignored. */
  readonly add = (line: string): void => {
    if (/[\r\n\0]/.test(line)) return;
    if (line.startsWith("@CO\t")) return void this.lines.add(line);
    const [, kind, id] = /^@(RG|PG)(?:\t.*)?\tID:([^\t]+)/.exec(line) ?? [];
    const ids = kind === "RG" ? this.groups : this.programs;
    if (id === undefined || ids.has(id)) return;
    ids.add(id);
    this.lines.add(line);
  };
}

/** Parses and validates the `@RG` line of `-R`. Its tabs may be literal or written as `\t`. */
export function parseReadGroup(text: string): ReadGroup {
  const [kind, ...fields] = text.replaceAll("\\t", "\t").trim().split("\t");
  const refusal = (problem: string): UsageError => {
    return new UsageError(`the read group ${problem}; write it as '@RG\\tID:foo\\tSM:bar'`);
  };
  if (kind !== "@RG") throw refusal("must start with @RG and a tab");
  const malformed = fields.find((field) => !/^[A-Za-z][A-Za-z\d]:\P{Cc}+$/u.test(field));
  if (malformed !== undefined) throw refusal(`has ${quote(malformed)}, which is not TAG:value`);
  if (new Set(fields.map((field) => field.slice(0, 2))).size < fields.length) {
    throw refusal("has a duplicate tag");
  }
  const id = fields.find((field) => field.startsWith("ID:"))?.slice("ID:".length);
  if (id === undefined) throw refusal("needs an ID");
  return { id, line: [kind, ...fields].join("\t") };
}

/**
 * The lines of the header, each with its newline. Our `@PG` line gets a unique ID, and its PP names
 * the last program of the input. A read group from `-R` replaces the carried `@RG` lines.
 */
export function* headerLines(header: Header, isSorted: boolean): Generator<string> {
  const { sequences: { names, lengths, circles }, readGroup, commandLine } = header;
  const grouping = isSorted || header.namesRecur ? "" : "\tGO:query";
  yield `@HD\tVN:1.6\tSO:${isSorted ? "coordinate" : "unsorted"}${grouping}\n`;
  for (let i = 0; i < names.length; i++) {
    yield `@SQ\tSN:${names[i]}\tLN:${lengths[i]}${circles.has(i) ? "\tTP:circular" : ""}\n`;
  }
  if (readGroup) yield `${readGroup.line}\n`;
  for (const line of header.carried?.lines ?? []) {
    if (!(readGroup && line.startsWith("@RG"))) yield `${line}\n`;
  }
  const programs = [...header.carried?.programs ?? []];
  let id = "blast2bam";
  for (let count = 1; programs.includes(id); count++) id = `blast2bam.${count}`;
  const previous = programs.length > 0 ? `\tPP:${programs.at(-1)}` : "";
  const command = commandLine ? `\tCL:${withoutControls(commandLine)}` : "";
  yield `@PG\tID:${id}\tPN:blast2bam${previous}\tVN:${VERSION}${command}\n`;
}

/** Escapes tabs and newlines, and blanks other control characters, which would break the line. */
function withoutControls(text: string): string {
  return text.replaceAll("\t", "\\t").replaceAll("\n", "\\n").replace(/\p{Cc}/gu, " ");
}
