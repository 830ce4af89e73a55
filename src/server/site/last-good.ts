import { LRUCache } from 'lru-cache';
import { faultOf, type ErrorCode } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import type { Stylesheet } from '../../stylesheets/load/stylesheet.js';
import type { Compilation } from './compilers.js';
import type { Services } from './services.js';

interface Entry {
  stylesheet: Stylesheet;
  /** Set once an edit has failed. `until` is the `Date.now()` time at which visitors start to get the error. */
  failure?: { until: number; logged?: string };
}

/** The errors of a stylesheet that does not compile. */
const COMPILE_ERRORS: ErrorCode[] = ['bad-stylesheet', 'time-limit', 'internal-error'];

/**
 * The last version of each stylesheet that compiled, by the key of its request. A chain is stored and returned as a
 * whole, so that the output of an edited stylesheet is never passed to the old version of the next one.
 */
export class LastGood {
  private readonly entries: LRUCache<string, Entry>;

  constructor(private readonly services: Services) {
    const maxSize = services.limits.stylesheetCacheMb * MEGABYTE;
    this.entries = new LRUCache({
      maxSize,
      sizeCalculation: ({ stylesheet: { packed, compiled } }, key) =>
        Math.min(maxSize, 2 * key.length + packed.length + (compiled?.length ?? 0)),
    });
  }

  store(keys: string[], chain: Stylesheet[]): void {
    for (const [n, stylesheet] of chain.entries()) this.entries.set(keys[n] as string, { stylesheet });
  }

  /** Returns the chain to use until a compilation ends. Cached results made with it expire at that moment. */
  getWhileCompiling(
    keys: string[],
    compilations: Compilation[],
    dependent?: Dependencies,
  ): Stylesheet[] | undefined {
    const entries = this.find(keys);
    const hasEnded = (): boolean => compilations.some((compilation) => compilation.hasEnded);
    if (entries)
      dependent?.remote.add({ wasWritten: hasEnded, hasChanged: () => Promise.resolve(hasEnded()) });
    return entries?.map(({ stylesheet }) => stylesheet);
  }

  /**
   * Returns the chain to use for `stale-seconds` after an edited stylesheet has failed to compile. This applies only to
   * SaxonJS, whose slow compiler reports errors long after the edit. `needsSaxon` is true if the edited version is
   * known to need SaxonJS.
   */
  getAfterFailure(
    keys: string[],
    error: unknown,
    needsSaxon: boolean,
    dependent?: Dependencies,
  ): Stylesheet[] | undefined {
    const { limits, log } = this.services;
    const { code, file, line, cause } = faultOf(error);
    const entries = this.find(keys) ?? [];
    const isOnSaxon = needsSaxon || entries.some(({ stylesheet }) => stylesheet.engine === 'saxon');
    if (!entries.length || !isOnSaxon || !COMPILE_ERRORS.includes(code)) return undefined;
    const failure = entries.find((entry) => entry.failure)?.failure ?? {
      until: Date.now() + 1000 * limits.staleSeconds,
    };
    for (const entry of entries) entry.failure = failure;
    const seconds = (failure.until - Date.now()) / 1000;
    if (seconds <= 0) return undefined;
    // A timeout or system error may be temporary, so cache the page for at most a second after one.
    dependent?.expireIn(code === 'bad-stylesheet' ? seconds : Math.min(1, seconds));
    if (failure.logged !== cause)
      log.error(
        { code, file, line },
        `the stylesheet does not compile, so its last good version is used for ${Math.ceil(seconds)} s (stale-seconds): ${cause}`,
      );
    failure.logged = cause;
    return entries.map(({ stylesheet }) => stylesheet);
  }

  private find(keys: string[]): Entry[] | undefined {
    const entries = keys.flatMap((key) => this.entries.get(key) ?? []);
    return entries.length === keys.length ? entries : undefined;
  }
}
