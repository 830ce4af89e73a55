import type { Dependencies } from '../files/dependencies.js';
import { wouldXslt1Forgive } from '../saxon/forgiving.js';
import { MEGABYTE } from '../units.js';
import type { Bundle, StylesheetRequest } from '../worker/bundle.js';
import type { Stylesheet } from '../worker/stylesheet.js';
import { DerivedCache } from './cache.js';
import { Compilers } from './compilers.js';
import type { Services } from './services.js';

/** Stylesheets by name, each read once for each edit. */
export class Stylesheets {
  private readonly bundles: DerivedCache<Bundle>;
  private readonly compilers: Compilers;

  constructor(
    private readonly services: Services,
    cacheDir: string,
  ) {
    const sizeOf = ({ stylesheet, saxon }: Bundle): number =>
      (saxon?.modules ?? []).reduce((size, { text }) => size + text.length * 2, stylesheet.program.length);
    this.bundles = new DerivedCache({
      maxBytes: services.limits.stylesheetCacheMb * MEGABYTE,
      sizeOf,
      count: services.metrics.cache('stylesheet'),
    });
    this.compilers = new Compilers(services, cacheDir);
  }

  /**
   * Does some work with a chain of stylesheets, ready to run. If SaxonJS fails on one
   * where a 1.0 processor would have gone on, that one is read leniently and the work is done again.
   */
  async use<T>(
    chain: StylesheetRequest[],
    work: (stylesheets: Stylesheet[]) => Promise<T>,
    dependent?: Dependencies,
  ): Promise<T> {
    const bundles: Bundle[] = [];
    for (const request of chain) bundles.push(await this.bundle(request, dependent));
    try {
      const stylesheets: Stylesheet[] = [];
      for (const { stylesheet, saxon } of bundles)
        stylesheets.push(
          saxon
            ? { ...stylesheet, compiled: await this.compilers.compiled(stylesheet.hash, saxon) }
            : stylesheet,
        );
      return await work(stylesheets);
    } catch (error) {
      const at = bundles.findIndex(({ saxon }) => saxon && wouldXslt1Forgive(saxon, error));
      if (at < 0) throw error;
      return this.use(
        chain.with(at, { ...(chain[at] as StylesheetRequest), lenient: true }),
        work,
        dependent,
      );
    }
  }

  bundle(request: StylesheetRequest, dependent?: Dependencies): Promise<Bundle> {
    const { name, embedded, extensions, forBrowser = false, dialect, lenient } = request;
    const key = JSON.stringify([
      name,
      embedded?.id,
      embedded?.content?.hash,
      extensions,
      forBrowser,
      dialect,
      lenient,
    ]);
    const read = async (dependencies: Dependencies): Promise<Bundle> => {
      const startedAt = performance.now();
      const bundle = await this.services.pool.run('bundle', request, dependencies);
      if (!bundle.saxon) this.compilers.report(name, startedAt);
      for (const { file, line, cause, isCertain } of bundle.warnings)
        this.services.log[isCertain ? 'error' : 'warn']({ file, line }, cause);
      return bundle;
    };
    return this.bundles.get(key, read, dependent);
  }

  close(): Promise<void> {
    return this.compilers.close();
  }
}
