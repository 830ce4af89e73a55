import { parentPort, workerData, type Transferable } from 'node:worker_threads';
import type { AskServer } from '../database/access.js';
import { messageOf, TrifoldError, type Fault } from '../errors.js';
import { Dependencies } from '../files/dependencies.js';
import type { Download } from '../files/download.js';
import { filesOf } from '../files/files-of.js';
import type { ReadOrigin } from '../files/origin-files.js';
import type { Answer } from '../xslt/library/sql.js';
import type { Outcome, WorkerMessage, WorkerRequest, WorkerSetup } from './messages.js';
import { tidyUp } from './programs.js';
import { ask, type Question } from './questions.js';
import { TASKS, type TaskName } from './tasks.js';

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
  tidyUp();
  const outcome = await outcomeOf(request);
  const unfit = shortageIn(outcome);
  send(unfit ? { ticket, unfit } : { ticket, ...outcome });
}

/** Node remembers that an import failed, so a worker that lacked file descriptors for one would never have it. */
function shortageIn(outcome: Outcome): Fault | undefined {
  const cause = 'error' in outcome ? messageOf(outcome.error) : '';
  return /\bE[MN]FILE\b/.test(cause) ? { code: 'worker-stopped', cause } : undefined;
}

async function outcomeOf({ ticket, task, input }: WorkerRequest): Promise<Outcome> {
  const [dependencies, startedAt] = [new Dependencies(), performance.now()];
  const askMain = (question: Question): unknown =>
    ask(question, (asking) => {
      send({ ticket, asking }, [asking.port]);
    });
  const readOrigin: ReadOrigin = (target) => askMain({ target }) as Download | undefined;
  const askServer: AskServer = (database, statement) => askMain({ database, statement }) as Answer;
  // No part of a stylesheet, not even an entity, comes from an origin that is not trusted.
  const mayAsk = task !== 'bundle' || setup.mount.upstream?.trustStylesheets;
  const files = filesOf(setup, dependencies, mayAsk ? readOrigin : undefined);
  try {
    const output = await TASKS[task as TaskName](input as never, files, askServer);
    return { output, dependencies, milliseconds: performance.now() - startedAt };
  } catch (error) {
    // What a script has thrown may not be able to leave this thread.
    const plain = Object.assign(new Error(messageOf(error)), { stack: (Object(error) as Error).stack });
    return {
      ...(error instanceof TrifoldError ? { fault: error.fault } : { error: plain }),
      dependencies,
      milliseconds: Infinity,
    };
  }
}
