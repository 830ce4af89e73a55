import { TrifoldError } from '../errors.js';
import { MEGABYTE } from '../limits.js';
import type { Sources } from '../source/sources.js';
import { share } from '../xml/shared-memory.js';
import type { Bundle, StylesheetSource, Traits } from '../xslt/bundle.js';
import { RECOVERABLE, STRICTER_THAN_XSLT_1 } from '../xslt/compat/recovery.js';
import { compile } from '../xslt/compile.js';
import { DiskCache } from '../xslt/disk-cache.js';
import type { Stylesheet } from '../xslt/run.js';
import { DerivedCache } from './cache.js';
import type { Services } from './services.js';

/** Whether a 1.0 processor might have gone on where this stylesheet failed. */
export function forgives(traits: Traits, error: unknown): boolean {
  if (!(error instanceof TrifoldError) || !['bad-stylesheet', 'transform-failed'].includes(error.fault.code))
    return false;
  const { cause } = error.fault;
  return traits.forgives === 'any error'
    ? STRICTER_THAN_XSLT_1.test(cause)
    : traits.forgives !== 'nothing' && RECOVERABLE.test(cause);
}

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
    const bundle = await this.bundle(source, dependent);
    const { hash, traits, modules } = bundle;
    try {
      const compiled = await this.compiled.get(hash, async () =>
        share((await this.disk.read(hash)) ?? (await this.compileInTurn(bundle))),
      );
      return { ...traits, hash, compiled, names: modules.map((module) => module.name) };
    } catch (error) {
      if (!forgives(traits, error)) throw error;
      return this.get({ ...source, secondAttempt: true }, dependent);
    }
  }

  bundle(source: StylesheetSource, dependent?: Sources): Promise<Bundle> {
    const { name, embedded, extensions, legacy, secondAttempt } = source;
    const key = JSON.stringify([name, embedded?.id, embedded?.version, extensions, legacy, secondAttempt]);
    return this.bundles.get(key, (sources) => this.services.pool.run('bundle', source, sources), dependent);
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
