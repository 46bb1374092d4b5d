/**
 * Read names: pairing mates by name, and matching a read to the name that BLAST reports for it.
 *
 * A template is a single read or a pair, named without a mate suffix. A name is "changeable" if a
 * search program may rewrite it. Its bare name is what remains without the parts that may change,
 * and its aliases are the bare names under which it may be reported.
 */

import { encodeText } from "../../model/util/ascii.ts";
import { InputError, quote } from "../../model/errors.ts";
import type { QueryHits } from "../../model/hsp.ts";
import { MAX_QNAME_BYTES } from "../../model/limits.ts";
import type { Template } from "../../model/read.ts";
import {
  aliasesOf,
  bareName,
  haveOtherLoci,
  isChangeable,
  mmseqsName,
} from "../reference/aliases.ts";

const SLASH = 0x2f;
const ORDINARY_QNAME = /^[!-?A-~]{1,254}$/;

/** Removes a final `/1` or `/2`. */
export function withoutMateSuffix(name: string): string {
  const last = name[name.length - 1];
  const hasSuffix = name.charCodeAt(name.length - 2) === SLASH && (last === "1" || last === "2");
  return hasSuffix && name.length > 2 ? name.slice(0, -2) : name;
}

/**
 * The name that two mates share, or nothing if they are unrelated. Their names must be equal, apart
 * from a final mate number such as `/1` or `.2`.
 */
export function sharedName(first: string, second: string): string | undefined {
  const stem = withoutMateSuffix(first);
  if (stem === withoutMateSuffix(second)) return stem;
  const shared = first.slice(0, -2);
  if (shared === "" || shared !== second.slice(0, -2)) return;
  // If barcodes are separate reads, the mates may be any two of /1 to /4. In SRA names, X.1 and X.2
  // may be unrelated single reads, whereas mates follow a spot number, as in X.7.1 and X.7.3.
  const numbering = /\.\d+$/.test(shared)
    ? /^([./])[1-4]\1[1-4]$/
    : /^(\/[1-4]\/[1-4]|\.[12]\.[12])$/;
  return numbering.test(first.slice(-2) + second.slice(-2)) ? shared : undefined;
}

/** Throws for a name that would corrupt a SAM record, and warns of one that is merely invalid. */
export function checkReadName(name: string, warn: (message: string) => void): void {
  if (ORDINARY_QNAME.test(name)) return;
  if (!/^(?!@)[^\s\p{Cc}]+$/u.test(name) || encodeText(name).length > MAX_QNAME_BYTES) {
    throw new InputError(
      `the read name ${quote(name)} is not valid in SAM, which allows 1 to ${MAX_QNAME_BYTES} ` +
        "printable characters and no leading @; rename the read",
    );
  }
  warn("some read names contain @ or non-ASCII characters, which strict SAM readers refuse");
}

/** Whether the query's name is one that the search could have reported for this read. */
export function isNamesake(query: QueryHits, template: Template, mate: number): boolean {
  return matchesReadName(query.name, template, mate) ||
    query.otherName !== undefined && matchesReadName(query.otherName, template, mate);
}

/** Whether `name` is the read's name, with or without a mate suffix, or a rewritten form of it. */
function matchesReadName(name: string, template: Template, mate: number): boolean {
  const own = template.reads[mate].name;
  if (name === own || name === template.name) return true;
  if (name.length === template.name.length + 2 && template.reads.length === 2) {
    if (name.endsWith(mate === 0 ? "/1" : "/2") && name.startsWith(template.name)) return true;
  }
  if (!isChangeable(own) && !name.includes("|")) return false;
  if (name === mmseqsName(own)) return true;
  if (own.includes("|")) {
    return aliasesOf(own).includes(bareName(name)) && !haveOtherLoci(own, name);
  }
  // With the suffix that fastq2fasta adds, BLAST keeps trailing punctuation, but rewrites the rest.
  const isOwnSuffix = template.reads.length === 2 && name.endsWith(`/${mate + 1}`);
  return bareName(own) === bareName(name) ||
    isOwnSuffix && bareName(template.name) === bareName(name.slice(0, -2));
}

/**
 * Whether the query has the exact name of one of the template's reads, not just an alias. If the
 * names of two consecutive templates both fit a query, the exact one gets its hits.
 */
export function isNamedExactly({ name }: QueryHits, template: Template): boolean {
  return withoutMateSuffix(name) === template.name ||
    template.reads.some((read) => read.name === name);
}

/**
 * A normalized name for sorting: equal for a read and for every name that `isNamesake` accepts.
 * `--unordered` sorts by it to bring each read and its results together.
 */
export function nameKey(name: string): string {
  const stem = withoutMateSuffix(name);
  return isChangeable(stem) || stem.includes("#") ? bareName(stem) : stem.toUpperCase();
}

/**
 * A 53-bit hash of a name, made of two independent multiplicative hashes. It stands in for the name
 * in large sets, and breaks ties between equally good loci reproducibly.
 */
export function hashName(name: string): number {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high ^ high >>> 15 ^ code, 0x85ebca6b);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
