import { LRUCache } from 'lru-cache';

const MAX_ENTRIES = 10_000;

/** Records when each URL was last written to, so that a response requested before the write is not cached. */
export class Writes {
  /** The time of the last write evicted from `times`. To be safe, it applies to every URL that is not in there. */
  private forgottenAt = -Infinity;
  private readonly times = new LRUCache<string, number>({
    max: MAX_ENTRIES,
    dispose: (time, _target, reason) => {
      if (reason === 'evict') this.forgottenAt = time;
    },
  });

  note(target: string): void {
    this.times.set(target, performance.now());
  }

  /** `time` is a `performance.now()` value. */
  cameAfter(time: number, target: string): boolean {
    return (this.times.peek(target) ?? this.forgottenAt) >= time;
  }
}
