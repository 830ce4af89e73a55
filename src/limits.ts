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
  /** Memory for parsed catalogs, and as much again for their indexes and for the origin's documents, in megabytes. */
  documentCacheMb: number;
  /** Size of each cache of compiled stylesheets, in memory and on disk, in megabytes. */
  stylesheetCacheMb: number;
  /** Time for the origin to answer, and as much again to send a document, in milliseconds. */
  upstreamTimeoutMs?: number;
  /** How long after it expires a public document may stand in for a failing origin, in seconds. */
  staleSeconds?: number;
}

/** Every limit with its value. In `Limits`, those about an origin may be left out. */
export type AllLimits = Required<Limits>;

export const MEGABYTE = 1024 * 1024;

export const DEFAULT_LIMITS: Readonly<AllLimits> = {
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
  upstreamTimeoutMs: 10_000,
  staleSeconds: 300,
};

/** These can be turned off with 0. */
export function leastOf(name: keyof Limits): number {
  return name === 'pageCacheMb' || name === 'staleSeconds' ? 0 : 1;
}

export function withDefaults(given: Partial<Limits> = {}): AllLimits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    limits[name] = given[name] ?? limits[name];
    if (!Number.isSafeInteger(limits[name]) || limits[name] < leastOf(name)) {
      throw new RangeError(
        `limits.${name} is ${limits[name]}; it must be a whole number from ${leastOf(name)}`,
      );
    }
  }
  return limits;
}
