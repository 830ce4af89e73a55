import { statSync } from 'node:fs';

/** An edit passes through at most three caches, so it shows within three intervals. */
export const RECHECK_INTERVAL_MS = 400;

const NEVER_CURRENT = 'changed while it was read';

/** What something was made from, each as it was at the time. */
export class Sources {
  /** Of files and folders, by path. */
  readonly stamps = new Map<string, string>();
  /** Each tells if something that came from the origin has changed. */
  readonly remote = new Set<() => Promise<boolean>>();
  /** What was made is good for one request only: it read the clock, or a private response. */
  singleUse = false;

  /** Call before reading, so that an edit during the read counts as a change. The path need not exist. */
  note(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }

  add({ stamps, remote, singleUse }: Pick<Sources, 'stamps' | 'remote' | 'singleUse'>): void {
    this.singleUse ||= singleUse;
    for (const hasChanged of remote) this.remote.add(hasChanged);
    for (const [path, stamp] of stamps) {
      this.stamps.set(path, (this.stamps.get(path) ?? stamp) === stamp ? stamp : NEVER_CURRENT);
    }
  }

  filesChanged(): boolean {
    return [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }

  async originChanged(): Promise<boolean> {
    return (await Promise.all(Array.from(this.remote, (hasChanged) => hasChanged()))).includes(true);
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
