/** Which tags of a read go on to its lines. */

import type { Read } from "../../model/read.ts";
import { isValidTag, VALUE_AT } from "../../model/tags.ts";

export interface CarryOptions {
  /** Whether the user gives a read group for all reads. */
  readonly replacesGroups: boolean;
  /** The IDs of the read groups that the header has. */
  readonly groups: ReadonlySet<string>;
  warn(message: string): void;
}

/** The tags of SAMtags that describe an alignment, and the mate score of samtools. */
const OF_ALIGNMENT = /^(AM|AS|BQ|CC|CG|CM|CP|H[012I]|IH|MC|MD|MQ|NH|NM|O[ACP]|PQ|SA|SM|TS|UQ|ms)/;
/** Those of bwa, Bowtie 2, minimap2 and our own. On an unaligned read these names may mean anything. */
const OF_ALIGNERS =
  /^(X[ABEFGINOPRST01]|XM:i|Y[STF]|tp|cm|s[12]|d[ev]|c[gs]|nn|zd|rl|ts:A|nM|mc:i)/;

/** The read with valid tags, each once, that still hold wherever it is aligned. */
export function withCarriedTags(read: Read, options: CarryOptions): Read {
  if (!read.tags && !read.comment) return read;
  const { replacesGroups, groups, warn } = options;
  const fields = new Map<string, string>();
  const add = (field: string): boolean => {
    const isNew = isValidTag(field) && !fields.has(field.slice(0, 2));
    if (isNew) fields.set(field.slice(0, 2), field);
    return isNew;
  };
  if (read.tags?.split("\t").filter((field) => !add(field)).length) {
    warn("malformed and repeated tags of the reads are left out");
  }
  const remarks = fieldsOfComment(read.comment ?? "").filter((field) => !add(field));
  if (remarks.length > 0) {
    const earlier = fields.has("CO") ? [fields.get("CO")!.slice(VALUE_AT)] : [];
    fields.set("CO", `CO:Z:${[...earlier, ...remarks].join(" ")}`);
  }
  if (replacesGroups) fields.delete("RG");
  const group = fields.get("RG")?.slice(VALUE_AT);
  if (group !== undefined && !groups.has(group)) {
    warn("some reads name a read group that has no @RG line; strict readers need one, as from -R");
  }
  const wasAligned = fields.has("AS") || fields.has("NM") || fields.has("MD");
  const kept = [...fields.values()].filter((field) =>
    !OF_ALIGNMENT.test(field) && !(wasAligned && OF_ALIGNERS.test(field))
  );
  return { ...read, tags: kept.join("\t") || undefined };
}

/** Tabs part the tags of a comment, or spaces if there is nothing but tags. SAM takes only ASCII. */
function fieldsOfComment(comment: string): string[] {
  return comment.split("\t").flatMap((field) => {
    const text = field.replace(/[^ -~]/gu, "?").trim();
    const words = text.split(/ +/);
    return words.every(isValidTag) ? words : text === "" ? [] : [text];
  });
}
