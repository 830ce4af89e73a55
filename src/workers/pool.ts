import { clientLeft, messageOf, outOfMemory, publicError, TrifoldError } from '../engine/errors.js';
import type { Dependencies } from '../sources/files/dependencies.js';
import type { SiteSetup } from '../sources/files/site-files.js';
import type { Log } from '../common/log.js';
import type { Outcome, Question, Task } from '../render/jobs/tasks.js';
import { heapFlagOverrulesWorkers } from './heap-flag.js';
import { Lines } from './lines.js';
import { INBOX_SIZE, type WorkerMessage } from './messages.js';
import { answer } from './questions.js';
import type { Admission } from './queue.js';
import { Thread } from './thread.js';

const WATCH_MS = 25;
const RESTART_MS = 250;
/** With less, V8 may end the whole process instead of the worker. */
const MIN_HEAP_MB = 9;

export interface PoolTask extends Task {
  /** The name of the task's stylesheet or file. Tasks with the same name wait in the same line. */
  line: string;
  admission?: Admission;
  /** A quick task may wait in the inbox of a busy worker. */
  isQuick: boolean;
  timeLimitMs: number;
  dependencies: Dependencies;
}

export type AnswerQuestion = (
  question: Question,
  dependencies: Dependencies,
  signal: AbortSignal,
) => Promise<unknown>;

interface Pending extends PoolTask {
  /** When the task was first seen running. The time limit excludes queueing and the worker's startup. */
  startedAt?: number;
  /** Aborts the fetch or query that the main thread is running for this task. */
  asking?: AbortController;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

/**
 * Runs tasks in worker threads. A task that exceeds its time or heap limit fails alone, and its worker is
 * replaced. Waking a worker costs as much as a small page, so quick tasks queue in its inbox, and are recalled if
 * it is slow.
 */
export class WorkerPool {
  /** Set once the pool has stopped for good: the error that every task then gets. */
  private failure?: Error;
  /** Set if the last worker failed to start. It is retried, unless no task has ever finished. */
  private startError?: TrifoldError;
  private hasStarted = false;
  private threads: Thread<Pending>[] = [];
  private readonly waiting = new Lines<Pending>();
  private readonly timer = setInterval(this.watch.bind(this), WATCH_MS).unref();

  constructor(
    private readonly setup: SiteSetup,
    private readonly log: Log,
    private readonly answerTo: AnswerQuestion,
  ) {
    if (heapFlagOverrulesWorkers())
      log.warn({}, "limits.workerHeapMb has no effect: Node's --max-old-space-size sets every worker's heap");
    if (setup.limits.workerHeapMb < MIN_HEAP_MB) this.cannotStart();
    else for (let n = 0; n < setup.limits.workers; n += 1) this.start();
  }

  hasWorkers(): boolean {
    return !this.failure && (!this.startError || this.threads.some(({ isReady }) => isReady));
  }

  run(task: PoolTask): Promise<Outcome> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiting.add({ resolve, reject, ...task });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    await this.giveUp(new Error('The server is closing'));
  }

  private start(): void {
    if (this.failure) return;
    try {
      this.threads.push(
        new Thread<Pending>(this.setup, { message: this.receive.bind(this), ended: this.ended.bind(this) }),
      );
    } catch (error) {
      this.cannotStart(messageOf(error));
    }
  }

  private dispatch(): void {
    const workersOf = (line: string): number =>
      this.threads.filter((thread) => !thread.holdsOnly((task) => task.line !== line)).length;
    for (let task; (task = this.waiting.next(workersOf));) {
      if (isUnwanted(task)) {
        this.waiting.take(task);
        task.reject(clientLeft());
        continue;
      }
      const { isQuick } = task;
      const hasRoom = (thread: Thread<Pending>): boolean =>
        !thread.load || (isQuick && thread.load < INBOX_SIZE && thread.holdsOnly((other) => other.isQuick));
      const [thread] = this.threads
        .filter(hasRoom)
        .sort((a, b) => a.load - b.load || Number(b.isReady) - Number(a.isReady));
      if (!thread) return;
      this.waiting.take(task);
      thread.give(task);
    }
  }

