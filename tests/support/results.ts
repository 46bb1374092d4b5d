/** Search results made up for a test. An HSP here has its coordinates as blastn writes them. */

import { fasta, fastq, reverseComplement } from "./random.ts";
import { convertText } from "./sam.ts";

export const COLUMNS = "6 qseqid sseqid qstart qend sstart send evalue bitscore score qseq sseq";

const basesIn = (row) => row.replaceAll("-", "").length;

/** An HSP with its leftmost subject base at `pos`. The rows run in the query's direction. */
export function hsp(
  { subject = "chr", pos, from = 1, qseq, sseq = qseq, reverse = false, ...scores },
) {
  const ends = [pos, pos + basesIn(sseq) - 1];
  const [sstart, send] = reverse ? ends.reverse() : ends;
  const { evalue = 1e-10, bits = 50, score = 27 } = scores;
  return {
    subject,
    qstart: from,
    qend: from + basesIn(qseq) - 1,
    sstart,
    send,
    evalue,
    bits,
    score,
    qseq,
    sseq,
  };
}

/** `queries` are objects of name, length and hsps. */
export function table(queries) {
  return queries.flatMap(({ name, hsps }) =>
    hsps.map((h) =>
      [
        name,
        h.subject,
        h.qstart,
        h.qend,
        h.sstart,
        h.send,
        h.evalue,
        h.bits,
        h.score,
        h.qseq,
        h.sseq,
      ].join("\t") + "\n"
    )
  ).join("");
}

/** BLAST XML. `gap` gives the text between elements, and `wrap` may dress up a value. */
export function xml(
  queries,
  lengths,
  { gap = () => "\n", wrap = (text) => text, program = "blastn" } = {},
) {
  const escape = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const element = (name, content) => `${gap()}<${name}>${content}${gap()}</${name}>`;
  const leaves = (prefix, values) =>
    Object.entries(values).map(([key, value]) =>
      `${gap()}<${prefix}_${key}>${wrap(escape(value), value)}</${prefix}_${key}>`
    ).join("");
  const hspXml = (h) =>
    element(
      "Hsp",
      leaves("Hsp", {
        "bit-score": h.bits,
        "score": h.score,
        "evalue": h.evalue,
        "query-from": h.qstart,
        "query-to": h.qend,
        "hit-from": h.sstart,
        "hit-to": h.send,
        "qseq": h.qseq,
        "hseq": h.sseq,
        "midline": "|".repeat(h.qseq.length),
      }),
    );
  const hitXml = ([subject, hsps]) =>
    element(
      "Hit",
      leaves("Hit", { id: "gnl|BL_ORD_ID|0", def: `${subject} a title`, len: lengths[subject] }) +
        element("Hit_hsps", hsps.map(hspXml).join("")),
    );
  const iterations = queries.map(({ name, length, hsps }, index) =>
    element(
      "Iteration",
      leaves("Iteration", {
        "query-ID": `Query_${index + 1}`,
        "query-def": name,
        "query-len": length,
      }) +
        element("Iteration_hits", [...Map.groupBy(hsps, (h) => h.subject)].map(hitXml).join("")),
    )
  );
  const body = leaves("BlastOutput", { program }) +
    element("BlastOutput_iterations", iterations.join(""));
  return `<?xml version="1.0"?>\n<BlastOutput>${body}</BlastOutput>\n`;
}

export function dictionary(lengths) {
  return Object.entries(lengths).map(([name, length]) => `@SQ\tSN:${name}\tLN:${length}\n`).join(
    "",
  );
}

/** Converts one template. Each mate is its bases and its HSPs. */
export function convertTemplate(
  mates,
  options = {},
  reference = dictionary({ chr: 1e7, other: 1e7 }),
) {
  const queries = mates.map(([, hsps], mate) => ({
    name: mates.length === 2 ? `r/${mate + 1}` : "r",
    hsps,
  }));
  return convertText({
    blast: table(queries),
    reference: typeof reference === "string" ? reference : fasta(reference),
    reads: mates.map(([bases]) => fastq([["r", bases]])),
  }, { columns: COLUMNS, ...options });
}

/** A read with clipped ends, ambiguous bases and gaps, and its true HSP on `contig`. */
export function randomAlignment(random, contig) {
  const pos = random.integer(1, contig.length - 80);
  const reverse = random.next() < 0.5;
  const piece = contig.slice(pos - 1, pos + random.integer(25, 70));
  let [qseq, sseq] = ["", ""];
  [...reverse ? reverseComplement(piece) : piece].forEach((base, i) => {
    const draw = i === 0 || i === piece.length - 1 ? 1 : random.next();
    if (draw < 0.05) [qseq, sseq] = [qseq + random.bases(1), `${sseq}-`];
    qseq += draw > 0.02 && draw < 0.1 ? "-" : draw < 0.2 ? random.bases(1, "ACGTNR") : base;
    sseq += base;
  });
  const [left, right] = [0, 1].map(() => random.bases(random.integer(0, 5)));
  return {
    bases: left + qseq.replaceAll("-", "") + right,
    hsp: hsp({ pos, from: left.length + 1, qseq, sseq, reverse }),
  };
}
