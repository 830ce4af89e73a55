// What a worker thread runs.
import { parentPort, workerData, type Transferable } from 'node:worker_threads';
import { perform } from '../render/jobs/tasks.js';
import type { WorkerMessage, WorkerRequest, WorkerSetup } from './messages.js';
import { ask } from './questions.js';

const { setup, inbox } = workerData as WorkerSetup;

const send = (message: WorkerMessage, handedOver?: Transferable[]): void =>
  parentPort?.postMessage(message, handedOver);

// A task may wait for an import, and the next must not start meanwhile.
let last = Promise.resolve();
parentPort?.on('message', (request: WorkerRequest) => {
  last = last.then(() => work(request));
});
send('ready');

async function work(request: WorkerRequest): Promise<void> {
  const { ticket, slot } = request;
  if (Atomics.compareExchange(inbox, slot, ticket, 0) !== ticket) return;
  const outcome = await perform(request, setup, (question) =>
    ask(question, (asking) => {
      send({ ticket, asking }, [asking.port]);
    }),
  );
  // Node remembers that an import failed, so a worker that lacked file descriptors for one would never have it.
  const cause = 'error' in outcome ? outcome.error.message : '';
  const isUnfit = /\bE[MN]FILE\b/.test(cause);
  send(isUnfit ? { ticket, unfit: { code: 'worker-stopped', cause } } : { ticket, ...outcome });
}
