import type { Rule } from '../../config/model.js';
import type { Dependencies } from '../../sources/files/dependencies.js';
import { openSiteFiles } from '../../sources/files/files-of.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Bundle, StylesheetRequest } from '../../stylesheets/load/bundle.js';
import type { Stylesheet } from '../../stylesheets/load/stylesheet.js';
import { DerivedCache } from './cache.js';
import { listStylesheets } from '../../stylesheets/choose/choice.js';
import type { ShowStatus } from './compile-progress.js';
import { Compilers, type Compilation } from './compilers.js';
import { LastGood } from './last-good.js';
import type { Services } from './services.js';

interface StylesheetsOptions {
  cacheDir: string;
  usesLastGood?: boolean;
  showStatus?: ShowStatus;
}

interface PendingLoad {
  compilations: Compilation[];
  /** Waits for the compilations. Resolves to undefined if a newer edit has cancelled one. */
  finish: () => Promise<Stylesheet[] | undefined>;
}

/** Loads stylesheets by name, and caches each until it is edited. */
export class Stylesheets {
  private readonly bundles: DerivedCache<Bundle>;
  private readonly compilers: Compilers;
  private readonly lastGood?: LastGood;

  constructor(
    private readonly services: Services,
    { cacheDir, usesLastGood, showStatus }: StylesheetsOptions,
  ) {
    const sizeOf = ({ stylesheet, saxon }: Bundle): number =>
      (saxon?.modules ?? []).reduce((size, { text }) => size + text.length * 2, stylesheet.packed.length);
    this.bundles = new DerivedCache({
      maxBytes: services.limits.stylesheetCacheMb * MEGABYTE,
      sizeOf,
      count: services.metrics.cache('stylesheet'),
    });
    this.compilers = new Compilers(services, cacheDir, showStatus);
    if (usesLastGood) this.lastGood = new LastGood(services);
  }

  /**
   * Loads a chain of stylesheets, and compiles those that need SaxonJS. With `usesLastGood`, returns the last chain
   * that compiled while an edited one compiles, and for `stale-seconds` if that fails.
   */
  async load(chain: StylesheetRequest[], dependent?: Dependencies): Promise<Stylesheet[]> {
    const { lastGood } = this;
    const keys = chain.map(makeKey);
    let pending: PendingLoad | undefined;
    try {
      for (;;) {
        pending = await this.startLoad(chain, keys, dependent);
        const { compilations, finish } = pending;
        const old = compilations.length
          ? lastGood?.getWhileCompiling(keys, compilations, dependent)
          : undefined;
        if (old) {
          finish().catch((error: unknown) => lastGood?.getAfterFailure(keys, error, true));
          return old;
        }
        for (const compilation of compilations) compilation.isAwaited = true;
        const stylesheets = await finish();
        if (stylesheets) return stylesheets;
      }
    } catch (error) {
      const old = lastGood?.getAfterFailure(keys, error, pending !== undefined, dependent);
      if (!old) throw error;
      return old;
    }
  }

  /** A compilation that a page is waiting for, if there is one. */
  findAwaited(): Compilation | undefined {
    return this.compilers.findAwaited();
  }

  /** Reads the current version of a chain, and starts the compilations that it needs. */
  private async startLoad(
    chain: StylesheetRequest[],
    keys: string[],
    dependent?: Dependencies,
  ): Promise<PendingLoad> {
    const bundles: Bundle[] = [];
    for (const request of chain) bundles.push(await this.loadBundle(request, dependent));
    // Log warnings once, on first use. `read` logs none, since a module may rely on what its importer declares.
    for (const { warnings } of bundles)
      for (const { file, line, cause, isCertain } of warnings.splice(0))
        this.services.log[isCertain ? 'error' : 'warn']({ file, line }, cause);
    const found = await Promise.all(
      bundles.map(({ stylesheet, saxon }, n) =>
        this.compilers.getOrCompile(keys[n] as string, stylesheet.hash, saxon),
      ),
    );
    const finish = async (): Promise<Stylesheet[] | undefined> => {
      const stylesheets: Stylesheet[] = [];
      for (const [n, { stylesheet }] of bundles.entries()) {
        const one = found[n];
        const outcome = one && 'ended' in one ? await one.ended : one;
        if (outcome === 'cancelled') return undefined;
        if (outcome && 'error' in outcome) throw outcome.error;
        stylesheets.push(outcome ? { ...stylesheet, ...outcome } : stylesheet);
      }
      // The key of an embedded stylesheet includes its content's hash, so an old version would never be looked up.
      if (!chain.some(({ embedded }) => embedded?.content)) this.lastGood?.store(keys, stylesheets);
      return stylesheets;
    };
    return { compilations: found.filter((one) => one !== undefined && 'ended' in one), finish };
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

  /** Compiles the current version of a stylesheet, and waits for that even if there is a last good one. */
  async compile(name: string): Promise<Stylesheet | undefined> {
    const chain = [this.toRequest(name)];
    for (;;) {
      const stylesheets = await (await this.startLoad(chain, chain.map(makeKey))).finish();
      if (stylesheets) return stylesheets[0];
    }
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
    const read = async (dependencies: Dependencies): Promise<Bundle> => {
      const startedAt = performance.now();
      const bundle = await this.services.scheduler.run('bundle', request, dependencies);
      if (!bundle.saxon) this.compilers.report(request.name, startedAt);
      return bundle;
    };
    return this.bundles.get(makeKey(request), read, dependent);
  }

  close(): Promise<void> {
    return this.compilers.close();
  }
}

function makeKey({
  name,
  embedded,
  extensions,
  forBrowser = false,
  dialect,
  ...rest
}: StylesheetRequest): string {
  const content = embedded && [embedded.id, embedded.content?.hash];
  return JSON.stringify([name, content, extensions, forBrowser, dialect, rest]);
}
