import { parentPort } from 'node:worker_threads';
import { workerData } from 'piscina';
import { TrifoldError, type Fault } from '../errors.js';
import { filesOf } from '../source/files-of.js';
import type { SiteSetup } from '../source/site-files.js';
import { Sources } from '../source/sources.js';
import { parserTrap } from '../xml/traps.js';
import { forgetNamesIfMany } from '../xslt/one/engine.js';
import { readOver, type Line } from './origin-line.js';
import { TASKS, type TaskName } from './tasks.js';

export interface WorkerRequest {
  id: number;
  task: TaskName;
  input: unknown;
  line?: Line;
}

/** The task has started or, with `trap`, has left the worker unfit for another. */
export interface WorkerNotice {
  id: number;
  trap?: Fault;
}

export type WorkerReply = ({ output: unknown } | { fault: Fault }) & { sources: Sources };

export default async function work(request: WorkerRequest): Promise<WorkerReply> {
  const { id } = request;
  // The time limit starts now, not while the task waited or the worker loaded.
  parentPort?.postMessage({ id } satisfies WorkerNotice);
  forgetNamesIfMany();
  try {
    return await replyTo(request);
  } finally {
    const trap = parserTrap();
    if (trap) {
      parentPort?.postMessage({ id, trap } satisfies WorkerNotice);
      // No reply, or the pool would hand this worker its next task before it is ended.
      await new Promise(() => undefined);
    }
  }
}

async function replyTo({ task, input, line }: WorkerRequest): Promise<WorkerReply> {
  const sources = new Sources();
  const files = filesOf(workerData as SiteSetup, sources, line && ((target) => readOver(line, target)));
  try {
    return { output: await TASKS[task](input as never, files), sources };
  } catch (error) {
    if (error instanceof TrifoldError) return { fault: error.fault, sources };
    throw error;
  }
}
