import { uninitialized } from '../platform.js';

const SHORT = 64;
const ENCODER = new TextEncoder();

/** Gathers bytes. A generous guess at their number is free: pages that are never written are not resident. */
export class ByteWriter {
  length = 0;
  bytes: Uint8Array;

  constructor(
    expected: number,
    private readonly allocate = uninitialized,
  ) {
    this.bytes = allocate(expected);
  }

  /** Makes room for this many more. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = this.allocate(2 * (this.length + count));
    larger.set(this.written());
    this.bytes = larger;
  }

  writeByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  writeBytes(source: Uint8Array, from = 0, to = source.length): void {
    this.reserve(to - from);
    const { bytes } = this;
    // Most texts are short, and for those a loop is faster than a native copy.
    if (to - from > SHORT) bytes.set(source.subarray(from, to), this.length);
    else for (let n = from, at = this.length; n < to; n += 1) bytes[at++] = source[n] ?? 0;
    this.length += to - from;
  }

  /** In UTF-8. */
  writeText(text: string): void {
    this.reserve(3 * text.length);
    this.length += ENCODER.encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  /** This copies nothing. */
  written(from = 0): Uint8Array {
    return this.bytes.subarray(from, this.length);
  }
}
