/**
 * Finds the genome and its annotation in an NCBI Datasets package: a ZIP archive whose
 * `ncbi_dataset/data/` holds the files of a virus or a gene, or one folder for each assembly.
 *
 * `unzip.ts` passes each file of such an archive to `add` and then calls `finish`, so that a
 * download can be given as the reference without being unpacked.
 */

import { encodeText } from "../../model/util/ascii.ts";
import { InputError, quote } from "../../model/errors.ts";
import { chunksOf, peek, type Source } from "../source.ts";

/** The files that make up a reference. `cds_from_genomic.fna`, `rna.fna` and the like do not. */
const FILE_KINDS = {
  fasta: /((?<!_from_)genomic|\/gene)\.fna$/,
  genbank: /genomic\.gbff$/,
  gff: /genomic\.gff$/,
  gtf: /genomic\.gtf$/,
};
type FileKind = keyof typeof FILE_KINDS;

/** GenBank's copy of an assembly (GCA) and RefSeq's (GCF) have the same number. */
const ASSEMBLY_FOLDER = /\/(GC[AF]_(\d+)[^/]*)\//;

/**
 * The archive is read as a stream, so choosing between its files means holding them in memory. This
 * is enough for any bacterial or yeast genome in GenBank format.
 */
const MAX_HELD_BYTES = 64 * 1024 * 1024;

interface GenomeFile {
  readonly name: string;
  readonly kind: FileKind;
  /** The assembly accession, or empty in a virus or gene package. */
  readonly accession: string;
  /** The content, unless the file is too large to hold. */
  readonly bytes?: Uint8Array;
}

/** Whether the path of a ZIP member shows that the archive is an NCBI Datasets package. */
export function isInDatasetsPackage(name: string): boolean {
  return /(^|\/)ncbi_dataset\//.test(name);
}

/** Turns the files of a package into one reference file: GenBank, GFF3 with `##FASTA`, or FASTA. */
export class DatasetsPackage {
  readonly #names: string[] = [];
  readonly #files: GenomeFile[] = [];
  #assemblyNumber: string | undefined;
  /** The file that was passed on as it was read, because it was too large to hold. */
  #streamed: GenomeFile | undefined;

  /**
   * Takes the next file of the archive. Only a genome that is too large to hold is yielded here.
   * Throws if the file belongs to a second genome: it has another assembly number, or repeats a
   * kind of file for one accession.
   */
  async *add(file: Source): AsyncGenerator<Uint8Array> {
    const { name } = file;
    this.#names.push(name);
    const kind = (Object.keys(FILE_KINDS) as FileKind[]).find((key) => FILE_KINDS[key].test(name));
    if (kind === undefined) return;
    const [, accession = "", number] = ASSEMBLY_FOLDER.exec(name) ?? [];
    const rival = this.#files.find((other) =>
      number !== this.#assemblyNumber || other.kind === kind && other.accession === accession
    );
    if (rival) {
      throw new InputError(
        `this NCBI Datasets package holds several genomes (${quote(rival.name)} and ` +
          `${quote(name)}); unpack it and use one, or concatenate those that you need`,
      );
    }
    this.#assemblyNumber = number;
    const [bytes, whole] = await peek(file, MAX_HELD_BYTES);
    if (bytes.length < MAX_HELD_BYTES) {
      return void this.#files.push({ name, kind, accession, bytes });
    }
    this.#files.push({ name, kind, accession });
    if (this.#streamed || !hasSequence(kind)) return;
    this.#streamed = this.#files.at(-1);
    yield* chunksOf(whole);
  }

  /** Yields the reference unless `add` has done so, and warns about files that were left unused. */
  *finish(warn: (message: string) => void): Generator<Uint8Array> {
    const used = this.#streamed ? [this.#streamed] : this.#choose();
    if (used.length === 0) throw new InputError(explainMissingGenome(this.#names));
    const { accession } = used[0];
    const twin = this.#files.find((file) => file.accession !== accession);
    if (twin) {
      warn(
        `the package holds one assembly as both ${accession} and ${twin.accession}; using ` +
          `${accession}`,
      );
    }
    const isAnnotation = ({ kind }: GenomeFile): boolean => kind !== "fasta";
    const annotation = this.#files.find(isAnnotation);
    if (annotation && !used.some(isAnnotation)) {
      warn(
        `the annotation in ${quote(annotation.name)} is not used; for effects on genes, unpack ` +
          "the package and use a GenBank file, or a GFF3 file with a ##FASTA section",
      );
    }
    for (const { kind, bytes } of this.#streamed ? [] : used) {
      yield bytes!;
      if (kind === "gff") yield encodeText("\n##FASTA\n");
    }
  }

  /**
   * The held files to read, in order. RefSeq is preferred, and then a form with annotation.
   * RefSeq's accession (GCF) sorts after GenBank's (GCA).
   */
  #choose(): GenomeFile[] {
    const held = this.#files.filter(({ bytes }) => bytes);
    const accession = held.filter(({ kind }) => hasSequence(kind)).map((file) => file.accession)
      .sort().at(-1);
    const [fasta, genbank, gff] = ["fasta", "genbank", "gff"].map((kind) =>
      held.filter((file) => file.kind === kind && file.accession === accession)
    );
    return genbank.length > 0 ? genbank : [...gff, ...fasta];
  }
}

/** Whether a file of this kind holds bases, and so can be the reference. GFF and GTF do not. */
function hasSequence(kind: FileKind): boolean {
  return kind === "fasta" || kind === "genbank";
}

/** Says how to get a genome, given the names of the files in a package that has none. */
function explainMissingGenome(names: readonly string[]): string {
  const find = (pattern: RegExp): string | undefined => names.find((name) => pattern.test(name));
  if (find(/\/fetch\.txt$/)) {
    return "this NCBI Datasets package is dehydrated, and holds no sequences yet; unpack it, run " +
      "datasets rehydrate --directory DIR, and use the genomic.fna file that this downloads";
  }
  const option = find(/\/(GC[AF]_|assembly_data_report|virus_dataset)/)
    ? "--include genome"
    : find(/\/rna\.fna$/)
    ? "--include gene"
    : "--include genome (for a gene, --include gene)";
  const other = find(/\.fna$/);
  return "this NCBI Datasets package holds no genomic.fna, genomic.gbff or gene.fna; download it " +
    `again with ${option}${other ? `, or unpack it and use ${quote(other)}` : ""}`;
}
