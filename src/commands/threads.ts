// The one bundle serves the command and its workers, so that both start from the same bytecode.
import { isMainThread } from 'node:worker_threads';

await (isMainThread ? import('./main.js') : import('../server/scheduler/worker.js'));
