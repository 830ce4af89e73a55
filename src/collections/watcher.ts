// Learns of edits from the operating system, so that a large collection need not look at each of its files.
import { watch, type FSWatcher } from 'node:fs';
import { join } from 'node:path';

/** Other programs need the system's watches too. Any further folder is left to the full checks. */
const MOST_WATCHED = 200;
/** Changes pile up while a collection has no visitors. Any further one is left to the full checks. */
const MOST_CHANGES = 1000;

export class Watcher {
  private readonly watchers = new Map<string, FSWatcher | undefined>();
  private changed = new Set<string>();

  /** Watches these folders, by their paths, and no others. */
  follow(folders: string[]): void {
    const wanted = new Set(folders.slice(0, MOST_WATCHED));
    for (const [folder, watcher] of this.watchers)
      if (!wanted.has(folder) && this.watchers.delete(folder)) watcher?.close();
    for (const folder of wanted)
      if (!this.watchers.has(folder)) this.watchers.set(folder, this.start(folder));
  }

  /** The paths that have changed since the last call. A network drive may report none. */
  takeChanges(): Set<string> {
    const { changed } = this;
    this.changed = new Set();
    return changed;
  }

  private start(folder: string): FSWatcher | undefined {
    const note = (_: string, name: string | null): void => {
      if (name && this.changed.size < MOST_CHANGES) this.changed.add(join(folder, name));
    };
    try {
      return watch(folder, { persistent: false }, note).on('error', () => undefined);
    } catch {
      return undefined;
    }
  }
}
