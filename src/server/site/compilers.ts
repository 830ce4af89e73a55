import { LRUCache } from 'lru-cache';
import { compile, type SaxonInput } from '../../stylesheets/saxon/compile.js';
import { DiskCache } from '../../stylesheets/saxon/disk-cache.js';
import { faultOf } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import { Versions } from '../../render/versions.js';
import { share } from '../../engine/xml/shared-memory.js';
import { CompileProgress, type ShowStatus } from './compile-progress.js';
import type { Services } from './services.js';

/** A stylesheet that is being compiled, or waits for its turn. */
export interface Compilation {
  name: string;
  startedAt: number;
  /** Never rejects. A compilation is cancelled by a newer edit, and when the site closes. */
  ended: Promise<Outcome | 'cancelled'>;
  hasEnded: boolean;
  /** Set if a request is waiting for this compilation, because there is no last good version to use. */
  isAwaited?: boolean;
}

interface Job extends Compilation {
  /** The keys of the stylesheet requests that still need this version. The job is cancelled when none is left. */
  wantedBy: Set<string>;
  cancel: AbortController;
}

type Outcome = { compiled: Uint8Array } | { error: unknown };

/** A compile that ran out of time may succeed on a less busy machine, but must not start again for each request. */
const RETRY_AFTER_TIME_LIMIT_MS = 60_000;
const ERROR_ENTRY_BYTES = 1000;

/** Compiles stylesheets for SaxonJS, and caches the results in memory and on disk by the hash of their content. */
export class Compilers {
  private readonly outcomes: LRUCache<string, Outcome>;
  private readonly disk: DiskCache;
  private readonly versions = new Versions((hash) => this.outcomes.delete(hash));
  private readonly jobs = new Map<string, Job>();
  private readonly reading = new Map<string, Promise<void>>();
  private readonly running = new Set<Promise<unknown>>();
  private readonly closing = new AbortController();
  private readonly progress: CompileProgress;

  constructor(
    private readonly services: Services,
    cacheDir: string,
    showStatus?: ShowStatus,
  ) {
    const maxSize = services.limits.stylesheetCacheMb * MEGABYTE;
    this.outcomes = new LRUCache({
      maxSize,
      // Cap the size, because the cache drops an entry that is larger than its limit, and it would be recompiled.
      sizeCalculation: (outcome) =>
        Math.min(maxSize, 'compiled' in outcome ? outcome.compiled.length : ERROR_ENTRY_BYTES),
    });
    this.disk = new DiskCache(cacheDir, maxSize, services.log);
    this.progress = new CompileProgress(showStatus);
  }

  /**
   * Returns the cached outcome for `hash`, or else its compilation, which is started if necessary. Returns undefined if
   * there is no `source`, which means that the stylesheet does not need SaxonJS. `key` identifies the stylesheet
   * request; a compilation of an older version is cancelled unless another request needs it.
   */
  async getOrCompile(
    key: string,
    hash: string,
    source?: SaxonInput,
  ): Promise<Outcome | Compilation | undefined> {
    this.cancelOlder(key, hash);
    if (!source) return undefined;
    const name = source.modules[0]?.name ?? '';
    if (!this.outcomes.has(hash) && !this.jobs.has(hash)) await this.readFromDisk(name, hash);
    const outcome = this.outcomes.get(hash);
    if (outcome) return outcome;
    this.closing.signal.throwIfAborted();
    const job = this.jobs.get(hash) ?? this.start(name, hash, source);
    job.wantedBy.add(key);
    return job;
  }

  findAwaited(): Compilation | undefined {
    return [...this.jobs.values()].find(({ isAwaited }) => isAwaited);
  }

  report(file: string | undefined, startedAt: number): void {
    const ms = Math.round(performance.now() - startedAt);
    this.services.metrics.compiled(startedAt);
    this.services.log.info({ file, ms }, 'stylesheet compiled');
  }

  /** Stops the compilers and waits until they have cleaned up. */
  async close(): Promise<void> {
    this.closing.abort();
    for (const { cancel } of this.jobs.values()) cancel.abort();
    this.jobs.clear();
    await Promise.allSettled(this.running);
  }

  private cancelOlder(key: string, newest: string): void {
    for (const [hash, { wantedBy, cancel }] of this.jobs) {
      if (hash === newest || !wantedBy.delete(key) || wantedBy.size) continue;
      this.jobs.delete(hash);
      cancel.abort();
    }
  }

  private readFromDisk(name: string, hash: string): Promise<void> {
    const read = async (): Promise<void> => {
      const compiled = await this.disk.read(hash);
      if (compiled) this.store(name, hash, { compiled: share(compiled) });
      this.reading.delete(hash);
    };
    const reading = this.reading.get(hash) ?? read();
    this.reading.set(hash, reading);
    return reading;
  }

  private store(name: string, hash: string, outcome: Outcome): void {
    const code = 'error' in outcome && faultOf(outcome.error).code;
    // Do not cache a system error, such as a full disk, because the same stylesheet may compile next time.
    if (code === 'internal-error') return;
    this.versions.add(name, hash);
    this.outcomes.set(hash, outcome, { ttl: code === 'time-limit' ? RETRY_AFTER_TIME_LIMIT_MS : 0 });
  }

  private start(name: string, hash: string, source: SaxonInput): Job {
    const cancel = new AbortController();
    const end = (outcome: Outcome): Outcome | 'cancelled' => {
      job.hasEnded = true;
      this.progress.remove(job);
      if (cancel.signal.aborted) return 'cancelled';
      this.jobs.delete(hash);
      this.store(name, hash, outcome);
      return outcome;
    };
    const ended = this.queueCompile(name, hash, source, cancel.signal)
      .then(
        (compiled) => ({ compiled: share(compiled) }),
        (error: unknown) => ({ error }),
      )
      .then(end);
    const job: Job = {
      name,
      startedAt: performance.now(),
      ended,
      hasEnded: false,
      wantedBy: new Set(),
      cancel,
    };
    this.jobs.set(hash, job);
    this.progress.add(job);
    return job;
  }

  /** Each compiler is a child process, so at most `limits.workers` of them run at once. */
  private async queueCompile(
    file: string,
    hash: string,
    source: SaxonInput,
    signal: AbortSignal,
  ): Promise<Buffer> {
    const { limits, log } = this.services;
    while (this.running.size >= limits.workers) await Promise.race(this.running).catch(() => undefined);
    signal.throwIfAborted();
    const run = async (): Promise<Buffer> => {
      const startedAt = performance.now();
      log.info({ file }, 'compiling the stylesheet with SaxonJS; a large one can take a minute');
      const compiled = await compile(source, limits.compileTimeLimitMs, signal);
      this.report(file, startedAt);
      return compiled;
    };
    const task: Promise<Buffer> = this.disk.fill(hash, run, signal).finally(() => this.running.delete(task));
    this.running.add(task);
    return task;
  }
}
