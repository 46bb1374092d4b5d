import { decodeText } from "../model/ascii.ts";
import { InputError, quote } from "../model/errors.ts";
import { chunksOf, chunkSource, peek, type Source } from "./source.ts";
import { zipMembers } from "./zip_members.ts";

/** Enough of a member to tell what it is. */
const HEAD_BYTES = 2048;
/** Folders, and what archivers and download services add. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\.DS_Store$|\._|README\.md$|md5sum\.txt$)/;
const DATASETS_FILE = /(^|\/)ncbi_dataset\//;
/** Not `cds_from_genomic.fna`, `rna.fna` and the like. */
const DATASETS_GENOME = /((?<!_from_)genomic|\/gene)\.fna$/;
const SPREADSHEET_PART = /^(\[Content_Types\]\.xml$|mimetype$|xl\/|_rels\/|docProps\/)/;
/** The web page's archive has a file for each query, and one that only lists those. */
const INDEX = /<xi:include|"BlastJSON"/;
const REPORT = /<BlastOutput2?[\s>]|"BlastOutput2"/;

/** The one file of a ZIP archive, its genome if it is of NCBI Datasets, or all of its reports one after the other. */
export function unzip(source: Source): Source {
  return chunkSource(source.name, content(source), () => source.close());
}

async function* content(source: Source): AsyncGenerator<Uint8Array> {
  let first: { name: string; isReport: boolean } | undefined;
  let isOfDatasets = false;
  for await (const { name, chunks } of zipMembers(source)) {
    if (SPREADSHEET_PART.test(name)) {
      throw new InputError("this is a spreadsheet; save it as text or CSV first");
    }
    isOfDatasets ||= DATASETS_FILE.test(name);
    const [head, member] = await peek(chunkSource(name, chunks), HEAD_BYTES);
    const text = decodeText(head);
    const isWanted = DATASETS_FILE.test(name)
      ? DATASETS_GENOME.test(name)
      : !CLUTTER.test(name) && !INDEX.test(text);
    if (isWanted) {
      const isReport = REPORT.test(text);
      if (first && !(first.isReport && isReport)) {
        throw new InputError(
          `the ZIP archive holds ${quote(first.name)} and ${quote(name)}; unpack it, and give one`,
        );
      }
      first ??= { name, isReport };
    }
    for await (const chunk of chunksOf(member)) if (isWanted) yield chunk;
  }
  if (first) return;
  throw new InputError(
    isOfDatasets
      ? "this archive of NCBI Datasets holds no genome as FASTA; download it with --include genome"
      : "the ZIP archive holds no file to read",
  );
}
