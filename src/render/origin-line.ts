import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { faultOf, TrifoldError, type Fault } from '../errors.js';
import type { FileContent } from '../source/files.js';
import type { Sources } from '../source/sources.js';
import type { Download } from '../upstream/copy.js';
import type { Upstream } from '../upstream/upstream.js';
import { asBuffer } from '../xml/shared-memory.js';

/** libxml2 and SaxonJS cannot wait for a promise, so a worker sleeps while the main thread asks the origin. */
export interface Line {
  port: MessagePort;
  answered: Int32Array;
}

type Answer = { download?: Download } | { fault: Fault };

/** On the main thread. What the worker asks for is noted in `sources`. */
export function openLine(upstream: Upstream, sources: Sources): { far: Line; close(): void } {
  const { port1: near, port2: port } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const answer = async (target: string): Promise<void> => {
    const reply: Answer = await upstream.resource(target, sources).then(
      (download) => ({ download }),
      (error: unknown) => ({ fault: faultOf(error) }),
    );
    near.postMessage(reply);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  };
  near.on('message', (target: string) => void answer(target));
  return { far: { port, answered }, close: near.close.bind(near) };
}

/** In a worker. */
export function readOver({ port, answered }: Line, target: string): FileContent | undefined {
  Atomics.store(answered, 0, 0);
  port.postMessage(target);
  while (!Atomics.load(answered, 0)) Atomics.wait(answered, 0, 0);
  const answer = receiveMessageOnPort(port)?.message as Answer;
  if ('fault' in answer) throw new TrifoldError(answer.fault);
  return answer.download && contentIn(answer.download);
}

export function contentIn({ bytes, charset }: Download): FileContent {
  return { bytes: asBuffer(bytes), charset };
}
