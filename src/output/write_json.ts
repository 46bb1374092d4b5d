/**
 * Writes the `--stats` file, whose per-sequence lists may have millions of items. A `Sink` is a
 * function that writes bytes to an output.
 */

import { ByteWriter } from "../io/byte_writer.ts";
import type { Sink } from "../io/source.ts";

const FLUSH_BYTES = 256 * 1024;

/**
 * Writes an object as one line of JSON. A member that is an iterator is streamed as an array, so
 * that it is never held in memory.
 */
export async function writeJson(object: object, sink: Sink): Promise<void> {
  const out = new ByteWriter();
  const add = (text: string): void => out.reserve(3 * text.length).text(text);
  let opening = "{";
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    add(`${opening}${JSON.stringify(key)}:`);
    opening = ",";
    if (!(value instanceof Iterator)) {
      add(JSON.stringify(value));
      continue;
    }
    let separator = "";
    add("[");
    for (const item of value) {
      add(separator + JSON.stringify(item));
      separator = ",";
      if (out.length >= FLUSH_BYTES) await sink(out.take());
    }
    add("]");
  }
  add("}\n");
  await sink(out.take());
}
