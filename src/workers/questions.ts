// Parsers and transforms are synchronous, so a worker blocks while the main thread does asynchronous work for it.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { faultOf, TrifoldError, type Fault } from '../engine/errors.js';
import type { Question } from '../render/jobs/tasks.js';

export interface Asking {
  question: Question;
  port: MessagePort;
  answered: Int32Array;
}

type Answer = { value: unknown } | { fault: Fault };

/** Called in a worker. Blocks until the main thread has replied. */
export function ask(question: Question, send: (asking: Asking) => void): unknown {
  const { port1: near, port2: port } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  send({ question, port, answered });
  while (!Atomics.load(answered, 0)) Atomics.wait(answered, 0, 0);
  const answer = receiveMessageOnPort(near)?.message as Answer;
  near.close();
  if ('fault' in answer) throw new TrifoldError(answer.fault);
  return answer.value;
}

/** Called on the main thread. Sends the reply and wakes the worker. */
export async function answer({ port, answered }: Asking, value: Promise<unknown>): Promise<void> {
  const reply: Answer = await value.then(
    (found) => ({ value: found }),
    (error: unknown) => ({ fault: faultOf(error) }),
  );
  port.postMessage(reply);
  port.close();
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}
