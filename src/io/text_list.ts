import { decodeText, encodeText } from "../model/ascii.ts";
import { type OpenScratch, Spool } from "./spool.ts";

const MEMORY_BYTES = 4 * 1024 * 1024;

/** Texts of which few will be asked for, in temporary storage once they are many. */
export class TextList {
  readonly #spool: Spool;
  readonly #ends: number[] = [];

  constructor(openScratch: OpenScratch) {
    this.#spool = new Spool(openScratch, MEMORY_BYTES);
  }

  push(text: string): void {
    this.#spool.append(encodeText(text));
    this.#ends.push(this.#spool.size);
  }

  at(index: number): string {
    const start = this.#ends[index - 1] ?? 0;
    const bytes = new Uint8Array(this.#ends[index] - start);
    this.#spool.readAt(bytes, start);
    return decodeText(bytes);
  }

  close(): void {
    this.#spool.close();
  }
}
