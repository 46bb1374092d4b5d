/** Running `map` on made-up sequences. */

import { Folder } from "./programs.ts";
import { fasta, fastqOfMate } from "./random.ts";
import { parseSam } from "./sam.ts";

/** Each template is the bases of a read, or those of two mates. They are named r0, r1 and so on. */
export function mapFiles(reference, templates) {
  const pairs = templates.map((mates, i) => ({ name: `r${i}`, mates: [mates].flat() }));
  const reads = pairs[0].mates.map((_, mate) => [`r${mate + 1}.fq`, fastqOfMate(pairs, mate)]);
  return { "ref.fa": fasta(reference), ...Object.fromEntries(reads) };
}

export async function mapped(reference, templates, options = "") {
  using folder = new Folder(mapFiles(reference, templates));
  const sam = await folder.shell(`blast2bam map ${options} ref.fa r?.fq 2>said`);
  return { ...parseSam(sam), said: folder.read("said") };
}
