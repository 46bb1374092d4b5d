/** Converting in memory, and reading SAM with no help from the product. */

import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { convert } from "../../mod.ts";
import { reverseComplement } from "./random.ts";

/** Text or bytes, in chunks of the given sizes, over and over. */
export async function* chunked(content, sizes = [Infinity]) {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  for (let at = 0, turn = 0; at < bytes.length;) {
    yield bytes.subarray(at, at += sizes[turn++ % sizes.length]);
  }
}

export async function convertText({ blast, reference, reads = [], genome, chunkSizes }, options) {
  const stream = (content) => content === undefined ? undefined : chunked(content, chunkSizes);
  const chunks = [];
  const summary = await convert(
    {
      blast: stream(blast),
      reference: stream(reference),
      reads: reads.map(stream),
      genome: stream(genome),
    },
    new WritableStream({ write: (chunk) => void chunks.push(chunk) }),
    options,
  );
  const blob = new Blob(chunks);
  if (options?.outputFormat === "bam") return { summary, bytes: await blob.bytes() };
  const text = await blob.text();
  return { summary, text, ...parseSam(text) };
}

export function parseSam(text) {
  const rows = text.split("\n").filter(Boolean);
  const lines = rows.filter((row) => row[0] !== "@").map((row) => {
    const [name, flag, rname, pos, mapq, cigar, rnext, pnext, tlen, seq, qual, ...rest] = row.split(
      "\t",
    );
    const tags = Object.fromEntries(rest.map((tag) => [tag.slice(0, 2), tag.slice(5)]));
    return {
      name,
      flag: +flag,
      rname,
      pos: +pos,
      mapq: +mapq,
      cigar,
      rnext,
      pnext: +pnext,
      tlen: +tlen,
      seq,
      qual,
      tags,
    };
  });
  const primary = lines.filter(({ flag }) => !(flag & 0x900));
  return { header: rows.filter((row) => row[0] === "@"), lines, primary };
}

/** The named fields of each line, joined by spaces. */
export function columns(lines, fields) {
  return lines.map((line) =>
    fields.split(" ").map((field) => line[field] ?? line.tags[field]).join(" ")
  );
}

export const PLACE = "name flag rname pos mapq cigar rnext pnext tlen";

export function operationsOf(cigar) {
  return [...cigar.matchAll(/(\d+)(\D)/g)].map(([, length, code]) => [+length, code]);
}

/** Replays SEQ, CIGAR and MD of a mapped line, and checks that they give the reference and NM. */
export function assertReplays(line, reference) {
  const md = [...line.tags.MD.replace(/\d+/g, (run) => "=".repeat(run)).replaceAll("^", "")];
  let [at, edits, replayed] = [0, 0, ""];
  for (const [length, code] of operationsOf(line.cigar)) {
    if (code === "N") {
      replayed += reference[line.rname].substr(line.pos - 1 + replayed.length, length);
    }
    for (let i = 0; i < length; i++) {
      const mark = "M=XD".includes(code) ? md.shift() : undefined;
      const base = "MIS=X".includes(code) ? line.seq[at++] : undefined;
      if (mark) replayed += mark === "=" ? base : mark;
      const isMatch = base === replayed.at(-1) && "ACGT".includes(base);
      if (mark && base) strictEqual(mark === "=", isMatch, "MD against the bases");
      if ("=X".includes(code)) strictEqual(code === "=", isMatch, "CIGAR against the bases");
      if (code === "I" || mark && mark !== "=") edits++;
    }
  }
  const expected = reference[line.rname].slice(line.pos - 1, line.pos - 1 + replayed.length);
  deepStrictEqual([replayed, at, md.length, edits], [expected, line.seq.length, 0, +line.tags.NM]);
}

/** The read that a line gives back. */
export function readOf({ flag, seq }) {
  return flag & 16 ? reverseComplement(seq) : seq;
}
