// A worker's parsed copies of compiled stylesheets, and the errors that they raise.
import { LRUCache } from 'lru-cache';
import { messageOf, outOfStack, TrifoldError } from '../../engine/errors.js';
import { asBuffer } from '../../engine/platform.js';
import { MEGABYTE } from '../../engine/units.js';
import { Versions } from '../../render/versions.js';
import { TEXT_MARK } from './library.js';
import { explainMissingExtension } from './missing-extensions.js';
import { findReportedModule } from './module-names.js';
import type { SaxonStylesheet, Traits } from './traits.js';

interface Loaded {
  traits: Traits;
  compiled: object;
}

/**
 * The cache holds one byte of JSON for this many bytes of heap. A parsed stylesheet takes about three times the size of
 * its JSON, so the cache can fill about a fifth of the heap.
 */
const HEAP_PER_BYTE = 16;

let loaded: LRUCache<string, Loaded> | undefined;
const versions = new Versions((hash) => loaded?.delete(hash));

export function load(
  { name, hash, packed, compiled = new Uint8Array() }: SaxonStylesheet,
  heapMb: number,
): Loaded {
  loaded ??= new LRUCache({ maxSize: Math.ceil((heapMb * MEGABYTE) / HEAP_PER_BYTE), max: 200 });
  let found = loaded.get(hash);
  if (!found) {
    const [traits, sef] = [packed, compiled].map((bytes) => JSON.parse(asBuffer(bytes).toString()) as object);
    found = { traits: traits as Traits, compiled: sef as object };
    versions.add(name, hash);
    // Cap the size, or the cache would refuse a stylesheet larger than its limit.
    loaded.set(hash, found, { size: Math.min(compiled.length, loaded.maxSize) });
  }
  return found;
}

export function toTransformError(error: unknown, { names, missingExtensions }: Traits): TrifoldError {
  if (error instanceof TrifoldError) return error;
  const { code, xsltModule, xsltLineNr } = error as Record<string, string | undefined>;
  const place = { file: findReportedModule(names, xsltModule), line: Number(xsltLineNr) || undefined };
  const message = messageOf(error).replaceAll(TEXT_MARK, '');
  if (message.includes('call stack')) return outOfStack(place);
  const cause = [code?.replace(/^Q\{.*\}/, ''), message].filter(Boolean).join(': ');
  const problem = explainMissingExtension({ cause, ...place }, missingExtensions);
  return new TrifoldError({ code: 'transform-failed', ...problem });
}
