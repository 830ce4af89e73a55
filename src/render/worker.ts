import { parentPort } from 'node:worker_threads';
import { workerData } from 'piscina';
import { TrifoldError, type Fault } from '../errors.js';
import type { Limits } from '../limits.js';
import type { SiteLayout } from '../source/layout.js';
import { SiteFiles } from '../source/site-files.js';
import { Sources } from '../source/sources.js';
import { TASKS, type TaskName } from './tasks.js';

export interface WorkerSetup {
  layout: SiteLayout;
  limits: Limits;
}

export interface WorkerRequest {
  id: number;
  task: TaskName;
  input: unknown;
}

export type WorkerReply = ({ output: unknown } | { fault: Fault }) & { stamps: Map<string, string> };

const { layout, limits } = workerData as WorkerSetup;

export default function work({ id, task, input }: WorkerRequest): WorkerReply {
  // The time limit starts now, not while the task waited or the worker loaded.
  parentPort?.postMessage({ started: id });
  const sources = new Sources();
  const { stamps } = sources;
  try {
    return { output: TASKS[task](input as never, new SiteFiles(layout, limits, sources)), stamps };
  } catch (error) {
    if (error instanceof TrifoldError) return { fault: error.fault, stamps };
    throw error;
  }
}
