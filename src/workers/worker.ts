// The entry point of a worker thread.
import { parentPort, workerData, type Transferable } from 'node:worker_threads';
import { perform } from '../render/jobs/tasks.js';
import type { WorkerMessage, WorkerRequest, WorkerSetup } from './messages.js';
import { ask } from './questions.js';

const { setup, inbox } = workerData as WorkerSetup;

const send = (message: WorkerMessage, transferList?: Transferable[]): void =>
  parentPort?.postMessage(message, transferList);

// Chain the tasks, because one may await an import and the next must not start meanwhile.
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
  // Node caches a failed import, so a worker that ran out of file descriptors during one can never load that module.
  const cause = 'error' in outcome ? outcome.error.message : '';
  const isUnfit = /\bE[MN]FILE\b/.test(cause);
  send(isUnfit ? { ticket, unfit: { code: 'worker-stopped', cause } } : { ticket, ...outcome });
}
