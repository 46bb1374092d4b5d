import type { Spool } from "../../io/spool.ts";
import { release } from "../../model/util/slab.ts";
import type { Chunk } from "../read_table.ts";

/**
 * Moves a searched chunk (a batch of reads with its hits) into temporary storage while it waits for
 * the insert size estimate. Returns a function that restores it. If few pairs map, the estimate
 * needs many chunks, which would otherwise all stay in memory; `spool` moves the excess to a file.
 */
export function parkChunk({ index, templates, findings }: Chunk, spool: Spool): () => Chunk {
  const park = (array: ArrayBufferView): () => ArrayBuffer => {
    const restore = spool.hold(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    release(array);
    return () => restore().buffer;
  };
  const { rows, rowOfRead, hits: { bytes, bytesInFile } } = findings!;
  const parked = [templates, rows, rowOfRead, bytes].map(park);
  return () => {
    const [templates, rows, rowOfRead, bytes] = parked.map((restore) => restore());
    return {
      index,
      templates: new Uint8Array(templates),
      findings: {
        rows: new Int32Array(rows),
        rowOfRead: new Int32Array(rowOfRead),
        hits: { bytes: new Uint8Array(bytes), bytesInFile },
      },
    };
  };
}
