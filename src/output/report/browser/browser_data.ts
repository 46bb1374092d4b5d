/**
 * Builds the files that are embedded in the HTML report for its genome browser, igv.js. They hold
 * only the reference sequences that have alignments. A record's `hit` is its alignment, which an
 * unmapped record lacks.
 */

import { ByteWriter } from "../../../io/byte_writer.ts";
import { packRecord, unpackRecord } from "../../../io/hit_packing.ts";
import { Unpacker } from "../../../io/packing.ts";
import { encodeText } from "../../../model/util/ascii.ts";
import { N } from "../../../model/sequence/nucleotides.ts";
import type { Feature, FeaturePart } from "../../../model/reference.ts";
import { NO_REFERENCE, type SamRecord } from "../../../model/sam/sam_record.ts";
import { bamContainer } from "../../bam/bam_container.ts";
import { writeFasta } from "../../fasta.ts";
import type { HeaderSequences } from "../../header.ts";
import { RecordBuffer, RecordWriter } from "../../record_writer.ts";
import type { AnnotatedSequences } from "../differences/gene_effects.ts";
import { shownFeatures } from "../plots/gene_track.ts";
import { reconstructReference } from "./reconstruct_reference.ts";

/** These limits keep the page to about 20 MB, which opens quickly and can be sent by email. */
export const MAX_BROWSER_SEQUENCES = 1000;
export const MAX_BROWSER_BASES = 6_000_000;
export const MAX_BROWSER_ALIGNMENTS = 100_000;
export const MAX_BROWSER_READ_BASES = 15_000_000;

/** The header's sequences, and their bases where those are known. */
export interface ReportSequences extends HeaderSequences, AnnotatedSequences {
  readonly descriptions: { at(index: number): string } | undefined;
}

/** The files that igv.js reads. */
export interface BrowserFiles {
  readonly fasta: Uint8Array;
  readonly fai: Uint8Array;
  readonly bam: Uint8Array;
  readonly bai: Uint8Array;
  /**
   * Whether the reference was reconstructed from the alignments, because its bases were not given.
   */
  readonly isReconstructed: boolean;
  readonly genes: readonly object[];
  basesOf(reference: number): Uint8Array;
  /** The name in these files of a sequence of the header. They lack those without alignments. */
  nameOf(reference: number): string | undefined;
}

/**
 * Replaces special characters, because igv.js inserts names into its markup unescaped, splits them
 * at colons, and fails on a leading `gi|`.
 */
