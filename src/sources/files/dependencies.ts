import { statSync } from 'node:fs';

/** An edit passes through at most three caches, so it shows within three intervals. */
export const RECHECK_INTERVAL_MS = 400;

let doubtedAt = -Infinity;

/** Whether what was compared with its dependencies at that time may be used without another look. */
export function isRecent(checkedAt: number): boolean {
  return checkedAt > doubtedAt && performance.now() - checkedAt < RECHECK_INTERVAL_MS;
}

/** Makes every edit so far show at once. */
export function doubtAll(): void {
  doubtedAt = performance.now();
}

const NEVER_CURRENT = 'changed while it was read';

/** Something that came from the origin. */
interface Remote {
  /** A request that may have changed it has passed through this server since. */
  wasWritten(): boolean;
  hasChanged(): Promise<boolean>;
}

/** What is left of `Dependencies` when it comes from a worker. */
export type DependencyData = Pick<Dependencies, 'stamps' | 'remote' | 'singleUse' | 'expiresAt'>;

/** What something was made from, each as it was at the time. */
export class Dependencies {
  /** The stamps of files and folders, by path. */
  readonly stamps = new Map<string, string>();
  readonly remote = new Set<Remote>();
  /** What was made is good for one request only: it read the clock, or a private response. */
  singleUse = false;
  /** By Date.now, on which all threads agree. */
  expiresAt = Infinity;

  /** Call before reading, so that an edit during the read counts as a change. Gives the stamp, if the path exists. */
  note(path: string): string | undefined {
    const stamp = this.stamps.get(path) ?? stampOf(path);
    this.stamps.set(path, stamp);
    return stamp === 'missing' || stamp === 'unreachable' ? undefined : stamp;
  }

  /** For a source whose changes cannot be seen. */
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
    return [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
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

export function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    // Inode and ctime catch a swapped link and a copy that keeps its mtime.
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'missing';
  } catch {
    return 'unreachable';
  }
}
