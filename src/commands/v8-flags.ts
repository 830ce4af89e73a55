// Once a flag has changed, V8 rejects all cached bytecode, including Node's own, so call these after the imports.
import { setFlagsFromString } from 'node:v8';

/** V8 would spend a quarter of a second, and much memory, optimising libxml2 after it has read one configuration. */
export function delayOptimisingWasm(): void {
  setFlagsFromString('--wasm-tiering-budget=200000000');
}

/**
 * After a few large pages, V8 would decide that a page's objects live long, and allocate them in the old generation.
 * They then pile up there, and cause several full collections a second.
 */
export function keepPagesInYoungHeap(): void {
  setFlagsFromString('--no-allocation-site-pretenuring');
}

/** V8 would let a heap grow to four times what is in use before it collects. */
export function keepHeapsSmall(): void {
  setFlagsFromString('--heap-growing-percent=40');
  // Cache entries come and go, which leaves pages of the heap half empty unless they are compacted.
  setFlagsFromString('--compact-on-every-full-gc');
}
