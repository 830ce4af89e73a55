import { publicError } from '../errors.js';
import type { Metrics } from '../metrics.js';

/** Counts the work that holds memory or waits for a worker, and refuses what is too much. */
export class Queue {
  private depth = 0;

  constructor(
    private readonly maxWaiting: number,
    private readonly metrics: Metrics,
  ) {}

  async admit<T>(work: () => Promise<T>): Promise<T> {
    if (this.depth >= this.maxWaiting)
      throw publicError(
        'busy',
        `The limit of ${this.maxWaiting} waiting pages (max-waiting) is reached. Try again shortly.`,
      );
    this.metrics.queueDepth.set((this.depth += 1));
    try {
      return await work();
    } finally {
      this.metrics.queueDepth.set((this.depth -= 1));
    }
  }
}
