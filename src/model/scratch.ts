/** Temporary storage that is written by appending, and read at any position. */
export interface ScratchFile {
  /** Adds a copy of `bytes` at the end. */
  append(bytes: Uint8Array): void;
  /** Fills `buffer` starting from `position`, and returns the number of bytes read. */
  readAt(buffer: Uint8Array, position: number): number;
  /** Frees the storage. */
  close(): void;
}
