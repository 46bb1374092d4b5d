import type { ByteWriter } from "../../io/byte_writer.ts";
import { BYTES_OF_TYPE, VALUE_AT } from "../../model/sam/tags.ts";
import type { TagWriter } from "../encoder.ts";

/** Writes tags in BAM's binary encoding (SAMv1, section 4.2.4). */
export const BAM_TAGS: TagWriter = {
  /** In the smallest type that holds the value, as samtools does. */
  integer(out, tag, value) {
    out.text(tag);
    if (value >= -0x80 && value <= 0xff) {
      out.text(value < 0 ? "c" : "C");
      out.byte(value);
    } else if (value >= -0x8000 && value <= 0xffff) {
      out.text(value < 0 ? "s" : "S");
      out.int16(value);
    } else {
      out.text(value < 0 ? "i" : "I");
      out.int32(value);
    }
  },
  character(out, tag, value) {
    out.text(`${tag}A${value}`);
  },
  float(out, tag, value) {
    out.text(tag);
    out.text("f");
    out.float32(value);
  },
  text(out, tag, value) {
    out.text(tag);
    out.text("Z");
    if (typeof value === "string") out.text(value);
    else out.copy(value);
    out.byte(0);
  },
  fields(out, text) {
    for (const field of text.split("\t")) {
      const [tag, type, value] = [field.slice(0, 2), field[3], field.slice(VALUE_AT)];
      if (type === "i") BAM_TAGS.integer(out, tag, Number(value));
      else if (type === "f") BAM_TAGS.float(out, tag, floatOf(value));
      else if (type === "B") writeArray(out, tag, value);
      else out.text(`${tag}${type}${value}${type === "A" ? "" : "\0"}`);
    }
  },
};

/** Writes a `B` tag from its SAM value, such as `C,1,2,3`. */
function writeArray(out: ByteWriter, tag: string, value: string): void {
  const [type, ...numbers] = value.split(",");
  out.text(`${tag}B${type}`);
  out.int32(numbers.length);
  const size = BYTES_OF_TYPE[type];
  for (const number of numbers) {
    if (type === "f") out.float32(floatOf(number));
    else if (size === 1) out.byte(Number(number));
    else if (size === 2) out.int16(Number(number));
    else out.int32(Number(number));
  }
}

/** Parses a float of a SAM tag. htslib writes infinity as `inf`, which `Number` does not accept. */
function floatOf(text: string): number {
  return Number(text.replace(/inf/i, "Infinity"));
}
