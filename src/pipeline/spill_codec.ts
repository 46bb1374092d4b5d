import { decodeText, encodeText } from "../model/ascii.ts";
import { copyBytes } from "../model/slab.ts";

/** The keys under which reads and HSPs hold ASCII bytes. */
const BYTE_KEYS = new Set(["bases", "qualities", "query", "subject"]);

/** Reads and results as JSON for temporary storage. Their byte arrays become strings. */
export function pack(item: unknown): Uint8Array {
  return encodeText(JSON.stringify(item, (_, value) => {
    return value instanceof Uint8Array ? decodeText(value) : value;
  }));
}

export function unpack<Item>(bytes: Uint8Array): Item {
  return JSON.parse(decodeText(bytes), (key, value) => {
    return typeof value === "string" && BYTE_KEYS.has(key) ? copyBytes(encodeText(value)) : value;
  });
}
