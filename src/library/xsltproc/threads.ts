// Runs some of the command's documents in worker threads. node:worker_threads is loaded lazily, because the library
// shares this bundle and should start quickly.
import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import type { Arguments } from './arguments.js';
import type { Effect } from './effects.js';
import { Job } from './job.js';

/** The stack space for each nested template that --maxdepth allows. One call can take several JavaScript frames. */
const STACK_KB_PER_LEVEL = 4;
const STACK_MB = { least: 16, most: 1024 };

/** The worker runs the same script with the same arguments, and so reaches `serveMainThread`. */
export function startWorker(given: Arguments): Worker {
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const [script = '', ...argv] = process.argv.slice(1);
  const wantedMb = ((given.nesting?.maxDepth ?? 0) * STACK_KB_PER_LEVEL) / 1024;
  const stackSizeMb = Math.min(Math.max(wantedMb, STACK_MB.least), STACK_MB.most);
  return new Worker(script, { argv, workerData: given, resourceLimits: { stackSizeMb }, stdout: true });
}

export async function runInWorker(worker: Worker, documents: string[]): Promise<Effect[]> {
  worker.postMessage(documents);
  const [effects] = (await once(worker, 'message')) as [Effect[]];
  return effects;
}

/** In a worker thread, starts to answer `runInWorker`, and returns true. */
export function serveMainThread(): boolean {
  const threading = process.getBuiltinModule('node:worker_threads');
  const { parentPort } = threading;
  if (!parentPort) return false;
  const effects: Effect[] = [];
  const job = new Job(threading.workerData as Arguments, (effect) => effects.push(effect));
  parentPort.on('message', (documents: string[]) => {
    for (const document of documents) job.run(document);
    parentPort.postMessage(effects.splice(0));
  });
  return true;
}
