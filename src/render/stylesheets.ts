import { MEGABYTE } from '../limits.js';
import type { Sources } from '../source/sources.js';
import { share } from '../xml/shared-memory.js';
import type { Bundle, StylesheetSource } from '../xslt/bundle.js';
import { compile } from '../xslt/compile.js';
import { DiskCache } from '../xslt/disk-cache.js';
import type { Stylesheet } from '../xslt/run.js';
import { DerivedCache } from './cache.js';
import type { Services } from './services.js';

/** Stylesheets by name, compiled once for each content: from memory, else from disk, else by the compiler. */
export class Stylesheets {
  private readonly bundles: DerivedCache<Bundle>;
  private readonly compiled: DerivedCache<Uint8Array>;
  private readonly disk: DiskCache;
  private readonly closing = new AbortController();
  private readonly compiling = new Set<Promise<unknown>>();

  constructor(
    private readonly services: Services,
    cacheDir: string,
  ) {
    const { limits, log, metrics } = services;
    const maxBytes = limits.stylesheetCacheMb * MEGABYTE;
    this.bundles = new DerivedCache(maxBytes, ({ modules }) =>
      modules.reduce((size, { text }) => size + text.length * 2, 0),
    );
    this.compiled = new DerivedCache(maxBytes, (bytes) => bytes.length, metrics.cache('stylesheet'));
    this.disk = new DiskCache(cacheDir, maxBytes, log);
  }

  async get(source: StylesheetSource, dependent?: Sources): Promise<Stylesheet> {
    const bundle = await this.bundles.get(
      JSON.stringify([source.name, source.embedded?.id, source.embedded?.version]),
      (sources) => this.services.pool.run('bundle', source, sources),
      dependent,
    );
    const { hash, traits, modules } = bundle;
    const compiled = await this.compiled.get(hash, async () =>
      share((await this.disk.read(hash)) ?? (await this.compileInTurn(bundle))),
    );
    return { ...traits, hash, compiled, names: modules.map((module) => module.name) };
  }

  /** Stops the compilers and waits until they have cleaned up. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.compiling);
  }

  /** Each compiler is a process, so no more of them run than there are workers. */
  private async compileInTurn(bundle: Bundle): Promise<Buffer> {
    while (this.compiling.size >= this.services.limits.workers)
      await Promise.race(this.compiling).catch(() => undefined);
    this.closing.signal.throwIfAborted();
    const job: Promise<Buffer> = this.compileAndStore(bundle).finally(() => this.compiling.delete(job));
    this.compiling.add(job);
    return job;
  }

  private async compileAndStore(bundle: Bundle): Promise<Buffer> {
    const startedAt = performance.now();
    const compiled = await compile(bundle, this.closing.signal);
    await this.disk.write(bundle.hash, compiled);
    const ms = Math.round(performance.now() - startedAt);
    this.services.metrics.compileSeconds.observe(ms / 1000);
    this.services.log.info({ file: bundle.modules[0]?.name, ms }, 'stylesheet compiled');
    return compiled;
  }
}
