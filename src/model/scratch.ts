/** Temporary storage that is written from start to end and read anywhere. */
export interface ScratchFile {
  /** Adds a copy of `bytes` at the end. */
  append(bytes: Uint8Array): void;
  /** Fills `buffer` from `position` on, and returns how many bytes there were. */
  readAt(buffer: Uint8Array, position: number): number;
  /** Gives the space back. */
  close(): void;
}
