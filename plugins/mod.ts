import type { Reader } from "../src/model/reader.ts";
import { bareReader } from "./bare/mod.ts";
import { dictReader } from "./dict/mod.ts";
import { faiReader } from "./fai/mod.ts";
import { fastaReadsReader, fastaReferenceReader } from "./fasta/mod.ts";
import { fastqReader } from "./fastq/mod.ts";
import { genbankReader } from "./genbank/mod.ts";
import { jsonReader } from "./json/mod.ts";
import { pairwiseReader } from "./pairwise/mod.ts";
import { bamReader, samReader } from "./sam/mod.ts";
import { tableReader } from "./table/mod.ts";
import { xml2Reader, xmlReader } from "./xml/mod.ts";
import { emblReader } from "./embl/mod.ts";
import { gff3Reader } from "./gff3/mod.ts";

/** The built-in readers, in the order in which they are tried when a format is detected. */
export const BUILT_IN_READERS: readonly Reader[] = [
  xmlReader,
  xml2Reader,
  jsonReader,
  pairwiseReader,
  tableReader,
  samReader,
  bamReader,
  fastqReader,
  fastaReadsReader,
  bareReader,
  fastaReferenceReader,
  genbankReader,
  emblReader,
  gff3Reader,
  dictReader,
  faiReader,
];
