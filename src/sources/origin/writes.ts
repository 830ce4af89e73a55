import { LRUCache } from 'lru-cache';

const MOST_REMEMBERED = 10_000;

/** When each target was last written to, so that an answer that was asked for before then is not kept. */
export class Writes {
  /** The latest write that there was no room to remember. It counts for every target. */
  private forgottenAt = -Infinity;
  private readonly times = new LRUCache<string, number>({
    max: MOST_REMEMBERED,
    dispose: (time, _target, reason) => {
      if (reason === 'evict') this.forgottenAt = time;
    },
  });

  note(target: string): void {
    this.times.set(target, performance.now());
  }

  /** `time` is by `performance.now()`. */
  cameAfter(time: number, target: string): boolean {
    return (this.times.peek(target) ?? this.forgottenAt) >= time;
  }
}
