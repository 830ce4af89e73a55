import { isMainThread, Worker, workerData } from 'node:worker_threads';
import type { SqliteQuery } from './sqlite-query.js';

const WATCH_MS = 500;

if (isMainThread) {
  // A query that never ends would not let this thread notice that the server has been killed.
  new Worker(new URL(import.meta.url), { workerData: process.ppid }).unref();
  // Signals reach the whole process group, and the server still has pages to finish.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
  const loaded = import('./sqlite-query.js');
  process.on(
    'message',
    (query: SqliteQuery) => void loaded.then(async ({ outcomeOf }) => process.send?.(await outcomeOf(query))),
  );
} else setInterval(() => process.ppid !== workerData && process.kill(process.pid, 'SIGKILL'), WATCH_MS);
