import { availableParallelism } from 'node:os';
import { MEGABYTE } from '../engine/units.js';
import { XML_LIMITS } from '../engine/xml/input.js';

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
  /** Time for SaxonJS to compile one stylesheet, in milliseconds. */
  compileTimeLimitMs?: number;
  /** JavaScript heap of one worker, in megabytes. */
  workerHeapMb: number;
  /** Worker threads. */
  workers: number;
  /** Most distinct pages being rendered or queued. Further requests get a 503. */
  maxWaiting: number;
  /** Memory for finished pages and images, in megabytes. */
  pageCacheMb: number;
  /** Memory for parsed catalogs, and as much again for their indexes and for the origin's documents, in megabytes. */
  documentCacheMb: number;
  /** Size of each cache of compiled stylesheets, in memory and on disk, in megabytes. */
  stylesheetCacheMb: number;
  /** Time for the origin to respond, and as much again to send a document, in milliseconds. */
  upstreamTimeoutMs?: number;
  /** How long after it expires a public document may still be served while the origin fails, in seconds. */
  staleSeconds?: number;
}

/** Every limit with its value. In `Limits`, those about an origin or a compile may be left out. */
export type AllLimits = Required<Limits>;

/** At least two, so that one runaway stylesheet does not block every other page. */
const LEAST_WORKERS = 2;

const WITH_AMPLE_MEMORY: Readonly<AllLimits> = {
  ...XML_LIMITS,
  maxImagePixels: 40_000_000,
  maxQueryLength: 100,
  timeLimitMs: 10_000,
  compileTimeLimitMs: 300_000,
  workerHeapMb: 1024,
  workers: Math.max(LEAST_WORKERS, Math.min(4, availableParallelism())),
  maxWaiting: 256,
  pageCacheMb: 64,
  documentCacheMb: 256,
  stylesheetCacheMb: 64,
  upstreamTimeoutMs: 10_000,
  staleSeconds: 300,
};

/** The memory that the process uses with empty caches, and that each worker uses on top of its heap. */
const BASE_MB = 150;
const WORKER_MB = 60;
/** With less than this, the demo's pages cannot be rendered or cached. */
const SMALLEST = { workerHeapMb: 64, pageCacheMb: 4, documentCacheMb: 8, stylesheetCacheMb: 8 };

/** The most memory that heaps and caches can take together, in megabytes. */
export function memoryAllowedBy(limits: AllLimits): number {
  const { workers, workerHeapMb, pageCacheMb, documentCacheMb, stylesheetCacheMb } = limits;
  return (
    BASE_MB + workers * (WORKER_MB + workerHeapMb) + pageCacheMb + 3 * documentCacheMb + 2 * stylesheetCacheMb
  );
}

/** The default limits, with heaps and caches scaled down in proportion to fit a container's memory limit. */
export function fitDefaults(memoryMb: number, givenWorkers?: number, processes = 1): AllLimits {
  const workers = givenWorkers ?? Math.max(LEAST_WORKERS, Math.floor(WITH_AMPLE_MEMORY.workers / processes));
  const limits = { ...WITH_AMPLE_MEMORY, workers };
  for (const name of ['pageCacheMb', 'documentCacheMb', 'stylesheetCacheMb'] as const)
    limits[name] /= processes;
  const fixed = BASE_MB + workers * WORKER_MB;
  const scale = Math.min(1, (memoryMb / processes - fixed) / (memoryAllowedBy(limits) - fixed));
  for (const name of Object.keys(SMALLEST) as (keyof typeof SMALLEST)[])
    limits[name] = Math.max(SMALLEST[name], Math.floor(limits[name] * scale));
  return limits;
}

// Without a memory limit, Node returns 0, undefined or a huge number, depending on its version.
const CONTAINER_MB = (process.constrainedMemory() || Infinity) / MEGABYTE;

export const DEFAULT_LIMITS: Readonly<AllLimits> = fitDefaults(CONTAINER_MB);

/** The lowest value of a limit. The page cache and stale documents can be turned off with 0. */
export function getMinimum(name: keyof Limits): number {
  return name === 'pageCacheMb' || name === 'staleSeconds' ? 0 : 1;
}

/** Validates the given limits and fills in the defaults for one of `processes` server processes. */
export function withDefaults(given: Partial<Limits> = {}, processes = 1): AllLimits {
  const workers = Number.isSafeInteger(given.workers) ? given.workers : undefined;
  const limits = fitDefaults(CONTAINER_MB, workers, processes);
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    limits[name] = given[name] ?? limits[name];
    if (!Number.isSafeInteger(limits[name]) || limits[name] < getMinimum(name)) {
      throw new RangeError(
        `limits.${name} is ${limits[name]}; it must be a whole number from ${getMinimum(name)}`,
      );
    }
  }
  return limits;
}
