import { LRUCache } from 'lru-cache';
import { TrifoldError, type ErrorCode } from '../errors.js';
import { RECHECK_INTERVAL_MS, Sources } from '../source/sources.js';

interface Entry<Value> {
  outcome: { value: Value } | { error: unknown };
  sources: Sources;
  checkedAt: number;
}

/** These say something about the moment, not about the files. */
const PASSING: ErrorCode[] = ['busy', 'time-limit', 'memory-limit', 'internal-error'];
/** What an entry, and each of its sources, takes beside its content. */
const ENTRY_BYTES = 600;
const SOURCE_BYTES = 200;

/**
 * Things made from files. Each is made once however many callers wait for it, and kept until one
 * of its sources changes. So is a failure: a broken catalog is not parsed again for every request.
 */
export class DerivedCache<Value> {
  private readonly entries: LRUCache<string, Entry<Value>>;
  private readonly pending = new Map<string, Promise<Entry<Value>>>();

  constructor(maxBytes: number, sizeOf: (value: Value) => number) {
    this.entries = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: ({ outcome, sources }, key) =>
        ENTRY_BYTES +
        key.length * 2 +
        sources.stamps.size * SOURCE_BYTES +
        ('value' in outcome ? sizeOf(outcome.value) : 0),
    });
  }

  /** `make` notes what it reads. Those sources are added to `dependent`, whether it succeeds or not. */
  async get(
    key: string,
    make: (sources: Sources) => Value | Promise<Value>,
    dependent?: Sources,
  ): Promise<Value> {
    const { outcome, sources } = this.current(key) ?? (await this.making(key, make));
    dependent?.add(sources.stamps);
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  }

  private current(key: string): Entry<Value> | undefined {
    const entry = this.entries.get(key);
    if (!entry || performance.now() - entry.checkedAt < RECHECK_INTERVAL_MS) return entry;
    if (entry.sources.changed()) {
      this.entries.delete(key);
      return undefined;
    }
    entry.checkedAt = performance.now();
    return entry;
  }

  private making(key: string, make: (sources: Sources) => Value | Promise<Value>): Promise<Entry<Value>> {
    let pending = this.pending.get(key);
    if (!pending) {
      pending = this.make(key, make).finally(() => this.pending.delete(key));
      this.pending.set(key, pending);
    }
    return pending;
  }

  private async make(key: string, make: (sources: Sources) => Value | Promise<Value>): Promise<Entry<Value>> {
    const origin = { sources: new Sources(), checkedAt: performance.now() };
    let entry: Entry<Value>;
    try {
      entry = { ...origin, outcome: { value: await make(origin.sources) } };
    } catch (error) {
      entry = { ...origin, outcome: { error } };
      if (!(error instanceof TrifoldError) || PASSING.includes(error.fault.code)) return entry;
    }
    this.entries.set(key, entry);
    return entry;
  }
}
