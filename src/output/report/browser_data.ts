import { ByteWriter } from "../../io/byte_writer.ts";
import { packRecord, unpackRecord } from "../../io/hit_packing.ts";
import { Unpacker } from "../../io/packing.ts";
import { encodeText } from "../../model/ascii.ts";
import { N } from "../../model/nucleotides.ts";
import type { Feature, FeaturePart } from "../../model/reference.ts";
import { NO_REFERENCE, type SamRecord } from "../../model/sam_record.ts";
import { bamContainer } from "../bam/bam_container.ts";
import { writeFasta } from "../fasta.ts";
import type { HeaderSequences } from "../header.ts";
import { RecordBuffer, RecordWriter } from "../record_writer.ts";
import type { AnnotatedSequences } from "./gene_effects.ts";
import { shownFeatures } from "./gene_track.ts";
import { paintReference } from "./paint_reference.ts";

/** These keep the page to some 20 MB, which a browser opens at once and mail still takes. */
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
  /** Whether the reference was pieced together from the alignments. */
  readonly isPainted: boolean;
  readonly genes: readonly object[];
  basesOf(reference: number): Uint8Array;
  /** A sequence of the header, as these files name it. */
  nameOf(reference: number): string;
}

/** igv.js puts names into its markup, splits them at colons, and fails on a leading `gi|`. */
function harmless(name: string): string {
  return name.replace(/[^\w./#+=-]/g, "_");
}

/** Holds the records of a small run, and makes of them a sorted BAM and a FASTA of what they hit. */
export class BrowserData {
  /** They wait for the end, since without a reference the lengths of the sequences do. */
  readonly #records = new ByteWriter();
  /** For each sequence of the header that is hit, its index here. */
  readonly #indexOf = new Map<number, number>();
  #alignments = 0;
  #readBases = 0;

  /** Takes a mapped record. Returns false once past a limit. */
  add(record: SamRecord): boolean {
    const own = (reference: number): number => {
      if (reference === NO_REFERENCE) return reference;
      if (!this.#indexOf.has(reference)) this.#indexOf.set(reference, this.#indexOf.size);
      return this.#indexOf.get(reference)!;
    };
    packRecord(this.#records, {
      ...record,
      name: harmless(record.name),
      reference: own(record.reference),
      mateReference: own(record.mateReference),
      otherParts: undefined,
    });
    this.#readBases += record.bases.length || record.cigar.length;
    return ++this.#alignments <= MAX_BROWSER_ALIGNMENTS &&
      this.#readBases <= MAX_BROWSER_READ_BASES &&
      this.#indexOf.size <= MAX_BROWSER_SEQUENCES;
  }

  /** The files, or nothing if the sequences are too long. */
  async finish(all: ReportSequences): Promise<BrowserFiles | undefined> {
    const references = [...this.#indexOf.keys()];
    const sequences = ownSequences(references, all);
    const { names, lengths, offsets } = sequences;
    if (offsets.at(-1)! + lengths.at(-1)! > MAX_BROWSER_BASES) return;
    const known = references.map((reference, i) => all.bases(reference, 1, lengths[i]));
    const bases = known.map((letters, i) => letters ?? new Uint8Array(lengths[i]).fill(N));
    const isPainted = known[0] === undefined;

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
      if (isPainted && hasBases) paintReference(bases[record.reference], record);
    }
    await writer.add(encoded.take());
    const index = await writer.finish();
    return {
      ...indexedFasta(names, bases),
      bam: bam.written(),
      bai: index!.bytes,
      isPainted,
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

/** One for each run of parts that follow each other on one strand, so that none crosses an origin. */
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

function ownSequences(references: readonly number[], all: HeaderSequences): HeaderSequences {
  const names: string[] = [];
  for (const reference of references) {
    let name = harmless(all.names[reference]);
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
