import { parentPort } from 'node:worker_threads';
import { workerData } from 'piscina';
import { TrifoldError, type Fault } from '../errors.js';
import { filesOf } from '../source/files-of.js';
import type { SiteSetup } from '../source/site-files.js';
import { Sources } from '../source/sources.js';
import { readOver, type Line } from './origin-line.js';
import { TASKS, type TaskName } from './tasks.js';

export interface WorkerRequest {
  id: number;
  task: TaskName;
  input: unknown;
  line?: Line;
}

export type WorkerReply = ({ output: unknown } | { fault: Fault }) & { sources: Sources };

export default async function work({ id, task, input, line }: WorkerRequest): Promise<WorkerReply> {
  // The time limit starts now, not while the task waited or the worker loaded.
  parentPort?.postMessage({ started: id });
  const sources = new Sources();
  const files = filesOf(workerData as SiteSetup, sources, line && ((target) => readOver(line, target)));
  try {
    return { output: await TASKS[task](input as never, files), sources };
  } catch (error) {
    if (error instanceof TrifoldError) return { fault: error.fault, sources };
    throw error;
  }
}
