/**
 * A slab allocator for small typed arrays. They are views into a shared buffer, because allocating
 * a buffer for each would take over 20 times as long.
 *
 * A slab is one such buffer. It is filled from its start, and garbage-collected with its last view.
 */

/** Large enough to amortize the allocation, and small enough that one live view retains little. */
const SLAB_BYTES = 64 * 1024;

/** Up to this length, a loop is faster than creating the subarray that a native copy needs. */
const SHORT_COPY = 48;

let slab = new ArrayBuffer(0);
let used = 0;

/** Makes room for `size` bytes in `slab` and returns their offset, a multiple of 4. */
function reserve(size: number): number {
  if (used + size > slab.byteLength) {
    slab = new ArrayBuffer(Math.max(size, SLAB_BYTES));
    used = 0;
  }
  const offset = used;
  used += (size + 3) & ~3;
  return offset;
}

/** A zero-filled byte array from the current slab. */
export function allocateBytes(length: number): Uint8Array {
  const offset = reserve(length);
  return new Uint8Array(slab, offset, length);
}

/** A zero-filled array of 32-bit integers from the current slab. */
export function allocateWords(length: number): Uint32Array {
  const offset = reserve(length * 4);
  return new Uint32Array(slab, offset, length);
}

/** Copies a range of `bytes` into the slab, so that it outlives a buffer that will be reused. */
export function copyBytes(bytes: Uint8Array, start = 0, end = bytes.length): Uint8Array {
  const copy = allocateBytes(end - start);
  if (end - start > SHORT_COPY) copy.set(bytes.subarray(start, end));
  else for (let i = 0; i < copy.length; i++) copy[i] = bytes[start + i];
  return copy;
}

/** Copies the first `count` integers into the slab, such as a CIGAR from a reused work buffer. */
export function copyWords(words: Uint32Array, count: number): Uint32Array {
  const copy = allocateWords(count);
  for (let i = 0; i < count; i++) copy[i] = words[i];
  return copy;
}

/**
 * Frees the whole buffer behind `bytes` immediately, which makes all its views unusable. The
 * garbage collector would let over 100 MB of large buffers accumulate first.
 */
export function release(bytes: ArrayBufferView): void {
  (bytes.buffer as ArrayBuffer).transfer(0);
}

// V8 discards its optimized code the first time that a thread frees a buffer with several views.
// Trigger that now, before anything has been optimized.
release(new Uint8Array(new ArrayBuffer(2)).subarray(1));
