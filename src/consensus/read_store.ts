import { ByteWriter } from "../io/byte_writer.ts";
import { packTemplate, Unpacker } from "../io/packing.ts";
import { type OpenScratch, Spool } from "../io/spool.ts";
import type { Template } from "../model/read.ts";

export interface StoredTemplate {
  /** Its number in the input. */
  readonly id: number;
  /** The probability with which it came through the sampling of deep places. */
  readonly inclusion: number;
  readonly template: Template;
}

const MEMORY_BYTES = 8 * 1024 * 1024;
const BLOCK_BYTES = 256 * 1024;

/** Items in temporary storage, which can be gone through any number of times. */
export class Store<Item> {
  readonly #spool: Spool;
  readonly #pack: (out: ByteWriter, item: Item) => void;
  readonly #unpack: (packed: Unpacker) => Item;
  readonly #block = new ByteWriter();
  readonly #blockEnds: number[] = [];

  constructor(
    openScratch: OpenScratch,
    pack: (out: ByteWriter, item: Item) => void,
    unpack: (packed: Unpacker) => Item,
  ) {
    this.#spool = new Spool(openScratch, MEMORY_BYTES);
    this.#pack = pack;
    this.#unpack = unpack;
  }

  get bytes(): number {
    return this.#spool.size + this.#block.length;
  }

  add(item: Item): void {
    this.#pack(this.#block, item);
    if (this.#block.length >= BLOCK_BYTES) this.#endBlock();
  }

  *[Symbol.iterator](): Generator<Item> {
    this.#endBlock();
    let start = 0;
    for (const end of this.#blockEnds) {
      const bytes = new Uint8Array(end - start);
      this.#spool.readAt(bytes, start);
      start = end;
      for (const packed = new Unpacker(bytes, false); !packed.isAtEnd;) yield this.#unpack(packed);
    }
  }

  close(): void {
    this.#spool.close();
  }

  #endBlock(): void {
    if (this.#block.length === 0) return;
    this.#spool.append(this.#block.take());
    this.#blockEnds.push(this.#spool.size);
  }
}

export type ReadStore = Store<StoredTemplate>;

export function newReadStore(openScratch: OpenScratch): ReadStore {
  return new Store<StoredTemplate>(
    openScratch,
    (out, { id, inclusion, template }) => {
      out.reserve(16).float64(id);
      out.float64(inclusion);
      packTemplate(out, template);
    },
    (packed) => ({ id: packed.number(), inclusion: packed.number(), template: packed.template() }),
  );
}
