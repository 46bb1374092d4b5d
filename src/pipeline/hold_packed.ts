/**
 * Keeps the first reads of a run while the insert size is estimated from them. A matched template
 * is a single read or a pair of mates, with the alignments (hits) of each. A `Spool` is append-only
 * storage that moves from memory to a temporary file as it grows.
 */

import { type MatchedRead, matchedRead, type MatchedTemplate } from "../engine/join/matched.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { packHit, unpackHit } from "../io/hit_packing.ts";
import { packBytes, packText, Unpacker } from "../io/packing.ts";
import type { Spool } from "../io/spool.ts";

const out = new ByteWriter();

/**
 * Serializes templates into `spool`, and returns a function that restores them. Keeping them as
 * objects would slow the run by a fifth: once thousands of hits survive a garbage collection, V8
 * allocates all later ones in its old generation.
 */
export function holdPacked(
  templates: readonly MatchedTemplate[],
  spool: Spool,
): () => MatchedTemplate[] {
  for (const { name, reads, tooShort, lost, hasStrayLetters, isContinued } of templates) {
    packText(out, name);
    packIntegers(tooShort, lost, +hasStrayLetters, +isContinued, reads.length);
    for (const { length, bases, qualities, tags, failsQc, hits, isTruncated } of reads) {
      packIntegers(length);
      packBytes(out, bases);
      packBytes(out, qualities);
      packText(out, tags);
      packIntegers(+failsQc, +isTruncated, hits.length);
      for (const hit of hits) packHit(out, hit);
    }
  }
  const count = templates.length;
  const restore = spool.hold(out.take());
  return () => {
    const packed = new Unpacker(restore(), false);
    return Array.from({ length: count }, () => unpackTemplate(packed));
  };
}

/** Appends counts and flags (as 0 or 1) to `out`, each in 32 bits. */
function packIntegers(...values: number[]): void {
  for (const value of values) out.reserve(4).int32(value);
}

/** Restores one template, reading its fields in the order in which `holdPacked` wrote them. */
function unpackTemplate(packed: Unpacker): MatchedTemplate {
  const name = packed.text()!;
  const [tooShort, lost, hasStrayLetters, isContinued, mates] = Array.from(
    { length: 5 },
    () => packed.int32(),
  );
  const reads = Array.from({ length: mates }, () => unpackRead(packed));
  return {
    name,
    reads,
    tooShort,
    lost,
    hasStrayLetters: !!hasStrayLetters,
    isContinued: !!isContinued,
  };
}

/** Restores one read of a template with its hits, in the order in which `holdPacked` wrote them. */
function unpackRead(packed: Unpacker): MatchedRead {
  const read = matchedRead(packed.int32(), {
    bases: packed.array(),
    qualities: packed.array(),
    tags: packed.text(),
    failsQc: packed.int32() === 1,
  });
  read.isTruncated = packed.int32() === 1;
  read.hits = Array.from({ length: packed.int32() }, () => unpackHit(packed));
  return read;
}
