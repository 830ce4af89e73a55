import { LRUCache } from 'lru-cache';
import { clientLeft, messageOf, outOfMemory, publicError, TrifoldError, type Fault } from '../../errors.js';
import type { Dependencies } from '../../files/dependencies.js';
import type { SiteSetup } from '../../files/site-files.js';
import type { Log } from '../../log.js';
import { INBOX_SIZE, type WorkerMessage } from '../../worker/messages.js';
import { answer, type Question } from '../../worker/questions.js';
import type { TaskInput, TaskName, TaskOutput } from '../../worker/tasks.js';
import type { Admission } from '../queue.js';
import { heapFlagOverrulesWorkers } from './heap-flag.js';
import { Lines } from './lines.js';
import { Thread } from './thread.js';

/** Parsing and indexing are bounded by the size limit, and take seconds when a catalog is near it. */
const READING_MS = 60_000;
/** Work that last took less than this may wait in the inbox of a busy worker. */
const QUICK_MS = 10;
const WATCH_MS = 25;
const RESTART_MS = 250;
/** With less, V8 may end the whole process instead of the worker. */
const LEAST_HEAP_MB = 9;

interface Task {
  task: TaskName;
  input: unknown;
  /** The same for work that is alike. */
  kind: string;
  line: string;
  admission?: Admission;
  isQuick: boolean;
  place: Pick<Fault, 'file'>;
  timeLimitMs: number;
  /** When it was first seen running. The time limit does not count a wait, or a worker's start. */
  startedAt?: number;
  dependencies: Dependencies;
  /** Ends what the main thread is doing for it. */
  asking?: AbortController;
  resolve(output: unknown): void;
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
  private threads: Thread<Task>[] = [];
  private readonly waiting = new Lines<Task>();
  private readonly quickKinds = new LRUCache<string, true>({ max: 1000 });
  private readonly timer = setInterval(this.watch.bind(this), WATCH_MS).unref();

  constructor(
    private readonly setup: SiteSetup,
    private readonly log: Log,
    private readonly answerTo: (
      question: Question,
      dependencies: Dependencies,
      signal: AbortSignal,
    ) => Promise<unknown>,
  ) {
    if (heapFlagOverrulesWorkers())
      log.warn({}, "limits.workerHeapMb has no effect: Node's --max-old-space-size sets every worker's heap");
    if (setup.limits.workerHeapMb < LEAST_HEAP_MB) this.cannotStart();
    else for (let n = 0; n < setup.limits.workers; n += 1) this.start();
  }

  hasWorkers(): boolean {
    return !this.failure && (!this.setback || this.threads.some(({ isReady }) => isReady));
  }

  run<Name extends TaskName>(
    task: Name,
    input: TaskInput<Name>,
    dependencies: Dependencies,
    admission?: Admission,
  ): Promise<TaskOutput<Name>> {
    if (this.failure) return Promise.reject(this.failure);
    const transforms = 'stylesheets' in input;
    const file = transforms ? input.stylesheets[0]?.name : input.name;
    const kind = `${task} ${file ?? ''} ${transforms ? input.source.name : ''}`;
    const timeLimitMs = Math.max(this.setup.limits.timeLimitMs, transforms ? 0 : READING_MS);
    return new Promise((resolve, reject) => {
      this.waiting.add({
        task,
        input,
        kind,
        line: file ?? '',
        admission,
        isQuick: this.quickKinds.has(kind),
        place: { file },
        timeLimitMs,
        dependencies,
        resolve,
        reject,
      });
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
        new Thread<Task>(this.setup, { message: this.receive.bind(this), ended: this.ended.bind(this) }),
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
      const hasRoom = (thread: Thread<Task>): boolean =>
        !thread.load || (isQuick && thread.load < INBOX_SIZE && thread.holdsOnly((other) => other.isQuick));
      const [thread] = this.threads
        .filter(hasRoom)
        .sort((a, b) => a.load - b.load || Number(b.isReady) - Number(a.isReady));
      if (!thread) return;
      this.waiting.take(task);
      thread.give(task, task);
    }
  }

  private receive(thread: Thread<Task>, task: Task, message: Exclude<WorkerMessage, 'ready'>): void {
    if ('asking' in message) {
      task.asking = new AbortController();
      void answer(
        message.asking,
        this.answerTo(message.asking.question, task.dependencies, task.asking.signal),
      );
    } else if ('unfit' in message)
      this.replace(thread, task, new TrifoldError({ ...task.place, ...message.unfit }));
    else {
      this.hasStarted = true;
      thread.release(task);
      if (message.milliseconds < QUICK_MS) this.quickKinds.set(task.kind, true);
      else this.quickKinds.delete(task.kind);
      this.dispatch();
      task.dependencies.add(message.dependencies);
      if ('output' in message) task.resolve(message.output);
      else task.reject('fault' in message ? new TrifoldError(message.fault) : message.error);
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
        this.replace(thread, task, publicError('time-limit', cause, task.place));
    }
    this.dispatch();
  }

  private ended(thread: Thread<Task>, error: unknown): void {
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
    const stopped = new TrifoldError({ code: 'worker-stopped', cause: messageOf(error), ...task?.place });
    this.replace(thread, task, isOutOfMemory ? outOfMemory(limits.workerHeapMb, task?.place) : stopped);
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
  private dismiss(thread: Thread<Task>): Task[] {
    this.threads = this.threads.filter((other) => other !== thread);
    return thread.drop();
  }

  /** Only the task that is to blame fails. The thread's others are run again. */
  private replace(thread: Thread<Task>, culprit: Task | undefined, error: TrifoldError): void {
    const others = this.dismiss(thread).filter((task) => task !== culprit);
    this.waiting.putBack(others.map((task) => ({ ...task, startedAt: undefined })));
    this.start();
    if (culprit) this.quickKinds.delete(culprit.kind);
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

function isUnwanted({ admission }: Task): boolean {
  return admission?.isWanted() === false;
}

function fail(task: Task, error: Error): void {
  task.asking?.abort();
  task.reject(error);
}
