const ID_WITH_ACCESSION = /^(?:gi\|\d+\|)?([a-z]{2,3})\|([^|]*)(?:\|([^|]*))?$/;

/**
 * A sequence ID without what BLAST adds or drops: the wrapper (`gi|12|ref|NC_9.1|` is `NC_9.1`),
 * closing punctuation, and letter case.
 */
export function bareName(name: string): string {
  const trimmed = name.replace(/[.,;~]+$/, "");
  const [, database, first, second] = ID_WITH_ACCESSION.exec(trimmed) ?? [];
  if (database === undefined) return trimmed.toUpperCase();
  if (database === "gnl" && second) return `${first}:${second}`.toUpperCase();
  if (database === "pdb" && second) return `${first}_${second}`.toUpperCase();
  return (first || second || trimmed).toUpperCase();
}

/** Every bare name under which BLAST may report the sequence `name`. */
export function aliasesOf(name: string): string[] {
  const bare = bareName(name);
  return [...new Set([bare, bare.replace(/\.\d+$/, ""), /^gi\|(\d+)/.exec(name)?.[1] ?? bare])];
}
