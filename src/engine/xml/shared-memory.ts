import { sharedBytes, uninitialized } from '../platform.js';

/** Below this, copying bytes to a worker once costs less than shared memory does to make and free. */
const LEAST_SHARED = 128 * 1024;

/**
 * Memory that a worker can read. `isShared` is true for what many tasks will read, which must not be copied for each,
 * and false for what never leaves this thread.
 */
export function allocate(bytes: number, isShared = bytes >= LEAST_SHARED): Uint8Array {
  return isShared ? withBallast(sharedBytes(bytes)) : uninitialized(bytes);
}

export function share(bytes: Uint8Array): Uint8Array {
  const shared = allocate(bytes.length, true);
  shared.set(bytes);
  return shared;
}

export function shareNumbers(numbers: ArrayLike<number>): Uint32Array {
  const shared = new Uint32Array(sharedBytes(numbers.length * Uint32Array.BYTES_PER_ELEMENT).buffer);
  shared.set(numbers);
  return shared;
}

const ballast = new WeakMap<ArrayBufferLike, ArrayBuffer>();

/**
 * V8 does not count shared memory, so a thread that has done with it sees no reason to collect it. This ties
 * it to as much plain memory, which is counted. A resizable buffer has pages of its own, which are not resident unless written.
 */
export function withBallast<View extends ArrayBufferView>(view: View): View {
  const { buffer, byteOffset, byteLength } = view;
  const size = byteOffset + byteLength;
  if (!(buffer instanceof ArrayBuffer)) ballast.set(buffer, new ArrayBuffer(size, { maxByteLength: size }));
  return view;
}
