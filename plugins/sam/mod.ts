import { BAM_START } from "../../src/model/sam/bam.ts";
import type { ReadsReader } from "../../src/model/reader.ts";
import { readBam } from "./bam_reads.ts";
import { readSam } from "./sam_reads.ts";

const HEADER_LINE = /^\s*@((HD|SQ|RG|PG)\t[A-Za-z]\w:|CO\t)/;
const ALIGNMENT_LINE = /^\s*[^@>\s]\S*\t\d+\t\S+\t\d+\t\d+\t(\*|\d+[MIDNSHP=X])/;

export const samReader: ReadsReader = {
  kind: "reads",
  name: "sam",
  description: "SAM, aligned or unaligned: the reads of its primary records",
  detect: (head) => HEADER_LINE.test(head) || ALIGNMENT_LINE.test(head),
  read: readSam,
};

export const bamReader: ReadsReader = {
  kind: "reads",
  name: "bam",
  description: "BAM, aligned or unaligned: the reads of its primary records",
  detect: (head) => head.startsWith(BAM_START),
  read: readBam,
};
