/** Below this, copying bytes to a worker once costs less than shared memory does to make and free. */
const LEAST_SHARED = 128 * 1024;

/** Memory for a worker to read. `isShared` is for what many tasks will read, which must not be copied for each. */
export function allocate(bytes: number, isShared = false): Uint8Array {
  if (isShared || bytes >= LEAST_SHARED) return withBallast(new Uint8Array(new SharedArrayBuffer(bytes)));
  return new Uint8Array(Buffer.allocUnsafeSlow(bytes).buffer);
}

export function share(bytes: Uint8Array): Uint8Array {
  const shared = allocate(bytes.length, true);
  shared.set(bytes);
  return shared;
}

export function shareNumbers(numbers: ArrayLike<number>): Uint32Array {
  const shared = new Uint32Array(new SharedArrayBuffer(numbers.length * Uint32Array.BYTES_PER_ELEMENT));
  shared.set(numbers);
  return shared;
}

const ballast = new WeakMap<ArrayBufferLike, ArrayBuffer>();

/**
 * V8 does not count shared memory, so a thread that has done with it sees no reason to collect it. This ties
 * it to as much plain memory, which is counted. It is never written, so a large block is not resident.
 */
export function withBallast<Bytes extends Uint8Array>(bytes: Bytes): Bytes {
  if (bytes.buffer instanceof SharedArrayBuffer) ballast.set(bytes.buffer, new ArrayBuffer(bytes.length));
  return bytes;
}

/** A Buffer arrives from another thread as a plain Uint8Array. This copies nothing. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Gathers bytes in shared memory. A generous guess at their size is free: pages never written are not resident. */
export class SharedWriter {
  length = 0;
  private buffer: Buffer;

  constructor(expected: number) {
    this.buffer = Buffer.from(new SharedArrayBuffer(expected));
  }

  write(content: Uint8Array | string): void {
    const end = this.length + (typeof content === 'string' ? Buffer.byteLength(content) : content.length);
    if (end > this.buffer.length) {
      const larger = Buffer.from(new SharedArrayBuffer(end * 2));
      larger.set(this.bytes());
      this.buffer = larger;
    }
    if (typeof content === 'string') this.buffer.write(content, this.length);
    else this.buffer.set(content, this.length);
    this.length = end;
  }

  bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}
