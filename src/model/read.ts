/** One sequencing read. */
export interface Read {
  /** Its header up to the first white space. */
  readonly name: string;
  /** ASCII nucleotide codes in any letter case. blast2bam converts them to upper case in place. */
  readonly bases: Uint8Array;
  /** ASCII qualities (Phred + 33), one per base. */
  readonly qualities?: Uint8Array;
  /** Whether it is mate 1 or mate 2, if the format says so. Its mate must be the adjacent read. */
  readonly mate?: 1 | 2;
  /** Its SAM tags as tab-separated text. Tags that describe an earlier alignment are dropped. */
  readonly tags?: string;
  /** The rest of its header, if the reader was asked to keep comments. */
  readonly comment?: string;
  /** Whether it has failed the platform's quality checks: flag 0x200. */
  readonly failsQc?: boolean;
}

/** One read, or two mates, with bases in upper case and U as T. */
export interface Template {
  /** The QNAME that its reads share. */
  readonly name: string;
  readonly reads: readonly Read[];
  /** Whether a read contained `X` or `.`. They become N here, but BLAST deletes them. */
  readonly hasStrayLetters: boolean;
}
