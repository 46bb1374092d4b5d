/** What BLAST makes of the names that it is given. */

/** The tags of NCBI's sequence IDs. Bars in any other name are just letters. */
const DATABASE_TAGS = "bbm|bbs|dbj|emb|gb|gim|gnl|gpp|lcl|nat|pdb|pir|prf|ref|sp|tpd|tpe|tpg|tr";
const ID_WITH_ACCESSION = new RegExp(
  `^(?:gi\\|\\d+\\|)?(${DATABASE_TAGS})\\|([^|]*)(?:\\|([^|]*))?$`,
);
/** BLAST takes these off the start of a title. */
const TITLE_PREFIX = /^(?:(?:MAG[ :]|(?:TLS|TPA|TSA|UNVERIFIED)(?:_[a-z]+)?:) *)+(?=.)/i;
const CHANGEABLE = /[|&\u0080-\uffff]|,,|[.,;~(]$|^(MAG|TLS|TPA|TSA|UNVERIFIED|consensus_)/i;
const MMSEQS_FIELD =
  /^(?:(?:bbs|cl|gb|lcl|pdb|ref|sp|tr|pir\||prf\|)|(?:gnl|pat)\|[^|]*|gi\|[^|]*\|[^|]*)\|([^|]+)/;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Whether BLAST may report a sequence of this name under another. */
export function isChangeable(name: string): boolean {
  return CHANGEABLE.test(name);
}

/** The first word of a FASTA header, once BLAST has tidied it as it does GenBank's titles. */
export function rewrittenName(header: string): string {
  const title = header.replace(TITLE_PREFIX, "")
    .replace(/&(?:#(\d{1,3})|([a-z]+));/g, (entity, code, name) => {
      return code ? String.fromCharCode(Number(code)) : ENTITIES[name] ?? entity;
    })
    .replace(/(?<=\() +| +(?=[),;])/g, "").replace(",,", ", ");
  return /\S*/.exec(title)![0];
}

/**
 * A sequence ID without what BLAST adds, drops or changes: the wrapper (`gi|12|ref|NC_9.1|` is
 * `NC_9.1`), a title's prefix, closing punctuation, letters outside ASCII, and letter case.
 */
export function bareName(name: string): string {
  const trimmed = rewrittenName(name).replace(/[.,;~]+$/, "").replace(/[#\u0080-\uffff]+/g, "#");
  const [, database, first, second] = ID_WITH_ACCESSION.exec(trimmed) ?? [];
  if (database === undefined) return trimmed.toUpperCase();
  if (database === "gnl" && second) return `${first}:${second}`.toUpperCase();
  if (database === "pdb" && second) return `${first}_${second}`.toUpperCase();
  return (first || second || trimmed).toUpperCase();
}

/**
 * A subject's name up to a no-break space. We end a FASTA name there, but makeblastdb does not: it
 * writes `#` for each byte of the space, and reports `chr1 first` as `chr1##first`.
 */
export function beforeNoBreakSpace(name: string): string {
  return name.split("#", 1)[0];
}

/** MMseqs2 drops a leading `consensus_`, and keeps one field of an ID with bars. */
export function mmseqsName(name: string): string {
  const id = name.replace(/^consensus_(?=.)/, "");
  return MMSEQS_FIELD.exec(id)?.[1] ?? id;
}

/** Every bare name under which a search may report the sequence `name`. */
export function aliasesOf(name: string): string[] {
  const bare = bareName(name);
  const gi = /^gi\|(\d+)/.exec(name)?.[1] ?? bare;
  return [...new Set([bare, bare.replace(/\.\d+$/, ""), gi, bareName(mmseqsName(name))])];
}

/** Whether two IDs with one accession differ in a field that both have, as `gb|A|1` and `gb|A|2`. */
export function haveOtherLoci(first: string, second: string): boolean {
  const [a, b] = [first, second].map((name) => {
    return ID_WITH_ACCESSION.exec(name.replace(/[.,;~]+$/, ""))?.[3]?.toUpperCase();
  });
  return !!a && !!b && a !== b;
}
