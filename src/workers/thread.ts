import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { SiteSetup } from '../sources/files/site-files.js';
import { COMPILED } from '../common/package.js';
import { INBOX_SIZE, type WorkerMessage, type WorkerRequest, type WorkerSetup } from './messages.js';

/** Node's default overflows at about 3,000 levels of template recursion. */
const STACK_MB = 64;
/** Large enough that a transform's temporary objects die in the young generation, since promoting them is slow. */
const YOUNG_MB = 24;

interface Listener<Task extends Pick<WorkerRequest, 'name' | 'input'>> {
  message(thread: Thread<Task>, task: Task, message: Exclude<WorkerMessage, 'ready'>): void;
  ended(thread: Thread<Task>, error: unknown): void;
}

/** One worker thread and its unfinished tasks. */
export class Thread<Task extends Pick<WorkerRequest, 'name' | 'input'>> {
  isReady = false;
  private readonly worker: Worker;
  private readonly inbox = new Int32Array(new SharedArrayBuffer(INBOX_SIZE * Int32Array.BYTES_PER_ELEMENT));
  /** Oldest first. */
  private held: { ticket: number; slot: number; task: Task }[] = [];
  private lastTicket = 0;

  constructor(setup: SiteSetup, listener: Listener<Task>) {
    this.worker = new Worker(join(COMPILED, 'worker', 'worker.js'), {
      workerData: { setup, inbox: this.inbox } satisfies WorkerSetup,
      resourceLimits: {
        maxOldGenerationSizeMb: setup.limits.workerHeapMb,
        maxYoungGenerationSizeMb: YOUNG_MB,
        stackSizeMb: STACK_MB,
      },
      // A stylesheet can read environment variables, and the server's may hold secrets.
      env: {},
      // The host's Node flags, such as --input-type or a loader, could break our workers.
      execArgv: [],
    });
    let failure: unknown;
    this.worker.on('message', (message: WorkerMessage) => {
      if (message === 'ready') this.isReady = true;
      else
        for (const { ticket, task } of this.held)
          if (ticket === message.ticket) listener.message(this, task, message);
    });
    this.worker.on('error', (error) => (failure = error));
    this.worker.on('exit', (code) => {
      listener.ended(this, failure ?? new Error(`The worker exited with code ${code}`));
    });
    // An idle pool must not keep a host's process alive.
    this.worker.unref();
  }

  get load(): number {
    return this.held.length;
  }

  holdsOnly(test: (task: Task) => boolean): boolean {
    return this.held.every(({ task }) => test(task));
  }

  give(task: Task): void {
    let slot = 0;
    while (this.held.some((other) => other.slot === slot)) slot += 1;
    const ticket = (this.lastTicket = (this.lastTicket % 0x7fffffff) + 1);
    Atomics.store(this.inbox, slot, ticket);
    this.worker.postMessage({ ticket, slot, name: task.name, input: task.input } satisfies WorkerRequest);
    if (this.held.push({ ticket, slot, task }) === 1) this.worker.ref();
  }

  release(task: Task): void {
    this.held = this.held.filter((other) => other.task !== task);
    if (!this.held.length) this.worker.unref();
  }

  /** Returns the task that the worker started most recently. */
  running(): Task | undefined {
    return this.held.findLast(({ slot }) => Atomics.load(this.inbox, slot) === 0)?.task;
  }

  /** Takes back the tasks that the worker has not started. */
  recall(): Task[] {
    const recalled = this.held.filter(
      ({ slot, ticket }) => Atomics.compareExchange(this.inbox, slot, ticket, 0) === ticket,
    );
    for (const { task } of recalled) this.release(task);
    return recalled.map(({ task }) => task);
  }

  /** Removes and returns all tasks, including a running one. */
  drop(): Task[] {
    return this.held.splice(0).map(({ task }) => task);
  }

  async end(): Promise<void> {
    this.worker.ref();
    await this.worker.terminate();
  }
}
