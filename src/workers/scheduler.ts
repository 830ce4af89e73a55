import { LRUCache } from 'lru-cache';
import { TrifoldError } from '../engine/errors.js';
import type { Dependencies } from '../sources/files/dependencies.js';
import type { SiteSetup } from '../sources/files/site-files.js';
import type { Log } from '../common/log.js';
import type { Metrics } from '../common/metrics.js';
import type { Outcome, TaskInput, TaskName, TaskOutput } from '../render/jobs/tasks.js';
import { fitsInPlace, COMMAND_ALLOWANCE, SERVER_ALLOWANCE, runInPlace } from './in-place.js';
import { WorkerPool, type AnswerQuestion, type PoolTask } from './pool.js';
import { Queue, type Admission } from './queue.js';
import { Runaways } from './runaways.js';

/**
 * Which tasks are tried on the calling thread. "quick pages" is for a server with no spare core for workers. "all"
 * is for a command, where starting a worker may take longer than the work. "small tasks" starts like "all", and
 * moves to workers once the tasks have taken long enough to pay for starting them.
 */
export type InPlace = 'none' | 'quick pages' | 'small tasks' | 'all';

/** The timing history of one kind of task. */
interface History {
  /** True if the last task took less than `QUICK_MS`. */
  isQuick: boolean;
  /** True if a task was quick and none has exceeded its budget since. A slow run in a cold worker does not reset it. */
  isTrusted: boolean;
  pausedUntil: number;
  /** The total time by which these tasks have exceeded `SMALL_MS` each. */
  excessMs: number;
}

const NO_HISTORY: History = { isQuick: false, isTrusted: false, pausedUntil: 0, excessMs: 0 };
const QUICK_MS = 5;
/** A task shorter than this costs more to send to a worker than it gains from another core. */
const SMALL_MS = 2;
const WORKER_START_MS = 250;
/** The time limit for parsing and indexing, which the size limit already bounds but which can take seconds. */
const READING_MS = 60_000;

/** Decides whether, when and on which thread each of a site's tasks runs. */
export class Scheduler {
  readonly queue: Queue;
  readonly runaways = new Runaways();
  private pool?: WorkerPool;
  private isClosed = false;
  /** By task name and stylesheet or file. */
  private readonly histories = new LRUCache<string, History>({ max: 1000 });

  constructor(
    private readonly setup: SiteSetup,
    private readonly inPlace: InPlace,
    private readonly log: Log,
    metrics: Metrics,
    private readonly answerQuestion: AnswerQuestion,
  ) {
    this.queue = new Queue(setup.limits, metrics);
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
    const history = this.histories.get(kind) ?? { ...NO_HISTORY };
    this.histories.set(kind, history);
    const timeLimitMs = Math.max(this.setup.limits.timeLimitMs, transforms ? 0 : READING_MS);
    const task = { name, input, line, admission, isQuick: history.isQuick, timeLimitMs, dependencies };
    let outcome: Outcome | undefined;
    try {
      outcome = (await this.tryInPlace(task, history)) ?? (await this.runInPool(task));
    } finally {
      history.isQuick = outcome !== undefined && outcome.milliseconds < QUICK_MS;
      history.isTrusted ||= history.isQuick;
      if (outcome) history.excessMs += outcome.milliseconds - SMALL_MS;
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
    history: History,
  ): Promise<Outcome | undefined> {
    const isCandidate =
      this.inPlace === 'all' ||
      (this.inPlace === 'small tasks' && history.excessMs < WORKER_START_MS) ||
      (this.inPlace === 'quick pages' && task.name === 'render' && history.isTrusted);
    const allowance = this.inPlace === 'quick pages' ? SERVER_ALLOWANCE : COMMAND_ALLOWANCE;
    if (!isCandidate || performance.now() < history.pausedUntil || !fitsInPlace(task.input, allowance))
      return undefined;
    const outcome = await runInPlace(task, this.setup, allowance, () => {
      // Update this in a callback, since more tasks of this kind may start before the outcome is awaited.
      history.pausedUntil = performance.now() + allowance.pauseMs;
      history.isTrusted = false;
    });
    task.isQuick &&= outcome !== undefined;
    return outcome;
  }

  private runInPool(task: PoolTask): Promise<Outcome> {
    if (this.isClosed) throw new Error('The server is closing');
    return (this.pool ??= new WorkerPool(this.setup, this.log, this.answerQuestion)).run(task);
  }
}
