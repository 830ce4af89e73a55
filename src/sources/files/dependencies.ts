import { statSync } from 'node:fs';

/** How often a cache checks its files. An edit passes through at most three caches, so it shows in three intervals. */
export const RECHECK_INTERVAL_MS = 400;

let doubtedAt = -Infinity;

/** Whether a cache entry that was validated at `checkedAt` may be used without validating it again. */
export function isRecent(checkedAt: number): boolean {
  return checkedAt > doubtedAt && performance.now() - checkedAt < RECHECK_INTERVAL_MS;
}

/** Makes every cache validate its entries at their next use, so that all edits so far show at once. */
export function revalidateAllCaches(): void {
  doubtedAt = performance.now();
}

const NEVER_CURRENT = 'changed while it was read';

/** A resource that was fetched from the origin. */
interface Remote {
  /** True if this server has since proxied a request that may have changed the resource. */
  wasWritten(): boolean;
  hasChanged(): Promise<boolean>;
}

/** The data fields of `Dependencies`, which are all that survives a message from a worker. */
export type DependencyData = Pick<Dependencies, 'stamps' | 'remote' | 'singleUse' | 'expiresAt'>;

/** The files and resources that a result was built from, with their state at the time, for cache invalidation. */
export class Dependencies {
  /** A stamp (inode, size and times) for each file or folder, by path. */
  readonly stamps = new Map<string, string>();
  readonly remote = new Set<Remote>();
  /** True if the result must not be cached, for example because it read the clock or a private response. */
  singleUse = false;
  /** A `Date.now()` time, since that clock is the same in all threads. */
  expiresAt = Infinity;

  /** Call before reading, so that an edit during the read counts as a change. Returns the stamp if the path exists. */
  note(path: string): string | undefined {
    const stamp = this.stamps.get(path) ?? readStamp(path);
    this.stamps.set(path, stamp);
    return stamp === 'missing' || stamp === 'unreachable' ? undefined : stamp;
  }

  /** For a source whose changes cannot be detected, such as a database. */
  expireIn(seconds: number): void {
    this.singleUse ||= seconds === 0;
    this.expiresAt = Math.min(this.expiresAt, Date.now() + 1000 * seconds);
  }

  hasExpired(): boolean {
    return this.expiresAt !== Infinity && Date.now() >= this.expiresAt;
  }

  add({ stamps, remote, singleUse, expiresAt }: DependencyData): void {
    this.singleUse ||= singleUse;
    this.expiresAt = Math.min(this.expiresAt, expiresAt);
    for (const resource of remote) this.remote.add(resource);
    for (const [path, stamp] of stamps) {
      this.stamps.set(path, (this.stamps.get(path) ?? stamp) === stamp ? stamp : NEVER_CURRENT);
    }
  }

  filesChanged(): boolean {
    return [...this.stamps].some(([path, stamp]) => readStamp(path) !== stamp);
  }

  originWasWritten(): boolean {
    for (const resource of this.remote) if (resource.wasWritten()) return true;
    return false;
  }

  async changed(): Promise<boolean> {
    if (this.hasExpired() || this.filesChanged() || this.originWasWritten()) return true;
    return (await Promise.all(Array.from(this.remote, (resource) => resource.hasChanged()))).includes(true);
  }
}

export function readStamp(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    // The inode and ctime detect a retargeted link, and a copy that preserves the mtime.
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'missing';
  } catch {
    return 'unreachable';
  }
}
