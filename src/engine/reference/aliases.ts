/**
 * How BLAST and MMseqs2 rewrite sequence names, so that a reported name can be traced to the
 * original.
 *
 * Results are matched to reads and to reference sequences by name, so these rules are the fallback
 * when the exact name is not found.
 */

/** The database tags of NCBI sequence IDs. In any other name, `|` is an ordinary character. */
const DATABASE_TAGS = "bbm|bbs|dbj|emb|gb|gim|gnl|gpp|lcl|nat|pdb|pir|prf|ref|sp|tpd|tpe|tpg|tr";
const ID_WITH_ACCESSION = new RegExp(
  `^(?:gi\\|\\d+\\|)?(${DATABASE_TAGS})\\|([^|]*)(?:\\|([^|]*))?$`,
);
/** Prefixes that BLAST removes from the start of a title. */
const TITLE_PREFIX = /^(?:(?:MAG[ :]|(?:TLS|TPA|TSA|UNVERIFIED)(?:_[a-z]+)?:) *)+(?=.)/i;
const CHANGEABLE = /[|&\u0080-\uffff]|,,|[.,;~(]$|^(MAG|TLS|TPA|TSA|UNVERIFIED|consensus_)/i;
const MMSEQS_FIELD =
  /^(?:(?:bbs|cl|gb|lcl|pdb|ref|sp|tr|pir\||prf\|)|(?:gnl|pat)\|[^|]*|gi\|[^|]*\|[^|]*)\|([^|]+)/;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/**
 * Whether BLAST or MMseqs2 may report a sequence with this name under a different one. This quick
 * test spares ordinary names the slower normalization.
 */
export function isChangeable(name: string): boolean {
  return CHANGEABLE.test(name);
}

/** The first word of a FASTA header, after the clean-up that BLAST applies to titles. */
export function rewrittenName(header: string): string {
  const title = header.replace(TITLE_PREFIX, "")
    .replace(/&(?:#(\d{1,3})|([a-z]+));/g, (entity, code, name) => {
      return code ? String.fromCharCode(Number(code)) : ENTITIES[name] ?? entity;
    })
    .replace(/(?<=\() +| +(?=[),;])/g, "").replace(",,", ", ");
  return /\S*/.exec(title)![0];
}

/**
 * Normalizes a name by removing everything that BLAST may add, drop or change: the database wrapper
 * (`gi|12|ref|NC_9.1|` becomes `NC_9.1`), title prefixes, trailing punctuation, non-ASCII
 * characters and letter case.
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
 * The name that MMseqs2 reports: without a leading `consensus_`, and one field of an ID with `|`.
 */
export function mmseqsName(name: string): string {
  const id = name.replace(/^consensus_(?=.)/, "");
  return MMSEQS_FIELD.exec(id)?.[1] ?? id;
}

/**
 * Every normalized name (see `bareName`) under which a search may report the sequence `name`. These
 * are the name with and without its version, its GI number, and the name that MMseqs2 reports.
 */
export function aliasesOf(name: string): string[] {
  const bare = bareName(name);
  const gi = /^gi\|(\d+)/.exec(name)?.[1] ?? bare;
  return [...new Set([bare, bare.replace(/\.\d+$/, ""), gi, bareName(mmseqsName(name))])];
}

/**
 * Whether two IDs have different locus fields, as `gb|A|1` and `gb|A|2` do despite one accession.
 * Their normalized names are equal, so this keeps one from being taken for the other.
 */
export function haveOtherLoci(first: string, second: string): boolean {
  const [a, b] = [first, second].map((name) => {
    return ID_WITH_ACCESSION.exec(name.replace(/[.,;~]+$/, ""))?.[3]?.toUpperCase();
  });
  return !!a && !!b && a !== b;
}
