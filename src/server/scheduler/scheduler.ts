import { LRUCache } from 'lru-cache';
import { TrifoldError } from '../../engine/errors.js';
import type { Dependencies } from '../../site/files/dependencies.js';
import type { SiteSetup } from '../../site/files/site-files.js';
import type { Log } from '../../site/log.js';
import type { Metrics } from '../metrics.js';
import type { Outcome, TaskInput, TaskName, TaskOutput } from '../../pages/render/tasks.js';
import { fitsInPlace, FOR_A_COMMAND, FOR_A_SERVER, runInPlace } from './in-place.js';
import { WorkerPool, type AnswerQuestion, type PoolTask } from './pool.js';
import { Queue, type Admission } from './queue.js';
import { Runaways } from './runaways.js';

/**
 * Which tasks are tried on the calling thread. "quick pages" is for a server with no core to spare
 * for its workers, and "all" for a command, which may take longer to start a worker than to do its work.
 */
export type InPlace = 'none' | 'quick pages' | 'all';

/** A kind of task is quick if its last one took less than this. */
const QUICK_MS = 5;
/** After a task has overrun its budget, its kind stays with a server's workers for this long, and with a command's for good. */
const PAUSE_MS = 1000;
/** Parsing and indexing are bounded by the size limit, and take seconds when a catalog is near it. */
const READING_MS = 60_000;

/** Decides whether, when and on which thread a site's work is done. */
export class Scheduler {
  readonly queue: Queue;
  readonly runaways = new Runaways();
  private pool?: WorkerPool;
  private isClosed = false;
  /** A kind is a task's name with its stylesheet or file. */
  private readonly quickKinds = new LRUCache<string, true>({ max: 1000 });
  /** Kinds that have been quick, and have not overrun a budget since. One slow run in a cold worker does not count. */
  private readonly trustedKinds = new LRUCache<string, true>({ max: 1000 });
  private readonly pausedKinds: LRUCache<string, true>;

  constructor(
    private readonly setup: SiteSetup,
    private inPlace: InPlace,
    private readonly log: Log,
    metrics: Metrics,
    private readonly answerQuestion: AnswerQuestion,
  ) {
    this.queue = new Queue(setup.limits, metrics);
    this.pausedKinds = new LRUCache({ max: 1000, ttl: inPlace === 'all' ? 0 : PAUSE_MS });
  }

  /** From now on, no task runs in place. */
  turnToWorkers(): void {
    this.inPlace = 'none';
  }

  hasWorkers(): boolean {
    return this.pool?.hasWorkers() ?? true;
  }

  async run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    dependencies: Dependencies,
    admission?: Admission,
  ): Promise<TaskOutput<Name>> {
    const transforms = 'stylesheets' in input;
    const line = transforms ? (input.stylesheets[0]?.name ?? '') : input.name;
    const kind = `${name} ${line}`;
    const timeLimitMs = Math.max(this.setup.limits.timeLimitMs, transforms ? 0 : READING_MS);
    const task = {
      name,
      input,
      line,
      admission,
      isQuick: this.quickKinds.has(kind),
      timeLimitMs,
      dependencies,
    };
    let outcome: Outcome | undefined;
    try {
      outcome = (await this.tryInPlace(task, kind)) ?? (await this.runInPool(task));
    } finally {
      if (!outcome || outcome.milliseconds >= QUICK_MS) this.quickKinds.delete(kind);
      else for (const kinds of [this.quickKinds, this.trustedKinds]) kinds.set(kind, true);
    }
    dependencies.add(outcome.dependencies);
    if ('output' in outcome) return outcome.output as TaskOutput<Name>;
    throw 'fault' in outcome ? new TrifoldError(outcome.fault) : outcome.error;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.pool?.close();
  }

  private async tryInPlace(
    task: PoolTask & { input: TaskInput<TaskName> },
    kind: string,
  ): Promise<Outcome | undefined> {
    const isCandidate =
      this.inPlace === 'all' ||
      (this.inPlace === 'quick pages' && task.name === 'render' && this.trustedKinds.has(kind));
    const allowance = this.inPlace === 'all' ? FOR_A_COMMAND : FOR_A_SERVER;
    if (!isCandidate || this.pausedKinds.has(kind) || !fitsInPlace(task.input, allowance)) return undefined;
    const outcome = await runInPlace(task, this.setup, allowance, () => {
      // At once, since more tasks of its kind may be due before this one's outcome is seen.
      this.pausedKinds.set(kind, true);
      this.trustedKinds.delete(kind);
    });
    task.isQuick &&= outcome !== undefined;
    return outcome;
  }

  private runInPool(task: PoolTask): Promise<Outcome> {
    if (this.isClosed) throw new Error('The server is closing');
    return (this.pool ??= new WorkerPool(this.setup, this.log, this.answerQuestion)).run(task);
  }
}
