import type { Fault } from '../engine/errors.js';
import type { SiteSetup } from '../sources/files/site-files.js';
import type { Outcome, Task } from '../render/jobs/tasks.js';
import type { Asking } from './questions.js';

/** How many tasks a worker can hold: the one that it runs, and those that wait in its inbox. */
export const INBOX_SIZE = 4;

export interface WorkerSetup {
  setup: SiteSetup;
  /**
   * The ticket of the task in each slot, in shared memory. The thread that atomically swaps it for 0 owns the
   * task: either the worker, to run it, or the pool, to reassign it.
   */
  inbox: Int32Array;
}

export interface WorkerRequest extends Task {
  ticket: number;
  slot: number;
}

/** `unfit` is an error after which the worker must be replaced. */
export type WorkerMessage =
  'ready' | ({ ticket: number } & (Outcome | { asking: Asking } | { unfit: Fault }));
