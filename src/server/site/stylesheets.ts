import type { Rule } from '../../config/model.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Bundle, StylesheetRequest } from '../../stylesheets/load/bundle.js';
import type { Stylesheet } from '../../stylesheets/load/stylesheet.js';
import { DerivedCache } from './cache.js';
import { listStylesheets } from '../../stylesheets/choose/choice.js';
import { Compilers } from './compilers.js';
import type { Services } from './services.js';

/** Loads stylesheets by name, and caches each until it is edited. */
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
  async load(chain: StylesheetRequest[], dependent?: Dependencies): Promise<Stylesheet[]> {
    const bundles: Bundle[] = [];
    for (const request of chain) bundles.push(await this.loadBundle(request, dependent));
    // Log warnings once, on first use. `read` logs none, since a module may rely on what its importer declares.
    for (const { warnings } of bundles)
      for (const { file, line, cause, isCertain } of warnings.splice(0))
        this.services.log[isCertain ? 'error' : 'warn']({ file, line }, cause);
    const stylesheets: Stylesheet[] = [];
    for (const { stylesheet, saxon } of bundles)
      stylesheets.push(saxon ? await this.compilers.ensureCompiled(stylesheet, saxon) : stylesheet);
    return stylesheets;
  }

  /** The stylesheets that the configuration names. */
  listConfigured(): string[] {
    const rules = this.listRules().filter((rule) => rule.for !== 'none');
    return [...new Set(rules.flatMap((rule) => this.listNames(rule)))];
  }

  /** Reads a stylesheet's modules with the settings of the rules that name it, without compiling it for SaxonJS. */
  read(name: string, dependent?: Dependencies): Promise<Bundle> {
    return this.loadBundle(this.toRequest(name), dependent);
  }

  async compile(name: string): Promise<Stylesheet | undefined> {
    return (await this.load([this.toRequest(name)]))[0];
  }

  private toRequest(name: string): StylesheetRequest {
    const { extensions } = this.services.config.current();
    const users = this.listRules().filter((rule) => this.listNames(rule).includes(name));
    return { name, dialect: users.every((rule) => rule.dialect) ? users[0]?.dialect : undefined, extensions };
  }

  private listRules(): Rule[] {
    const { rules, formatRules, routes } = this.services.config.current();
    const ofRoutes = routes.flatMap(({ rule, redirect }) => (rule.stylesheet && !redirect ? rule : []));
    return [...rules, ...formatRules, ...ofRoutes];
  }

  private listNames(rule: Rule): string[] {
    return listStylesheets(rule, openSiteFiles(this.services));
  }

  private loadBundle(request: StylesheetRequest, dependent?: Dependencies): Promise<Bundle> {
    const { name, embedded, extensions, forBrowser = false, dialect, call } = request;
    const content = embedded && [embedded.id, embedded.content?.hash];
    const key = JSON.stringify([name, content, extensions, forBrowser, dialect, call]);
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
