import { createHash } from 'node:crypto';
import { lstat, mkdir, readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../engine/errors.js';
import { replaceFile } from '../../sources/files/replace.js';
import type { Log } from '../../common/log.js';
import { readVersion } from '../../common/package.js';

const COMPILER = readVersion('xslt3');
const ENTRY_NAME = /^[\da-f]{64}-[\d.]+\.sef/;
const CHECKSUM_LENGTH = 64;
/** How often a lock's holder renews it, and how often waiting processes check it. */
const LOCK_INTERVAL_MS = 250;
/** A lock that has not been renewed for this long was left by a process that died. */
const LOCK_EXPIRY_MS = 5000;

export function defaultCacheDir(): string {
  try {
    return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'trifold');
  } catch {
    // A container may run under a user id that has no home.
    return join(tmpdir(), `trifold-${process.getuid?.() ?? 0}`);
  }
}

/** Caches compiled stylesheets on disk. Any failure is treated as a cache miss, never as an error. */
export class DiskCache {
  constructor(
    private readonly folder: string,
    private readonly maxBytes: number,
    private readonly log: Log,
  ) {}

  async read(hash: string): Promise<Buffer | undefined> {
    const file = this.getEntryPath(hash);
    const entry = await readFile(file).catch(() => undefined);
    if (!entry) return undefined;
    const content = entry.subarray(CHECKSUM_LENGTH);
    if (entry.toString('latin1', 0, CHECKSUM_LENGTH) === checksum(hash, content)) return content;
    this.log.warn({ file }, 'a cached stylesheet is corrupt and will be compiled again');
    return undefined;
  }

  async write(hash: string, content: Buffer): Promise<void> {
    try {
      await this.makeFolder();
      replaceFile(this.getEntryPath(hash), Buffer.concat([Buffer.from(checksum(hash, content)), content]));
      await this.evictOldest();
    } catch (error) {
      this.log.warn(
        { file: this.folder, cause: messageOf(error) },
        'the cache folder cannot be written, so stylesheets are compiled at each start; choose another --cache-dir',
      );
    }
  }

  /** Creates an entry with `make` and writes it. If another process is creating the same entry, waits for that one. */
  async fill(hash: string, make: () => Promise<Buffer>, signal: AbortSignal): Promise<Buffer> {
    const lock = join(this.folder, `${hash}.lock`);
    let hasWaited = false;
    for (; await this.isHeldByAnother(lock); hasWaited = true)
      await sleep(LOCK_INTERVAL_MS, undefined, { signal });
    const renew = (): void => void utimes(lock, new Date(), new Date()).catch(() => undefined);
    const renewing = setInterval(renew, LOCK_INTERVAL_MS);
    try {
      const theirs = hasWaited ? await this.read(hash) : undefined;
      if (theirs) return theirs;
      const content = await make();
      await this.write(hash, content);
      return content;
    } finally {
      clearInterval(renewing);
      await rm(lock, { force: true }).catch(() => undefined);
    }
  }

  /**
   * Takes the lock if it is free, and returns true if another live process holds it. The lock only avoids duplicate
   * work, so if it cannot be written, the caller goes on without it.
   */
  private async isHeldByAnother(lock: string): Promise<boolean> {
    try {
      await this.makeFolder();
      await writeFile(lock, '', { flag: 'wx' });
      return false;
    } catch (error) {
      const { code, path } = error as NodeJS.ErrnoException;
      if (code !== 'EEXIST' || path !== lock) return false;
      const stats = await lstat(lock).catch(() => undefined);
      return !stats || Math.abs(Date.now() - stats.mtimeMs) < LOCK_EXPIRY_MS;
    }
  }

  /**
   * The default folder is private. A folder from --cache-dir is readable by all, because it may be copied into a
   * container image that runs as another user.
   */
  private async makeFolder(): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: this.folder === defaultCacheDir() ? 0o700 : 0o755 });
  }

  private async evictOldest(): Promise<void> {
    const files = (await readdir(this.folder))
      .filter((name) => ENTRY_NAME.test(name))
      .map((name) => join(this.folder, name));
    // Another server may remove an entry at any moment.
    const found = await Promise.allSettled(files.map(async (file) => ({ file, stats: await stat(file) })));
    const entries = found.flatMap((entry) => (entry.status === 'fulfilled' ? [entry.value] : []));
    let kept = 0;
    for (const { file, stats } of entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      kept += stats.size;
      if (kept > this.maxBytes) await rm(file, { force: true });
    }
  }

  private getEntryPath(hash: string): string {
    return join(this.folder, `${hash}-${COMPILER}.sef`);
  }
}

/** The checksum includes the key, so an intact cache entry under the wrong file name is rejected. */
function checksum(hash: string, content: Buffer): string {
  return createHash('sha256').update(hash).update(content).digest('hex');
}
