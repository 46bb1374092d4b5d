import { quote, UsageError } from "../model/errors.ts";
import { VERSION } from "../model/version.ts";

/** The sequences that records point into. Without a reference, they grow as records come. */
export interface HeaderSequences {
  readonly names: readonly string[];
  readonly lengths: readonly number[];
  /** Where each starts when all are laid end to end. */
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
  /** Whether the lines of one name may lie apart. */
  readonly namesRecur?: boolean;
  readonly carried?: CarriedHeader;
}

/** The `@RG`, `@PG` and `@CO` lines of the reads' files. Of those with one ID, the first counts. */
export class CarriedHeader {
  readonly groups: Set<string> = new Set();
  readonly programs: Set<string> = new Set();
  readonly lines: Set<string> = new Set();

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

/** Takes an `@RG` line with real tabs or written ones. */
export function parseReadGroup(text: string): ReadGroup {
  const [kind, ...fields] = text.replaceAll("\\t", "\t").trim().split("\t");
  const refusal = (problem: string): UsageError => {
    return new UsageError(`the read group ${problem}; write it as '@RG\\tID:foo\\tSM:bar'`);
  };
  if (kind !== "@RG") throw refusal("must start with @RG and a tab");
  const malformed = fields.find((field) => !/^[A-Za-z][A-Za-z\d]:\P{Cc}+$/u.test(field));
  if (malformed !== undefined) throw refusal(`has ${quote(malformed)}, which is not TAG:value`);
  if (new Set(fields.map((field) => field.slice(0, 2))).size < fields.length) {
    throw refusal("has a tag twice");
  }
  const id = fields.find((field) => field.startsWith("ID:"))?.slice("ID:".length);
  if (id === undefined) throw refusal("needs an ID");
  return { id, line: [kind, ...fields].join("\t") };
}

/** The lines of the header, each with its line feed. */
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

function withoutControls(text: string): string {
  return text.replaceAll("\t", "\\t").replaceAll("\n", "\\n").replace(/\p{Cc}/gu, " ");
}
