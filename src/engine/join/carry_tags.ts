/** Decides which of an input read's SAM tags and comments are copied to its output records. */

import type { Read } from "../../model/read.ts";
import { isValidTag, VALUE_AT } from "../../model/sam/tags.ts";

export interface CarryOptions {
  /** Whether `-R` gives all reads a new read group. */
  readonly replacesGroups: boolean;
  /** The IDs of the read groups that the header has. */
  readonly groups: ReadonlySet<string>;
  warn(message: string): void;
}

/** The standard tags that describe an alignment, and samtools' mate score. */
const ALIGNMENT_TAG = /^(AM|AS|BQ|CC|CG|CM|CP|H[012I]|IH|MC|MD|MQ|NH|NM|O[ACP]|PQ|SA|SM|TS|UQ|ms)/;
/**
 * The private tags of bwa, Bowtie 2, minimap2 and blast2bam. On a read that was never aligned,
 * these names may mean something else, so they are kept.
 */
const ALIGNER_PRIVATE_TAG =
  /^(X[ABEFGINOPRST01]|XM:i|Y[STF]|tp|cm|s[12]|d[ev]|c[gs]|nn|zd|rl|ts:A|nM|mc:i)/;

/**
 * Returns the read with only the tags that stay true after a new alignment. Malformed and duplicate
 * tags are dropped. SAM tags in its comment are added, and other comment text goes into `CO`. RG is
 * dropped if `-R` replaces it. A read with AS, NM or MD counts as previously aligned.
 */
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
    warn("some reads have malformed or duplicate tags, which are dropped");
  }
  const remarks = fieldsOfComment(read.comment ?? "").filter((field) => !add(field));
  if (remarks.length > 0) {
    const earlier = fields.has("CO") ? [fields.get("CO")!.slice(VALUE_AT)] : [];
    fields.set("CO", `CO:Z:${[...earlier, ...remarks].join(" ")}`);
  }
  if (replacesGroups) fields.delete("RG");
  const group = fields.get("RG")?.slice(VALUE_AT);
  if (group !== undefined && !groups.has(group)) {
    warn(
      "some reads have an RG tag without a matching @RG header line, which strict SAM readers " +
        "refuse; set a read group with -R",
    );
  }
  const wasAligned = fields.has("AS") || fields.has("NM") || fields.has("MD");
  const kept = [...fields.values()].filter((field) =>
    !ALIGNMENT_TAG.test(field) && !(wasAligned && ALIGNER_PRIVATE_TAG.test(field))
  );
  return { ...read, tags: kept.join("\t") || undefined };
}

/**
 * Splits a FASTQ comment at tabs, and also at spaces if every word is a SAM tag. Non-ASCII
 * characters become `?`, since SAM does not allow them.
 */
function fieldsOfComment(comment: string): string[] {
  return comment.split("\t").flatMap((field) => {
    const text = field.replace(/[^ -~]/gu, "?").trim();
    const words = text.split(/ +/);
    return words.every(isValidTag) ? words : text === "" ? [] : [text];
  });
}
