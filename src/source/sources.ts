import { statSync } from 'node:fs';

/** An edit passes through at most three caches, so it shows within three intervals. */
export const RECHECK_INTERVAL_MS = 400;

const NEVER_CURRENT = 'changed while it was read';

/** The files and folders that something was made from, each as it was at the time. */
export class Sources {
  constructor(readonly stamps = new Map<string, string>()) {}

  /** Call before reading, so that an edit during the read counts as a change. The path need not exist. */
  note(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }

  add(stamps: ReadonlyMap<string, string>): void {
    for (const [path, stamp] of stamps) {
      this.stamps.set(path, (this.stamps.get(path) ?? stamp) === stamp ? stamp : NEVER_CURRENT);
    }
  }

  changed(): boolean {
    return [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    // Inode and ctime catch a swapped link and a copy that keeps its mtime.
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'missing';
  } catch {
    return 'unreachable';
  }
}
