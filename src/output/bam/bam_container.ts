/**
 * A `Container` is an output format as `RecordWriter` sees it. BGZF is BAM's blocked gzip. A `Sink`
 * is a function that writes bytes to an output. Each encoded record starts with its size in 4
 * bytes. A CSI index is itself BGZF-compressed, whereas a BAI index is not.
 */

import { ByteWriter } from "../../io/byte_writer.ts";
import type { Sink } from "../../io/source.ts";
import { END_MARKER } from "../../model/sam/bam.ts";
import type { Container } from "../container.ts";
import type { Header } from "../header.ts";
import { BamEncoder } from "./bam_encoder.ts";
import { deflateBlocks } from "./bgzf_blocks.ts";
import { BgzfWriter, type DeflateElsewhere } from "./bgzf_writer.ts";
import { IndexBuilder } from "./index_builder.ts";

export interface BamOptions {
  /** @default {6} */
  readonly compressionLevel?: number;
  /** Whether to build an index. The records must then be sorted by coordinate. */
  readonly makesIndex?: boolean;
  readonly deflateElsewhere?: DeflateElsewhere;
}

/** BAM output: compresses the encoded records as BGZF, and optionally indexes them as they pass. */
export function bamContainer(header: Header, sink: Sink, options: BamOptions): Container {
  const { compressionLevel = 6 } = options;
  const bgzf = new BgzfWriter(sink, compressionLevel, options.deflateElsewhere);
  let index: IndexBuilder | undefined;
  return {
    encoder: new BamEncoder(header),

    async writeHeader(bytes) {
      await bgzf.write(bytes);
      await bgzf.startSection();
      if (options.makesIndex) index = new IndexBuilder(header.sequences.lengths);
    },

    writeRecords(bytes) {
      if (index) {
        const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
        for (let at = 0; at < bytes.length; at += 4 + view.getInt32(at, true)) index.add(view, at);
      }
      return bgzf.write(bytes);
    },

    async finish() {
      await bgzf.finish();
      if (index === undefined) return;
      const bytes = index.encode((position) => bgzf.virtualOffset(position));
      if (index.kind === "bai") return { kind: "bai", bytes };
      const out = new ByteWriter();
      deflateBlocks(bytes, compressionLevel, out);
      out.reserve(END_MARKER.length).copy(END_MARKER);
      return { kind: "csi", bytes: out.written() };
    },
  };
}