function sanitizedName(name: string): string {
  return name.replace(/[^\w./#+=-]/g, "_");
}

/** Collects the records of a small run, and builds a sorted BAM and a FASTA of their references. */
export class BrowserData {
  /**
   * Encoding waits until the end, since without a reference file the lengths are not known before.
   */
  readonly #records = new ByteWriter();
  /**
   * Maps the header's index of each sequence with alignments to its index in the embedded files.
   */
  readonly #indexOf = new Map<number, number>();
  #alignments = 0;
  #readBases = 0;

  /**
   * Adds a mapped record. Returns false if a limit is now exceeded. The report then omits the
   * browser. A record without SEQ counts one read base for each CIGAR operation.
   */
  add(record: SamRecord): boolean {
    const embeddedIndex = (reference: number): number => {
      if (reference === NO_REFERENCE) return reference;
      if (!this.#indexOf.has(reference)) this.#indexOf.set(reference, this.#indexOf.size);
      return this.#indexOf.get(reference)!;
    };
    packRecord(this.#records, {
      ...record,
      name: sanitizedName(record.name),
      reference: embeddedIndex(record.reference),
      mateReference: embeddedIndex(record.mateReference),
      otherParts: undefined,
    });
    this.#readBases += record.bases.length || record.cigar.length;
    return ++this.#alignments <= MAX_BROWSER_ALIGNMENTS &&
      this.#readBases <= MAX_BROWSER_READ_BASES &&
      this.#indexOf.size <= MAX_BROWSER_SEQUENCES;
  }

  /**
   * Builds the files, unless the sequences exceed `MAX_BROWSER_BASES`. If the reference's bases are
   * unknown, they are reconstructed from the alignments, with N elsewhere.
   */
  async finish(all: ReportSequences): Promise<BrowserFiles | undefined> {
    const references = [...this.#indexOf.keys()];
    const sequences = embeddedSequences(references, all);
    const { names, lengths, offsets } = sequences;
    if (offsets.at(-1)! + lengths.at(-1)! > MAX_BROWSER_BASES) return;
    const known = references.map((reference, i) => all.bases(reference, 1, lengths[i]));
    const bases = known.map((letters, i) => letters ?? new Uint8Array(lengths[i]).fill(N));
    const isReconstructed = known[0] === undefined;

    const bam = new ByteWriter();
    const sink = (bytes: Uint8Array): Promise<void> =>
      Promise.resolve(bam.reserve(bytes.length).copy(bytes));
    const header = { sequences, readGroup: undefined, commandLine: undefined };
    const container = bamContainer(header, sink, { makesIndex: true });
    const encoded = new RecordBuffer(container.encoder, sequences);
    const writer = new RecordWriter(container, sequences, {
      sortMemory: 4 * MAX_BROWSER_READ_BASES,
    });
    for (const packed = new Unpacker(this.#records.written(), false); !packed.isAtEnd;) {
      const record = unpackRecord(packed);
      encoded.add(record);
      const hasBases = record.hit!.md && record.bases.length > 0;
      if (isReconstructed && hasBases) reconstructReference(bases[record.reference], record);
    }
    await writer.add(encoded.take());
    const index = await writer.finish();
    return {
      ...indexedFasta(names, bases),
      bam: bam.written(),
      bai: index!.bytes,
      isReconstructed,
      genes: references.flatMap((reference, i) =>
        shownFeatures(all.features.get(reference) ?? []).flatMap((feature) =>
          igvFeatures(feature, names[i])
        )
      ),
      basesOf: (reference) => bases[this.#indexOf.get(reference)!],
      nameOf: (reference) => names[this.#indexOf.get(reference)!],
    };
  }
}

/**
 * Converts a feature for igv.js, which needs exons in order on one strand. The feature is therefore
 * split where it changes strand or crosses the origin of a circle.
 */
function igvFeatures({ type, name, parts }: Feature, chr: string): object[] {
  const runs: FeaturePart[][] = [];
  parts.forEach((part, i) => {
    const follows = part.reverse === parts[i - 1]?.reverse &&
      part.start < parts[i - 1].start === part.reverse;
    if (follows) runs.at(-1)!.push(part);
    else runs.push([part]);
  });
  return runs.map((run) => {
    const exons = run.map(({ start, end }) => ({ start: start - 1, end })).sort((a, b) =>
      a.start - b.start
    );
    return {
      chr,
      start: exons[0].start,
      end: exons.at(-1)!.end,
      exons,
      strand: run[0].reverse ? "-" : "+",
      name: name.replace(/[<>&"]/g, "_"),
      color: type === "CDS" ? "rgb(47, 111, 159)" : "rgb(130, 140, 150)",
    };
  });
}

/** The header of the embedded BAM: the given sequences, with sanitized and unique names. */
function embeddedSequences(references: readonly number[], all: HeaderSequences): HeaderSequences {
  const names: string[] = [];
  for (const reference of references) {
    let name = sanitizedName(all.names[reference]);
    // To igv.js, "all" means the whole genome.
    while (names.includes(name) || name.toLowerCase() === "all") name += "_";
    names.push(name);
  }
  const lengths = references.map((reference) => all.lengths[reference]);
  let total = 0;
  return {
    names,
    lengths,
    offsets: lengths.map((length) => (total += length) - length),
    circles: new Set(),
    growsWithHits: false,
  };
}

/**
 * The reference for igv.js: FASTA with one line per sequence, and its `.fai` index (name, length,
 * offset, bases per line and bytes per line).
 */
function indexedFasta(
  names: readonly string[],
  bases: readonly Uint8Array[],
): Pick<BrowserFiles, "fasta" | "fai"> {
  const fasta = new ByteWriter();
  const lines = names.map((name, i) => {
    const { length } = bases[i];
    writeFasta(fasta, name, bases[i]);
    return [name, length, fasta.length - length - 1, length, `${length + 1}\n`].join("\t");
  });
  return { fasta: fasta.written(), fai: encodeText(lines.join("")) };
}
