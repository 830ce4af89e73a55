import type { Rule } from '../../config/model.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import { filesOf } from '../../sources/files/files-of.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Bundle, StylesheetRequest } from '../../stylesheets/load/bundle.js';
import type { Stylesheet } from '../../stylesheets/load/stylesheet.js';
import { DerivedCache } from './cache.js';
import { listStylesheets } from '../../stylesheets/choose/choice.js';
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
      (saxon?.modules ?? []).reduce((size, { text }) => size + text.length * 2, stylesheet.packed.length);
    this.bundles = new DerivedCache({
      maxBytes: services.limits.stylesheetCacheMb * MEGABYTE,
      sizeOf,
      count: services.metrics.cache('stylesheet'),
    });
    this.compilers = new Compilers(services, cacheDir);
  }

  /** Loads a chain of stylesheets, and compiles those that need SaxonJS. */
  async use(chain: StylesheetRequest[], dependent?: Dependencies): Promise<Stylesheet[]> {
    const bundles: Bundle[] = [];
    for (const request of chain) bundles.push(await this.bundle(request, dependent));
    // Told once, at the first use. A module that is only read may lack what its importer declares.
    for (const { warnings } of bundles)
      for (const { file, line, cause, isCertain } of warnings.splice(0))
        this.services.log[isCertain ? 'error' : 'warn']({ file, line }, cause);
    const stylesheets: Stylesheet[] = [];
    for (const { stylesheet, saxon } of bundles)
      stylesheets.push(saxon ? await this.compilers.compiled(stylesheet, saxon) : stylesheet);
    return stylesheets;
  }

  /** The stylesheets that the configuration names. */
  configured(): string[] {
    const rules = this.rules().filter((rule) => rule.for !== 'none');
    return [...new Set(rules.flatMap((rule) => this.namesIn(rule)))];
  }

  /** A stylesheet's modules, read as its rules would have them, but not compiled. */
  read(name: string, dependent?: Dependencies): Promise<Bundle> {
    return this.bundle(this.asConfigured(name), dependent);
  }

  async compile(name: string): Promise<Stylesheet | undefined> {
    return (await this.use([this.asConfigured(name)]))[0];
  }

  private asConfigured(name: string): StylesheetRequest {
    const { extensions } = this.services.config.current();
    const users = this.rules().filter((rule) => this.namesIn(rule).includes(name));
    return { name, dialect: users.every((rule) => rule.dialect) ? users[0]?.dialect : undefined, extensions };
  }

  private rules(): Rule[] {
    const { rules, formatRules, routes } = this.services.config.current();
    const ofRoutes = routes.flatMap(({ rule, redirect }) => (rule.stylesheet && !redirect ? rule : []));
    return [...rules, ...formatRules, ...ofRoutes];
  }

  private namesIn(rule: Rule): string[] {
    return listStylesheets(rule, filesOf(this.services));
  }

  private bundle(request: StylesheetRequest, dependent?: Dependencies): Promise<Bundle> {
    const { name, embedded, extensions, forBrowser = false, dialect } = request;
    const content = embedded && [embedded.id, embedded.content?.hash];
    const key = JSON.stringify([name, content, extensions, forBrowser, dialect]);
    const read = async (dependencies: Dependencies): Promise<Bundle> => {
      const startedAt = performance.now();
      const bundle = await this.services.scheduler.run('bundle', request, dependencies);
      if (!bundle.saxon) this.compilers.report(name, startedAt);
      return bundle;
    };
    return this.bundles.get(key, read, dependent);
  }

  close(): Promise<void> {
    return this.compilers.close();
  }
}
