import { groupBy } from '../catalog/group-by.js';
import { clientLeft, publicError, type TrifoldError } from '../engine/errors.js';
import type { Metrics } from '../common/metrics.js';

/** A job's place in the queue. */
export interface Admission {
  /** False once the client has disconnected, or the job has left the queue. */
  isWanted(): boolean;
}

interface Entry extends Admission {
  path: string;
  /** Groups similar jobs: by their stylesheets if those are known, and otherwise by document. */
  line: string;
  refuse(error: Error): void;
}

/** Limits the number of jobs that hold memory or wait for a worker, and rejects the excess. */
export class Queue {
  /** Oldest first. */
  private readonly entries = new Set<Entry>();

  constructor(
    private readonly limits: { maxWaiting: number; workers: number },
    private readonly metrics: Metrics,
  ) {}

  /** Whether a job for this document can be admitted. If the queue is full, this may evict another job. */
  makeRoomFor(path: string): boolean {
    if (this.entries.size < this.limits.maxWaiting) return true;
    const unwanted = [...this.entries].find((entry) => !entry.isWanted());
    const loser = unwanted ?? this.findJobToEvict(path);
    if (!loser) return false;
    this.remove(loser);
    loser.refuse(unwanted ? clientLeft() : this.busy());
    return true;
  }

  admit<T>(
    path: string,
    work: (admission: Admission) => Promise<T>,
    isWanted = (): boolean => true,
    line = path,
  ): Promise<T> {
    if (!this.makeRoomFor(path)) return Promise.reject(this.busy());
    return new Promise((resolve, refuse) => {
      const entry: Entry = { path, line, refuse, isWanted: () => this.entries.has(entry) && isWanted() };
      this.metrics.queueDepth = this.entries.add(entry).size;
      work(entry)
        .finally(() => {
          this.remove(entry);
        })
        .then(resolve, refuse);
    });
  }

  /** Picks the newest job of a line that fills most of the queue, unless that line already has this document. */
  private findJobToEvict(path: string): Entry | undefined {
    const lines = groupBy(this.entries, ({ line }) => line);
    const tooMany = Math.max(this.limits.workers, this.limits.maxWaiting / 2);
    const long = [...lines.values()].find(({ length }) => length > tooMany);
    return long?.some((entry) => entry.path === path) ? undefined : long?.at(-1);
  }

  private remove(entry: Entry): void {
    this.entries.delete(entry);
    this.metrics.queueDepth = this.entries.size;
  }

  private busy(): TrifoldError {
    const { maxWaiting } = this.limits;
    return publicError(
      'busy',
      `The limit of ${maxWaiting} waiting pages (max-waiting) is reached. Try again shortly.`,
    );
  }
}
