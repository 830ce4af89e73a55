import { LRUCache } from 'lru-cache';
import { faultOf, TrifoldError, type ErrorCode } from '../../engine/errors.js';
import { isRecent, Dependencies } from '../../sources/files/dependencies.js';
import { MEGABYTE } from '../../engine/units.js';

interface Entry<Value> {
  outcome: { value: Value } | { error: unknown };
  dependencies: Dependencies;
  checkedAt: number;
}

/** Computes a value. `previous` is the outdated value that it replaces, if there is one. */
type Make<Value> = (dependencies: Dependencies, previous?: Value) => Value | Promise<Value>;

/** Errors that can go away without any file being edited, and so are never cached. */
const TRANSIENT_ERRORS: ErrorCode[] = [
  'busy',
  'client-left',
  'time-limit',
  'memory-limit',
  'worker-stopped',
  'internal-error',
  'origin-failed',
  'origin-timeout',
  'database-failed',
];
/** The estimated memory overhead of a cache entry, and of each of its dependencies. */
const ENTRY_BYTES = 600;
const DEPENDENCY_BYTES = 200;

interface CacheOptions<Value> {
  /** 0 turns caching off, so every caller computes its own value. */
  maxBytes: number;
  sizeOf?: (value: Value) => number;
  count?: (hit: boolean) => void;
  /** Called with a value that is larger than the whole cache. If this is set, one such value is still kept. */
  onOversized?: (value: Value) => void;
}

/**
 * Caches values that are computed from files, until one of their dependencies changes. Concurrent callers share one
 * computation. Errors are cached too, so a broken catalog is not parsed again for every request.
 */
export class DerivedCache<Value> {
  private readonly entries?: LRUCache<string, Entry<Value>>;
  /** The cache keys for each tag. A tag is the path of a dependency, or the prefix of a group of keys. */
  private readonly keysByTag = new Map<string, Set<string>>();
  /** The stamp of each file that is in `keysByTag`, as the newest entry saw it. */
  private readonly stamps = new Map<string, string>();
  private readonly pending = new Map<string, Promise<Entry<Value>>>();
  private readonly count: (hit: boolean) => void;

  constructor({ maxBytes, sizeOf = () => 0, count = () => undefined, onOversized }: CacheOptions<Value>) {
    this.count = count;
    if (!maxBytes) return;
    this.entries = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation({ outcome, dependencies }, key) {
        const size =
          ENTRY_BYTES +
          key.length * 2 +
          (dependencies.stamps.size + dependencies.remote.size) * DEPENDENCY_BYTES +
          [...dependencies.batches].reduce((sum, { paths }) => sum + paths.length, 0) +
          ('value' in outcome ? sizeOf(outcome.value) : 0);
        if (size <= maxBytes || !onOversized || !('value' in outcome)) return size;
        onOversized(outcome.value);
        // Counted as just over half the cache, it leaves room for small values, but not for a second such value.
        return Math.floor(maxBytes / 2) + 1;
      },
      dispose: (entry, key) => {
        for (const tag of listTags(key, entry)) this.untag(tag, key);
      },
    });
  }

  /** `make` records the files that it reads. They are added to `dependent`, even if `make` throws. */
  async get(key: string, make: Make<Value>, dependent?: Dependencies): Promise<Value> {
    const { outcome, dependencies } = this.getIfRecent(key) ?? (await this.getShared(key, make));
    dependent?.add(dependencies);
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  }

  /** Deletes the entry with this key, and all entries in the group with this name. */
  forget(group: string): void {
    for (const key of [group, ...(this.keysByTag.get(makeGroupKey(group, '')) ?? [])])
      this.entries?.delete(key);
  }

  private getIfRecent(key: string): Entry<Value> | undefined {
    const entry = this.entries?.get(key);
    if (!entry || !isRecent(entry.checkedAt)) return undefined;
    if (entry.dependencies.originWasWritten() || entry.dependencies.hasExpired()) return undefined;
    this.count(true);
    return entry;
  }

  private async getShared(key: string, make: Make<Value>): Promise<Entry<Value>> {
    const pending = this.pending.get(key);
    if (pending) {
      const theirs = await pending;
      // The work was cancelled because the first caller's client disconnected, so this caller starts it again.
      if ('error' in theirs.outcome && faultOf(theirs.outcome.error).code === 'client-left')
        return this.getShared(key, make);
      if (theirs.dependencies.singleUse || theirs.dependencies.originWasWritten())
        return this.make(key, make);
      this.count(true);
      return theirs;
    }
    const ours = this.revalidate(key, make).finally(() => this.pending.delete(key));
    if (this.entries) this.pending.set(key, ours);
    return ours;
  }

  private async revalidate(key: string, make: Make<Value>): Promise<Entry<Value>> {
    const entry = this.entries?.get(key);
    if (!entry || (await entry.dependencies.changed())) {
      this.entries?.delete(key);
      return this.make(key, make, entry && 'value' in entry.outcome ? entry.outcome.value : undefined);
    }
    entry.checkedAt = performance.now();
    this.count(true);
    return entry;
  }

  private async make(key: string, make: Make<Value>, previous?: Value): Promise<Entry<Value>> {
    this.count(false);
    const [dependencies, checkedAt] = [new Dependencies(), performance.now()];
    let entry: Entry<Value>;
    try {
      entry = { dependencies, checkedAt, outcome: { value: await make(dependencies, previous) } };
    } catch (error) {
      entry = { dependencies, checkedAt, outcome: { error } };
      if (!(error instanceof TrifoldError) || TRANSIENT_ERRORS.includes(error.fault.code)) return entry;
    }
    entry.dependencies.compact();
    if (this.entries && !entry.dependencies.singleUse) this.store(key, entry, this.entries);
    return entry;
  }

  private store(key: string, entry: Entry<Value>, entries: LRUCache<string, Entry<Value>>): void {
    const { stamps } = entry.dependencies;
    // Entries built from another version of a file are useless, and would otherwise stay until the cache is full.
    for (const [path, stamp] of stamps)
      if (this.stamps.get(path) !== stamp)
        for (const old of this.keysByTag.get(path) ?? []) entries.delete(old);
    if (!entries.set(key, entry).has(key)) return;
    for (const [path, stamp] of stamps) this.stamps.set(path, stamp);
    for (const tag of listTags(key, entry))
      this.keysByTag.set(tag, (this.keysByTag.get(tag) ?? new Set<string>()).add(key));
  }

  private untag(tag: string, key: string): void {
    const keys = this.keysByTag.get(tag);
    keys?.delete(key);
    if (keys?.size) return;
    this.keysByTag.delete(tag);
    this.stamps.delete(tag);
  }
}

/** Creates a cache for small JSON values, such as paths and prologs. */
export function createSmallCache<Value>(): DerivedCache<Value> {
  return new DerivedCache({
    maxBytes: 4 * MEGABYTE,
    sizeOf: (value) => 2 * JSON.stringify(value ?? '').length,
  });
}

/** Makes a cache key that belongs to a group, so that `forget(group)` deletes its entry. */
export function makeGroupKey(group: string, key: string): string {
  return `\0${group}\0${key}`;
}

function listTags(key: string, { dependencies }: Entry<unknown>): string[] {
  const group = key.startsWith('\0') ? [key.slice(0, key.indexOf('\0', 1) + 1)] : [];
  return [...group, ...dependencies.stamps.keys()];
}
