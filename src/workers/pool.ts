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
const LEAST_HEAP_MB = 9;

export interface PoolTask extends Task {
  /** The stylesheet or file that it is about. Tasks take turns by it. */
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
  /** When it was first seen running. The time limit does not count a wait, or a worker's start. */
  startedAt?: number;
  /** Ends what the main thread is doing for it. */
  asking?: AbortController;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

/**
 * Runs tasks in worker threads. One that passes its time or heap limit loses its worker, and nothing else.
 * Waking a worker costs as much as a small page, so quick tasks are lined up for it, and are taken back if it gets stuck.
 */
export class WorkerPool {
  /** Why no task can run any more, once that is so. */
  private failure?: Error;
  /** Why the last worker could not start. Unless it was among the first, it is tried again. */
  private setback?: TrifoldError;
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
    if (setup.limits.workerHeapMb < LEAST_HEAP_MB) this.cannotStart();
    else for (let n = 0; n < setup.limits.workers; n += 1) this.start();
  }

  hasWorkers(): boolean {
    return !this.failure && (!this.setback || this.threads.some(({ isReady }) => isReady));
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
      thread.give(task, task);
    }
  }

  private receive(thread: Thread<Pending>, task: Pending, message: Exclude<WorkerMessage, 'ready'>): void {
    if ('asking' in message) {
      task.asking = new AbortController();
      void answer(
        message.asking,
        this.answerTo(message.asking.question, task.dependencies, task.asking.signal),
      );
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
      this.setback = undefined;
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
    if (!this.setback) this.log.error(failure.fault, failure.message);
    this.setback = failure;
    if (!this.hasStarted) {
      void this.giveUp(failure);
      return;
    }
    // The cause may pass, as a shortage of file descriptors does.
    if (!this.hasWorkers()) for (const task of this.waiting.removeAll()) fail(task, failure);
    setTimeout(this.start.bind(this), RESTART_MS).unref();
  }

  /** Gives the tasks that the thread held. */
  private dismiss(thread: Thread<Pending>): Pending[] {
    this.threads = this.threads.filter((other) => other !== thread);
    return thread.drop();
  }

  /** Only the task that is to blame fails. The thread's others are run again. */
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
