import { availableParallelism } from 'node:os';

export interface Limits {
  /** Largest document, DTD, stylesheet or source image, in megabytes. */
  maxDocumentMb: number;
  /** Deepest nesting of elements. */
  maxDepth: number;
  /** Most pixels in an image that `?depth=` will reduce. */
  maxImagePixels: number;
  /** Most characters in `?q=`. */
  maxQueryLength: number;
  /** Time for one page's transform or one image, in milliseconds. */
  timeLimitMs: number;
  /** JavaScript heap of one worker, in megabytes. */
  workerHeapMb: number;
  /** Worker threads. */
  workers: number;
  /** Distinct pages being made or waiting; one more gets a 503. */
  maxWaiting: number;
  /** Memory for finished pages and images, in megabytes. */
  pageCacheMb: number;
  /** Memory for parsed catalogs, and as much again for their indexes, in megabytes. */
  documentCacheMb: number;
  /** Size of each cache of compiled stylesheets, in memory and on disk, in megabytes. */
  stylesheetCacheMb: number;
}

export const MEGABYTE = 1024 * 1024;

export const DEFAULT_LIMITS: Readonly<Limits> = {
  maxDocumentMb: 64,
  maxDepth: 256,
  maxImagePixels: 40_000_000,
  maxQueryLength: 100,
  timeLimitMs: 10_000,
  workerHeapMb: 1024,
  // At least two, so that one runaway stylesheet does not stop every other page.
  workers: Math.max(2, Math.min(4, availableParallelism())),
  maxWaiting: 256,
  pageCacheMb: 64,
  documentCacheMb: 256,
  stylesheetCacheMb: 64,
};

export function withDefaults(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    limits[name] = given[name] ?? limits[name];
    if (!Number.isSafeInteger(limits[name]) || limits[name] < 1) {
      throw new RangeError(`limits.${name} is ${limits[name]}; it must be a whole number from 1`);
    }
  }
  return limits;
}
