import { ByteWriter } from "../../io/byte_writer.ts";
import { encodeText } from "../../model/ascii.ts";
import { N } from "../../model/nucleotides.ts";
import { NO_REFERENCE, type SamRecord } from "../../model/sam_record.ts";
import { bamContainer } from "../bam/bam_container.ts";
import { writeFasta } from "../fasta.ts";
import type { HeaderSequences } from "../header.ts";
import { RecordWriter } from "../record_writer.ts";
import { paintReference } from "./paint_reference.ts";

/** These keep the page to some 20 MB, which a browser opens at once and mail still takes. */
export const MAX_BROWSER_SEQUENCES = 1000;
export const MAX_BROWSER_BASES = 6_000_000;
export const MAX_BROWSER_ALIGNMENTS = 100_000;
export const MAX_BROWSER_READ_BASES = 15_000_000;

/** The header's sequences, and their bases where those are known. */
export interface ReportSequences extends HeaderSequences {
  bases(index: number, start: number, end: number): Uint8Array | undefined;
}

/** The files that igv.js reads. */
export interface BrowserFiles {
  readonly fasta: Uint8Array;
  readonly fai: Uint8Array;
  readonly bam: Uint8Array;
  readonly bai: Uint8Array;
  /** Whether the reference was pieced together from the alignments. */
  readonly isPainted: boolean;
  /** A sequence of the header, as these files name it. */
  nameOf(reference: number): string;
}

/** igv.js puts names into its markup, splits them at colons, and fails on a leading `gi|`. */
function harmless(name: string): string {
  return name.replace(/[^\w./#+=-]/g, "_");
}

/** Builds a small sorted BAM and a FASTA of the sequences that are hit. */
export class BrowserData {
  readonly #sequences = {
    names: [] as string[],
    lengths: [] as number[],
    offsets: [] as number[],
    growsWithHits: true,
  };
  readonly #indexOf = new Map<number, number>();
  readonly #bases: { letters: Uint8Array; isPainted: boolean }[] = [];
  readonly #bam = new ByteWriter();
  readonly #writer: RecordWriter;
  #totalLength = 0;
  #alignments = 0;
  #readBases = 0;

  constructor() {
    const header = { sequences: this.#sequences, readGroup: undefined, commandLine: undefined };
    const sink = (bytes: Uint8Array): Promise<void> => {
      return Promise.resolve(this.#bam.reserve(bytes.length).copy(bytes));
    };
    const container = bamContainer(header, sink, { makesIndex: true });
    this.#writer = new RecordWriter(container, this.#sequences, {
      sortMemory: 4 * MAX_BROWSER_READ_BASES,
    });
  }

  /** Takes a mapped record with bases. Returns false once past a limit. */
  add(record: SamRecord, sequences: ReportSequences): boolean {
    this.#readBases += record.bases.length;
    if (++this.#alignments > MAX_BROWSER_ALIGNMENTS || this.#readBases > MAX_BROWSER_READ_BASES) {
      return false;
    }
    const reference = this.#place(record.reference, sequences);
    const mateReference = this.#place(record.mateReference, sequences);
    if (reference === undefined || mateReference === undefined) return false;
    const { letters, isPainted } = this.#bases[reference];
    if (isPainted) paintReference(letters, record);
    this.#writer.add({
      ...record,
      name: harmless(record.name),
      reference,
      mateReference,
      otherParts: undefined,
    });
    return true;
  }

  async finish(): Promise<BrowserFiles> {
    const { names, lengths } = this.#sequences;
    const index = await this.#writer.finish();
    const fasta = new ByteWriter();
    const fai = names.map((name, i) => {
      writeFasta(fasta, name, this.#bases[i].letters);
      return `${
        [name, lengths[i], fasta.length - lengths[i] - 1, lengths[i], lengths[i] + 1].join("\t")
      }\n`;
    });
    return {
      fasta: fasta.written(),
      fai: encodeText(fai.join("")),
      bam: this.#bam.written(),
      bai: index!.bytes,
      isPainted: this.#bases.some(({ isPainted }) => isPainted),
      nameOf: (reference) => names[this.#indexOf.get(reference) ?? 0],
    };
  }

  /** The index here of a sequence of the header, or nothing if there is no room for it. */
  #place(reference: number, sequences: ReportSequences): number | undefined {
    const known = reference === NO_REFERENCE ? reference : this.#indexOf.get(reference);
    if (known !== undefined) return known;
    const { names, lengths, offsets } = this.#sequences;
    const length = sequences.lengths[reference];
    if (names.length === MAX_BROWSER_SEQUENCES || this.#totalLength + length > MAX_BROWSER_BASES) {
      return;
    }
    let name = harmless(sequences.names[reference]);
    // To igv.js, "all" means the whole genome.
    while (names.includes(name) || name.toLowerCase() === "all") name += "_";
    const letters = sequences.bases(reference, 1, length);
    this.#bases.push({ letters: letters ?? new Uint8Array(length).fill(N), isPainted: !letters });
    this.#indexOf.set(reference, names.length);
    offsets.push(this.#totalLength);
    lengths.push(length);
    this.#totalLength += length;
    return names.push(name) - 1;
  }
}
