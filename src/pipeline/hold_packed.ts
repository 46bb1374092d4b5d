import type { MatchedTemplate } from "../engine/join/matched.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { packHit, unpackHit } from "../io/hit_packing.ts";
import { packBytes, Unpacker } from "../io/packing.ts";

/**
 * Holds templates as bytes. If thousands of hits outlived a collection, V8 would make all later
 * ones in its old generation, and the whole run would take a fifth longer.
 */
export function holdPacked(templates: readonly MatchedTemplate[]): () => MatchedTemplate[] {
  const out = new ByteWriter();
  const shells = templates.map((template) => ({
    ...template,
    reads: template.reads.map(({ length, bases, qualities, hits, isTruncated }) => {
      packBytes(out, bases);
      packBytes(out, qualities);
      for (const hit of hits) packHit(out, hit);
      return [length, hits.length, isTruncated] as const;
    }),
  }));
  return () => {
    const packed = new Unpacker(out.written(), false);
    return shells.map((shell) => ({
      ...shell,
      reads: shell.reads.map(([length, hitCount, isTruncated]) => ({
        length,
        bases: packed.array(),
        qualities: packed.array(),
        hits: Array.from({ length: hitCount }, () => unpackHit(packed)),
        isTruncated,
        tier: undefined,
      })),
    }));
  };
}
