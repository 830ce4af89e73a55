import { compile, type SaxonInput } from '../../stylesheets/saxon/compile.js';
import { DiskCache } from '../../stylesheets/saxon/disk-cache.js';
import { MEGABYTE } from '../../engine/units.js';
import { Versions } from '../../render/versions.js';
import { share } from '../../engine/xml/shared-memory.js';
import { DerivedCache } from './cache.js';
import type { Services } from './services.js';
import type { Stylesheet } from '../../stylesheets/load/stylesheet.js';

/** Compiles stylesheets for SaxonJS, and caches the results in memory and on disk by the hash of their content. */
export class Compilers {
  private readonly cache: DerivedCache<Uint8Array>;
  private readonly disk: DiskCache;
  private readonly versions = new Versions((hash) => {
    this.cache.forget(hash);
  });
  private readonly closing = new AbortController();
  private readonly compiling = new Set<Promise<unknown>>();

  constructor(
    private readonly services: Services,
    cacheDir: string,
  ) {
    const maxBytes = services.limits.stylesheetCacheMb * MEGABYTE;
    this.cache = new DerivedCache({ maxBytes, sizeOf: (bytes) => bytes.length });
    this.disk = new DiskCache(cacheDir, maxBytes, services.log);
  }

  async ensureCompiled(stylesheet: Stylesheet, source: SaxonInput): Promise<Stylesheet> {
    const { hash } = stylesheet;
    const compiled = await this.cache.get(hash, async () => {
      this.versions.add(source.modules[0]?.name ?? '', hash);
      return share((await this.disk.read(hash)) ?? (await this.compileInTurn(hash, source)));
    });
    return { ...stylesheet, compiled };
  }

  report(file: string | undefined, startedAt: number): void {
    const ms = Math.round(performance.now() - startedAt);
    this.services.metrics.compiled(startedAt);
    this.services.log.info({ file, ms }, 'stylesheet compiled');
  }

  /** Stops the compilers and waits until they have cleaned up. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.compiling);
  }

  /** Each compiler is a child process, so at most `limits.workers` of them run at once. */
  private async compileInTurn(hash: string, source: SaxonInput): Promise<Buffer> {
    while (this.compiling.size >= this.services.limits.workers)
      await Promise.race(this.compiling).catch(() => undefined);
    this.closing.signal.throwIfAborted();
    const job: Promise<Buffer> = this.compileAndStore(hash, source).finally(() => this.compiling.delete(job));
    this.compiling.add(job);
    return job;
  }

  private async compileAndStore(hash: string, source: SaxonInput): Promise<Buffer> {
    const startedAt = performance.now();
    this.services.log.info(
      { file: source.modules[0]?.name },
      'compiling the stylesheet with SaxonJS; its pages wait some seconds for that',
    );
    const compiled = await compile(source, this.closing.signal);
    await this.disk.write(hash, compiled);
    this.report(source.modules[0]?.name, startedAt);
    return compiled;
  }
}
