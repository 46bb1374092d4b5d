import { ByteWindow } from "../../src/io/byte_window.ts";
import { quote } from "../../src/model/errors.ts";
import type { QueryHits } from "../../src/model/hsp.ts";
import type { ByteInput, HitsReader, HitsReaderOptions } from "../../src/model/reader.ts";
import { Loops } from "../simd/loops.ts";
import { QueryBuilder } from "./query_builder.ts";
import { XmlScanner } from "./scanner.ts";
import { loadGeneralParser } from "./text.ts";

export const xmlReader: HitsReader = {
  kind: "hits",
  name: "xml",
  description: "BLAST XML (-outfmt 5), also of old blastall and megablast",
  detect: (head) => /^\s*</.test(head) && /<(!DOCTYPE )?BlastOutput[\s>]/.test(head),
  read: readXml,
};

export const xml2Reader: HitsReader = {
  kind: "hits",
  name: "xml2",
  description: "BLAST XML2 (-outfmt 16, or the per-query files of 14)",
  detect: (head) => /^\s*</.test(head) && /<BlastOutput2[\s>]/.test(head),
  read: readXml,
};

/** Streams BLAST XML or XML2. The general XML parser is loaded only if an element needs it. */
async function* readXml(input: ByteInput, options: HitsReaderOptions): AsyncGenerator<QueryHits[]> {
  const builder = new QueryBuilder(options);
  const loops = new Loops();
  const scanner = new XmlScanner(builder, loops);
  const window = new ByteWindow(input, () => {
    const { lastComplete } = builder;
    return `an element ${lastComplete ? `after query ${quote(lastComplete)}` : "at the start"}`;
  }, loops.growInput);
  while (await window.refill()) {
    while (!scanner.scan(window)) scanner.generalParser = await loadGeneralParser();
    if (window.isLast) scanner.finish(window);
    const queries = builder.take();
    if (queries.length > 0) yield queries;
  }
}
