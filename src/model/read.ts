/** One sequencing read. */
export interface Read {
  /** Its header up to the first white space. */
  readonly name: string;
  /** ASCII nucleotide codes in any letter case. They are put in upper case in place. */
  readonly bases: Uint8Array;
  /** ASCII qualities (Phred + 33), one a base. */
  readonly qualities?: Uint8Array;
  /** Which of a pair it is, where the format says. The other must stand beside it. */
  readonly mate?: 1 | 2;
  /** Its SAM tags as text, with tabs between them. Those that describe an alignment are dropped. */
  readonly tags?: string;
  /** The rest of its header, where the run asks for that. */
  readonly comment?: string;
  /** Whether it has failed the platform's quality checks: flag 0x200. */
  readonly failsQc?: boolean;
}

/** One read, or two mates, with bases in upper case and U as T. */
export interface Template {
  /** The QNAME that its reads share. */
  readonly name: string;
  readonly reads: readonly Read[];
  /** Whether a read had an X or a point, which is N here, and which BLAST deletes. */
  readonly hasStrayLetters: boolean;
}
