import { isMainThread, Worker, workerData } from 'node:worker_threads';
import type { SqliteQuery } from './sqlite-query.js';

const WATCH_MS = 500;

if (isMainThread) {
  // A query blocks this thread, so a second thread watches the parent and kills this process when it is gone.
  new Worker(new URL(import.meta.url), { workerData: process.ppid }).unref();
  // These signals reach the whole process group, but the server may still need queries to finish its last pages.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
  const loaded = import('./sqlite-query.js');
  process.on(
    'message',
    (query: SqliteQuery) => void loaded.then(async ({ runQuery }) => process.send?.(await runQuery(query))),
  );
} else setInterval(() => process.ppid !== workerData && process.kill(process.pid, 'SIGKILL'), WATCH_MS);
