import { createHash } from 'node:crypto';
import { lstatSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { inSlices } from './time-slices.js';

/** How often a cache checks its files. An edit passes through at most three caches, so it shows in three intervals. */
export const RECHECK_INTERVAL_MS = 400;

/** How often the sizes and times of a long listing's files are checked. That takes a system call for each file. */
export const LISTING_INTERVAL_MS = 3000;

/** The most stamps that are kept one by one. Checking this many takes a few milliseconds. */
const BATCH_SIZE = 1000;

let doubtedAt = -Infinity;

/** Whether a cache entry that was validated at `checkedAt` may be used without validating it again. */
export function isRecent(checkedAt: number, interval = RECHECK_INTERVAL_MS): boolean {
  return checkedAt > doubtedAt && performance.now() - checkedAt < interval;
}

/** Makes every cache validate its entries at their next use, so that all edits so far show at once. */
export function revalidateAllCaches(): void {
  doubtedAt = performance.now();
}

const NEVER_CURRENT = 'changed while it was read';

/** Something other than a file: a resource from the origin, or an old stylesheet whose edit is compiling. */
interface Remote {
  /** True if this server knows of a change without asking, as after it has proxied a write to the resource. */
  wasWritten(): boolean;
  hasChanged(): Promise<boolean>;
}

/** Many stamps as one value, which is cheap to send between threads and which cache entries share. */
interface Batch {
  /** An array in JSON. */
  paths: string;
  /** A hash of the paths' stamps. */
  digest: string;
  /** For this many milliseconds after a check, the files are taken to be unchanged. */
  interval: number;
  checkedAt: number;
}

/** The data fields of `Dependencies`, which are all that survives a message from a worker. */
export type DependencyData = Pick<Dependencies, 'stamps' | 'batches' | 'remote' | 'singleUse' | 'expiresAt'>;

/** The files and resources that a result was built from, with their state at the time, for cache invalidation. */
export class Dependencies {
  /** A stamp (inode, size and times) for each file or folder, by path, unless it is in a batch. */
  readonly stamps = new Map<string, string>();
  readonly batches = new Set<Batch>();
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

  /**
   * Runs a function that lists folders. If it finds many files, they are checked less often. That delays only a
   * change to a file's content, because a file that is added or removed changes the stamp of its folder.
   */
  noteListing<T>(list: () => T): T {
    const before = this.stamps.size;
    const listing = list();
    if (this.stamps.size - before <= BATCH_SIZE) return listing;
    const isListedFile = (path: string): boolean =>
      basename(path) !== '.htaccess' && this.stamps.has(dirname(path)) && isRegularFile(path);
    this.moveToBatches([...this.stamps.keys()].slice(before).filter(isListedFile), LISTING_INTERVAL_MS);
    return listing;
  }

  /** Moves the stamps into batches if there are so many that copying or checking them would hold up a thread. */
  compact(): void {
    if (this.stamps.size > BATCH_SIZE) this.moveToBatches([...this.stamps.keys()], 0);
  }

  private moveToBatches(all: string[], interval: number): void {
    for (let at = 0; at < all.length; at += BATCH_SIZE) {
      const paths = all.slice(at, at + BATCH_SIZE);
      const digest = hashStamps(paths.map((path) => this.stamps.get(path)));
      this.batches.add({ paths: JSON.stringify(paths), digest, interval, checkedAt: -Infinity });
      for (const path of paths) this.stamps.delete(path);
    }
  }

  *listPaths(): Generator<string> {
    yield* this.stamps.keys();
    for (const batch of this.batches) yield* readPaths(batch);
  }

  /** For a source whose changes cannot be detected, such as a database. */
  expireIn(seconds: number): void {
    this.singleUse ||= seconds === 0;
    this.expiresAt = Math.min(this.expiresAt, Date.now() + 1000 * seconds);
  }

  hasExpired(): boolean {
    return this.expiresAt !== Infinity && Date.now() >= this.expiresAt;
  }

  add({ stamps, batches, remote, singleUse, expiresAt }: DependencyData): void {
    this.singleUse ||= singleUse;
    this.expiresAt = Math.min(this.expiresAt, expiresAt);
    for (const resource of remote) this.remote.add(resource);
    for (const batch of batches) this.batches.add(batch);
    for (const [path, stamp] of stamps) {
      this.stamps.set(path, (this.stamps.get(path) ?? stamp) === stamp ? stamp : NEVER_CURRENT);
    }
  }

  /** This does not pause between batches, so code that answers a request should use `changed`. */
  filesChanged(): boolean {
    return this.stampsChanged() || [...this.batches].some(hasBatchChanged);
  }

  private stampsChanged(): boolean {
    return [...this.stamps].some(([path, stamp]) => readStamp(path) !== stamp);
  }

  originWasWritten(): boolean {
    for (const resource of this.remote) if (resource.wasWritten()) return true;
    return false;
  }

  async changed(): Promise<boolean> {
    if (this.hasExpired() || this.stampsChanged() || this.originWasWritten()) return true;
    if (this.batches.size)
      for await (const batch of inSlices(this.batches)) if (hasBatchChanged(batch)) return true;
    return (await Promise.all(Array.from(this.remote, (resource) => resource.hasChanged()))).includes(true);
  }
}

function hasBatchChanged(batch: Batch): boolean {
  if (isRecent(batch.checkedAt, batch.interval)) return false;
  const startedAt = performance.now();
  if (hashStamps(readPaths(batch).map(readStamp)) !== batch.digest) return true;
  batch.checkedAt = startedAt;
  return false;
}

function readPaths({ paths }: Batch): string[] {
  return JSON.parse(paths) as string[];
}

function hashStamps(stamps: (string | undefined)[]): string {
  return createHash('sha256').update(stamps.join()).digest('base64url');
}

/** A symbolic link does not count, since its target can vanish without a change to the link's folder. */
function isRegularFile(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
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
