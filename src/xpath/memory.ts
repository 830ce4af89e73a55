import { MEGABYTE } from '../units.js';

/** Something has grown too large for the worker's heap. */
export class TooLarge extends Error {}

/** A text is copied a few times on its way to bytes, at up to two bytes a character. */
const HEAP_PER_CHARACTER = 8;

let largest = Infinity;

export function limitSizesBy(heapMb: number): void {
  largest = (heapMb * MEGABYTE) / HEAP_PER_CHARACTER;
}

/** V8 ends a worker that fills its heap by degrees, but the whole process for one allocation that is far too large. */
export function checkSize(characters: number): void {
  if (characters > largest) throw new TooLarge();
}
