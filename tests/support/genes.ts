/** Annotated references, and the effects of changes on them. */

import { emblReader } from "../../plugins/embl/mod.ts";
import { genbankReader } from "../../plugins/genbank/mod.ts";
import { gff3Reader } from "../../plugins/gff3/mod.ts";
import { ReferenceTable } from "../../src/engine/reference/reference_table.ts";
import { annotateChanges } from "../../src/genes/annotate.ts";
import { chunkSource } from "../../src/io/source.ts";
import { codingSequence } from "./proteins.ts";
import { chunked } from "./sam.ts";

const featureLines = (prefix, entries) =>
  entries.flatMap(([key, ...lines]) =>
    lines.map((line, i) => `${prefix}${(i ? "" : key).padEnd(16)}${line}\n`)
  ).join("");

/** An entry is a key, a location and qualifiers. */
export const genbank = (bases, entries, shape = "linear") =>
  `LOCUS       v ${bases.length} bp DNA ${shape}\nFEATURES             Location/Qualifiers\n` +
  `${featureLines("     ", entries)}ORIGIN\n     ${bases}\n//\n`;

export const embl = (bases, entries, shape = "linear") =>
  `ID   v; ${shape};\nFH   Key\n${
    featureLines("FT   ", entries)
  }SQ   Sequence\n     ${bases}\n//\n`;

/** A row is a type, a start, an end, a strand, a phase and attributes. */
export const gff3 = (bases, rows) =>
  `##gff-version 3\n${
    rows.map(([type, start, end, ...rest]) => ["v", ".", type, start, end, ".", ...rest].join("\t"))
      .join("\n")
  }\n##FASTA\n>v\n${bases}\n`;

/** Reads a file of one sequence. `annotate` takes changes and unknown ranges. */
export async function readAnnotated(text) {
  const reader = [genbankReader, emblReader, gff3Reader].find((one) => one.detect(text));
  let bases = "";
  const onBases = (bytes, start, end) =>
    bases += new TextDecoder().decode(bytes.slice(start, end)).replace(/\s/g, "");
  const [[sequence]] = await Array.fromAsync(
    reader.read(chunkSource("text", chunked(text)), { keepsFeatures: true, onBases }),
  );
  const table = new ReferenceTable();
  table.add(sequence);
  const reference = {
    bases: (start, end) => bases.slice(start - 1, end),
    length: bases.length,
    isCircular: table.circles.has(0),
    features: table.features.get(0) ?? [],
  };
  return {
    features: reference.features,
    warning: table.unusableFeatures.warning,
    annotate: (changes, unknown = []) => annotateChanges(reference, changes, unknown),
    /** The change of `length` bases from a position, or an insertion after it for a length of 0. */
    change: (position, to, length = to.length) => ({
      position,
      from: bases.substr(position - 1, length),
      to,
    }),
  };
}

/** ATG, sense codons and TAA, `count` in all. `fixed` gives codons by their number. */
export function openReadingFrame(random, count, fixed = {}) {
  const codons = { 1: "ATG", [count]: "TAA", ...fixed };
  // Without these, the codons mean the same under tables 1, 2 and 11.
  const sense = () => codingSequence(random, 1).replace(/AG[AG]|ATA/, "GCC");
  return Array.from({ length: count }, (_, i) => codons[i + 1] ?? sense()).join("");
}

/** For each change, its effects as text. */
export const spelled = ({ changes }) =>
  changes.map(({ effects }) =>
    effects.map(({ gene, protein, kind, residues }) =>
      [gene, protein && `(${protein})`, kind, residues].filter(Boolean).join(" ")
    ).join("; ")
  );
