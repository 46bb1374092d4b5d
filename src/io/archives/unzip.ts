/**
 * Picks the content to read from a ZIP archive.
 *
 * `openInput` calls it for any input that is a ZIP file, so that downloads from NCBI can be used as
 * they are. A member is one file of the archive. A `Source` is a named stream of input bytes.
 */

import { decodeText } from "../../model/util/ascii.ts";
import { InputError, quote } from "../../model/errors.ts";
import { DatasetsPackage, isInDatasetsPackage } from "./datasets_package.ts";
import { chunksOf, chunkSource, peek, type Source } from "../source.ts";
import { zipMembers } from "./zip_members.ts";

/** Enough of a member to recognize its format. */
const HEAD_BYTES = 2048;
/** Folders, and the extra files that archivers and download services add. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\.DS_Store$|\._|README\.md$|md5sum\.txt$)/;
const SPREADSHEET_PART = /^(\[Content_Types\]\.xml$|mimetype$|xl\/|_rels\/|docProps\/)/;
/** A download from the BLAST web page has one report per query, and an index that lists them. */
const INDEX = /<xi:include|"BlastJSON"/;
const REPORT = /<BlastOutput2?[\s>]|"BlastOutput2"/;

/**
 * The content of a ZIP archive as one stream: its only file, all of its BLAST reports concatenated,
 * or the genome of an NCBI Datasets package.
 */
export function unzip(source: Source, warn: (message: string) => void): Source {
  return chunkSource(source.name, content(source, warn), () => source.close());
}

/** Yields the wanted members in turn. Throws if two of them cannot be parts of one input. */
async function* content(
  source: Source,
  warn: (message: string) => void,
): AsyncGenerator<Uint8Array> {
  let first: { name: string; isReport: boolean } | undefined;
  let datasets: DatasetsPackage | undefined;
  for await (const { name, chunks } of zipMembers(source)) {
    if (SPREADSHEET_PART.test(name)) {
      throw new InputError("this is a spreadsheet; save it as text or CSV first");
    }
    const [head, member] = await peek(chunkSource(name, chunks), HEAD_BYTES);
    const text = decodeText(head);
    if (!CLUTTER.test(name) && !INDEX.test(text)) {
      const isReport = REPORT.test(text);
      const isPackaged = isInDatasetsPackage(name);
      if (first && !(first.isReport && isReport) && !(datasets && isPackaged)) {
        throw new InputError(
          `the ZIP archive holds several files (${quote(first.name)} and ${quote(name)}); ` +
            "unpack it and use one of them",
        );
      }
      first ??= { name, isReport };
      yield* isPackaged ? (datasets ??= new DatasetsPackage()).add(member) : chunksOf(member);
    }
    // The next member can be found only by reading to the end of this one.
    for await (const _ of chunks);
  }
  if (first === undefined) throw new InputError("the ZIP archive holds no file to read");
  if (datasets) yield* datasets.finish(warn);
}
