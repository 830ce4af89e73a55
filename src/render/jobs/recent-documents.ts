import { LRUCache } from 'lru-cache';
import { asBuffer } from '../../engine/platform.js';
import { MEGABYTE } from '../../engine/units.js';
import { parseDocument, type ParsedDocument, type ParseOptions } from '../../engine/xml/document.js';
import type { FileContent, XmlInput } from '../../engine/xml/input.js';
import { sizeOfTree } from '../../engine/xml/tree.js';

const createCache = (megabytes: number): LRUCache<string, FileContent & { document: ParsedDocument }> =>
  new LRUCache({
    maxSize: megabytes * MEGABYTE,
    sizeCalculation: ({ bytes, document }) => bytes.length + sizeOfTree(document.tree),
  });

/** Two caches: for small lookup documents, and for documents that were parsed with line and column numbers. */
const [lookupCache, positionCache] = [createCache(8), createCache(64)];

export function parseCached(input: XmlInput, options: ParseOptions = {}): ParsedDocument {
  const { name, bytes, charset } = input;
  const cache = options.withPlaces ? positionCache : lookupCache;
  const known = cache.get(name);
  if (known && known.charset === charset && asBuffer(known.bytes).equals(bytes)) return known.document;
  const document = parseDocument(input, options);
  // An edit to the DTD can change the tree, so a document with a DTD is cached only for its line and column numbers.
  if (options.withPlaces || !document.tree.dtd) cache.set(name, { bytes, charset, document });
  return document;
}
