import { LRUCache } from 'lru-cache';
import { faultOf, TrifoldError, type ErrorCode } from '../errors.js';
import { isRecent, Dependencies } from '../files/dependencies.js';

interface Entry<Value> {
  outcome: { value: Value } | { error: unknown };
  dependencies: Dependencies;
  checkedAt: number;
}

type Make<Value> = (dependencies: Dependencies) => Value | Promise<Value>;

/** These say something about the moment, not about the files. */
const PASSING: ErrorCode[] = [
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
/** What an entry, and each of its dependencies, takes beside its content. */
const ENTRY_BYTES = 600;
const DEPENDENCY_BYTES = 200;
const MOST_FILES = 2000;

/**
 * Things made from files. Each is made once however many callers wait for it, and kept until one
 * of its dependencies changes. So is a failure: a broken catalog is not parsed again for every request.
 */
export class DerivedCache<Value> {
  private readonly entries?: LRUCache<string, Entry<Value>>;
  /** Of each file, as the newest entry that was made from it saw it. */
  private readonly stamps = new LRUCache<string, string>({ max: MOST_FILES });
  private readonly pending = new Map<string, Promise<Entry<Value>>>();

  /** With no bytes to spend, every caller makes its own. */
  constructor(
    maxBytes: number,
    sizeOf: (value: Value) => number,
    private readonly count: (hit: boolean) => void = () => undefined,
  ) {
    if (!maxBytes) return;
    this.entries = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: ({ outcome, dependencies }, key) =>
        ENTRY_BYTES +
        key.length * 2 +
        (dependencies.stamps.size + dependencies.remote.size) * DEPENDENCY_BYTES +
        ('value' in outcome ? sizeOf(outcome.value) : 0),
    });
  }

  /** `make` notes what it reads. Those dependencies are added to `dependent`, whether it succeeds or not. */
  async get(key: string, make: Make<Value>, dependent?: Dependencies): Promise<Value> {
    const { outcome, dependencies } = this.lately(key) ?? (await this.shared(key, make));
    dependent?.add(dependencies);
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  }

  /** Drops what nobody will ask for again, and would else stay until the cache is full. */
  forget(keyPrefix: string): void {
    for (const key of Array.from(this.entries?.keys() ?? []))
      if (key.startsWith(keyPrefix)) this.entries?.delete(key);
  }

  private lately(key: string): Entry<Value> | undefined {
    const entry = this.entries?.get(key);
    if (!entry || !isRecent(entry.checkedAt)) return undefined;
    if (entry.dependencies.originWasWritten() || entry.dependencies.hasExpired()) return undefined;
    this.count(true);
    return entry;
  }

  private async shared(key: string, make: Make<Value>): Promise<Entry<Value>> {
    const pending = this.pending.get(key);
    if (pending) {
      const theirs = await pending;
      // It was dropped because its own caller left, so one of those who remain starts it again.
      if ('error' in theirs.outcome && faultOf(theirs.outcome.error).code === 'client-left')
        return this.shared(key, make);
      if (theirs.dependencies.singleUse || theirs.dependencies.originWasWritten())
        return this.make(key, make);
      this.count(true);
      return theirs;
    }
    const ours = this.checked(key, make).finally(() => this.pending.delete(key));
    if (this.entries) this.pending.set(key, ours);
    return ours;
  }

  private async checked(key: string, make: Make<Value>): Promise<Entry<Value>> {
    const entry = this.entries?.get(key);
    if (!entry || (await entry.dependencies.changed())) {
      this.entries?.delete(key);
      return this.make(key, make);
    }
    entry.checkedAt = performance.now();
    this.count(true);
    return entry;
  }

  private async make(key: string, make: Make<Value>): Promise<Entry<Value>> {
    this.count(false);
    const origin = { dependencies: new Dependencies(), checkedAt: performance.now() };
    let entry: Entry<Value>;
    try {
      entry = { ...origin, outcome: { value: await make(origin.dependencies) } };
    } catch (error) {
      entry = { ...origin, outcome: { error } };
      if (!(error instanceof TrifoldError) || PASSING.includes(error.fault.code)) return entry;
    }
    if (this.entries && !entry.dependencies.singleUse) {
      this.dropOlderThan(entry.dependencies, this.entries);
      this.entries.set(key, entry);
    }
    return entry;
  }

  /** What was made from an earlier version of a file is never used again, and would stay until the cache is full. */
  private dropOlderThan({ stamps }: Dependencies, entries: LRUCache<string, Entry<Value>>): void {
    for (const [path, stamp] of stamps) {
      const known = this.stamps.get(path);
      if (known === stamp) continue;
      this.stamps.set(path, stamp);
      if (known === undefined) continue;
      const old = Array.from(entries).filter(
        ([, { dependencies }]) => dependencies.stamps.get(path) === known,
      );
      for (const [key] of old) entries.delete(key);
    }
  }
}