  private receive(thread: Thread<Pending>, task: Pending, message: Exclude<WorkerMessage, 'ready'>): void {
    if ('asking' in message) {
      task.asking = new AbortController();
      const value = this.answerTo(message.asking.question, task.dependencies, task.asking.signal);
      void answer(message.asking, value);
    } else if ('unfit' in message)
      this.replace(thread, task, new TrifoldError({ file: task.line, ...message.unfit }));
    else {
      this.hasStarted = true;
      thread.release(task);
      this.dispatch();
      task.resolve(message);
    }
  }

  private watch(): void {
    for (const task of this.waiting.removeAll(isUnwanted)) task.reject(clientLeft());
    if (this.threads.filter(({ isReady }) => isReady).length === this.setup.limits.workers)
      this.startError = undefined;
    for (const thread of this.threads) {
      const task = thread.running();
      if (task?.startedAt === undefined) {
        if (task) task.startedAt = performance.now();
        continue;
      }
      task.isQuick = false;
      this.waiting.putBack(thread.recall());
      const cause = `This page took longer than the time limit of ${task.timeLimitMs} ms (time-limit-ms).`;
      if (performance.now() - task.startedAt > task.timeLimitMs)
        this.replace(thread, task, publicError('time-limit', cause, { file: task.line }));
    }
    this.dispatch();
  }

  private ended(thread: Thread<Pending>, error: unknown): void {
    if (!this.threads.includes(thread)) return;
    const { limits } = this.setup;
    const isOutOfMemory = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
    if (!thread.isReady) {
      this.waiting.putBack(this.dismiss(thread));
      this.cannotStart(isOutOfMemory ? undefined : messageOf(error));
      return;
    }
    const task = thread.running();
    if (!task) this.log.error({ err: error }, 'a worker failed outside a task');
    const place = { file: task?.line };
    const stopped = new TrifoldError({ code: 'worker-stopped', cause: messageOf(error), ...place });
    this.replace(thread, task, isOutOfMemory ? outOfMemory(limits.workerHeapMb, place) : stopped);
  }

  private cannotStart(
    why = `the heap limit of ${this.setup.limits.workerHeapMb} MB (worker-heap-mb) is too small`,
  ): void {
    const failure = new TrifoldError({ code: 'worker-stopped', cause: `No worker can start: ${why}` });
    if (!this.startError) this.log.error(failure.fault, failure.message);
    this.startError = failure;
    if (!this.hasStarted) {
      void this.giveUp(failure);
      return;
    }
    // The cause may be temporary, such as a shortage of file descriptors.
    if (!this.hasWorkers()) for (const task of this.waiting.removeAll()) fail(task, failure);
    setTimeout(this.start.bind(this), RESTART_MS).unref();
  }

  /** Removes a thread from the pool and returns its unfinished tasks. */
  private dismiss(thread: Thread<Pending>): Pending[] {
    this.threads = this.threads.filter((other) => other !== thread);
    return thread.drop();
  }

  /** Replaces a worker. Only `culprit` fails, and the worker's other tasks are queued again. */
  private replace(thread: Thread<Pending>, culprit: Pending | undefined, error: TrifoldError): void {
    const others = this.dismiss(thread).filter((task) => task !== culprit);
    this.waiting.putBack(others.map((task) => ({ ...task, startedAt: undefined })));
    this.start();
    if (culprit) fail(culprit, error);
    void thread.end();
    this.dispatch();
  }

  private async giveUp(failure: Error): Promise<void> {
    this.failure ??= failure;
    clearInterval(this.timer);
    const threads = this.threads.splice(0);
    for (const task of [...this.waiting.removeAll(), ...threads.flatMap((thread) => thread.drop())])
      fail(task, failure);
    await Promise.all(threads.map((thread) => thread.end()));
  }
}

function isUnwanted({ admission }: Pending): boolean {
  return admission?.isWanted() === false;
}

function fail(task: Pending, error: Error): void {
  task.asking?.abort();
  task.reject(error);
}
