import { encodeText } from "../../model/ascii.ts";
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

export function withoutMateSuffix(name: string): string {
  const last = name[name.length - 1];
  const hasSuffix = name.charCodeAt(name.length - 2) === SLASH && (last === "1" || last === "2");
  return hasSuffix && name.length > 2 ? name.slice(0, -2) : name;
}

/** The name that two mates share, or nothing if they are unrelated. */
export function sharedName(first: string, second: string): string | undefined {
  const stem = withoutMateSuffix(first);
  if (stem === withoutMateSuffix(second)) return stem;
  const shared = first.slice(0, -2);
  if (shared === "" || shared !== second.slice(0, -2)) return;
  // With barcodes as reads of their own, the mates may be any two of four. The single reads of a run
  // in the SRA are X.1, X.2, X.3 and so on, whereas its mates have a spot's number before theirs.
  const numbering = /\.\d+$/.test(shared)
    ? /^([./])[1-4]\1[1-4]$/
    : /^(\/[1-4]\/[1-4]|\.[12]\.[12])$/;
  return numbering.test(first.slice(-2) + second.slice(-2)) ? shared : undefined;
}

/** Throws for a name that would break a SAM line, and warns of one that only breaks the rules. */
export function checkReadName(name: string, warn: (message: string) => void): void {
  if (ORDINARY_QNAME.test(name)) return;
  if (!/^(?!@)[^\s\p{Cc}]+$/u.test(name) || encodeText(name).length > MAX_QNAME_BYTES) {
    throw new InputError(
      `the read name ${quote(name)} cannot stand in SAM, which takes 1 to ${MAX_QNAME_BYTES} ` +
        "printable characters and no leading @; rename the read",
    );
  }
  warn("some read names hold @ or letters outside ASCII, which strict SAM readers refuse");
}

/** Whether BLAST may have called this mate of the template as it called the query. */
export function isNamesake(query: QueryHits, template: Template, mate: number): boolean {
  return answersTo(query.name, template, mate) ||
    query.otherName !== undefined && answersTo(query.otherName, template, mate);
}

function answersTo(name: string, template: Template, mate: number): boolean {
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
  // fastq2fasta adds a mate's suffix, which hides closing punctuation from BLAST but nothing else.
  const isOwnSuffix = template.reads.length === 2 && name.endsWith(`/${mate + 1}`);
  return bareName(own) === bareName(name) ||
    isOwnSuffix && bareName(template.name) === bareName(name.slice(0, -2));
}

/** Whether the query bears the very name of a read of the template, and not just an alias. */
export function isNamedExactly({ name }: QueryHits, template: Template): boolean {
  return withoutMateSuffix(name) === template.name ||
    template.reads.some((read) => read.name === name);
}

/** A key that a read's name shares with each name under which it is a namesake. */
export function nameKey(name: string): string {
  const stem = withoutMateSuffix(name);
  return isChangeable(stem) || stem.includes("#") ? bareName(stem) : stem.toUpperCase();
}

/** 53 well-mixed bits: two multiplicative hashes side by side. */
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
