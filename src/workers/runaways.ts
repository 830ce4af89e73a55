import { LRUCache } from 'lru-cache';
import { publicError, TrifoldError, type ErrorCode } from '../engine/errors.js';

const RUNAWAY_CODES: ErrorCode[] = ['time-limit', 'memory-limit', 'worker-stopped'];
const SUSPECT_FOR_MS = 60_000;
const MAX_ENTRIES = 10_000;

/**
 * Keeps a runaway transform from occupying every worker, whatever URLs request it. A stylesheet gets only one
 * worker until it has produced a page. Transforms that recently hit a limit all share a single worker.
 */
export class Runaways {
  private readonly proven = new LRUCache<string, true>({ max: MAX_ENTRIES });
  private readonly suspects = new LRUCache<string, true>({ max: MAX_ENTRIES, ttl: SUSPECT_FOR_MS });
  private readonly trials = new Map<string, Promise<unknown>>();
  private suspectRunning = false;

  /** `input` identifies the document that the stylesheet is applied to. */
  async run<T>(stylesheet: string, input: string, work: () => Promise<T>): Promise<T> {
    const pair = `${stylesheet} ${input}`;
    for (let trial; (trial = this.trials.get(stylesheet));) await trial.catch(() => undefined);
    if (this.suspects.has(pair)) return this.runAsSuspect(() => this.runAndRecord(stylesheet, pair, work));
    if (this.proven.get(stylesheet)) return this.runAndRecord(stylesheet, pair, work);
    const trial = this.runAndRecord(stylesheet, pair, work).finally(() => this.trials.delete(stylesheet));
    this.trials.set(stylesheet, trial);
    return trial;
  }

  private async runAsSuspect<T>(work: () => Promise<T>): Promise<T> {
    if (this.suspectRunning)
      throw publicError(
        'busy',
        'This page recently exceeded the time or memory limit, and another request is retrying it. Try again shortly.',
      );
    this.suspectRunning = true;
    return work().finally(() => (this.suspectRunning = false));
  }

  private async runAndRecord<T>(stylesheet: string, pair: string, work: () => Promise<T>): Promise<T> {
    try {
      const result = await work();
      this.proven.set(stylesheet, true);
      return result;
    } catch (error) {
      if (error instanceof TrifoldError && RUNAWAY_CODES.includes(error.fault.code)) {
        this.proven.delete(stylesheet);
        this.suspects.set(pair, true);
      }
      throw error;
    }
  }
}
