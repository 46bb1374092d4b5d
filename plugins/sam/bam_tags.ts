import { decodeText } from "../../src/model/util/ascii.ts";
import { BYTES_OF_TYPE } from "../../src/model/sam/tags.ts";

/**
 * Replaces a tag that cannot be decoded. Like any malformed tag, it is later dropped with a
 * warning.
 */
const MALFORMED = "?";
/** Nine significant digits distinguish any two 32-bit floats. */
const MAX_FLOAT_DIGITS = 9;

/** Decodes the tags of a BAM record as tab-separated SAM text (SAMv1, section 4.2.4). */
export function tagsAsText(bytes: Uint8Array, view: DataView, start: number, end: number): string {
  const fields: string[] = [];
  for (let at = start; at < end;) {
    const name = String.fromCharCode(bytes[at], bytes[at + 1]);
    const type = String.fromCharCode(bytes[at + 2]);
    const isText = type === "Z" || type === "H";
    const isArray = type === "B" && at + 8 <= end;
    const elementType = isArray ? String.fromCharCode(bytes[at + 3]) : type;
    const count = isArray ? view.getUint32(at + 4, true) : 1;
    const first = at + (isArray ? 8 : 3);
    const size = type === "A" ? 1 : BYTES_OF_TYPE[elementType];
    const next = isText ? bytes.indexOf(0, first) + 1 : first + count * size;
    if (!(next >= first && next <= end)) return [...fields, MALFORMED].join("\t");
    if (isText || type === "A") {
      const value = decodeText(bytes, first, isText ? next - 1 : next);
      fields.push(value.includes("\t") ? MALFORMED : `${name}:${type}:${value}`);
    } else {
      let field = isArray ? `${name}:B:${elementType}` : `${name}:${type === "f" ? "f" : "i"}:`;
      for (let i = first; i < next; i += size) {
        field += (isArray ? "," : "") + numberAt(view, i, elementType);
      }
      fields.push(field);
    }
    at = next;
  }
  return fields.join("\t");
}

/** Reads a number of the BAM type `type`. A float is returned as text. */
function numberAt(view: DataView, at: number, type: string): number | string {
  switch (type) {
    case "c":
      return view.getInt8(at);
    case "C":
      return view.getUint8(at);
    case "s":
      return view.getInt16(at, true);
    case "S":
      return view.getUint16(at, true);
    case "i":
      return view.getInt32(at, true);
    case "I":
      return view.getUint32(at, true);
    default:
      return shortestFloat(view.getFloat32(at, true));
  }
}

/** The shortest decimal that parses back to the same 32-bit float. */
function shortestFloat(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  if (Object.is(value, -0)) return "-0";
  let digits = 1;
  while (digits < MAX_FLOAT_DIGITS && Math.fround(Number(value.toPrecision(digits))) !== value) {
    digits++;
  }
  return String(Number(value.toPrecision(digits)));
}
