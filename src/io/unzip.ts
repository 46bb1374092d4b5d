import { decodeText } from "../model/ascii.ts";
import { InputError, quote } from "../model/errors.ts";
import { ByteWriter } from "./byte_writer.ts";
import { chunkSource, type Source } from "./source.ts";
import { zipMembers } from "./zip_members.ts";

/** Enough of a member to tell what it is. */
const HEAD_BYTES = 2048;
/** Folders, and what archivers add. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\.DS_Store$|\._)/;
const SPREADSHEET_PART = /^(\[Content_Types\]\.xml$|mimetype$|xl\/|_rels\/|docProps\/)/;
/** The web page's archive has a file for each query, and one that only lists those. */
const INDEX = /<xi:include|"BlastJSON"/;
const REPORT = /<BlastOutput2?[\s>]|"BlastOutput2"/;

/** The one file of a ZIP archive, or all of its reports one after the other. */
export function unzip(source: Source): Source {
  return chunkSource(source.name, content(source), () => source.close());
}

async function* content(source: Source): AsyncGenerator<Uint8Array> {
  const head = new ByteWriter();
  let first: { name: string; isReport: boolean } | undefined;
  let isWanted: boolean | undefined;

  function wants(name: string, text: string): boolean {
    if (SPREADSHEET_PART.test(name)) {
      throw new InputError("this is a spreadsheet; save it as text or CSV first");
    }
    if (CLUTTER.test(name) || INDEX.test(text)) return false;
    const isReport = REPORT.test(text);
    if (first && !(first.isReport && isReport)) {
      throw new InputError(
        `the ZIP archive holds ${quote(first.name)} and ${quote(name)}; unpack it, and give one`,
      );
    }
    first ??= { name, isReport };
    return true;
  }

  for await (const { name, bytes, isLast } of zipMembers(source)) {
    if (isWanted === undefined) {
      head.reserve(bytes.length).copy(bytes);
      if (head.length < HEAD_BYTES && !isLast) continue;
      const start = head.take();
      isWanted = wants(name, decodeText(start.subarray(0, HEAD_BYTES)));
      if (isWanted) yield start;
    } else if (isWanted) yield bytes;
    if (isLast) isWanted = undefined;
  }
  if (first === undefined) throw new InputError("the ZIP archive holds no file to read");
}
