import type { Worker } from 'node:cluster';
import type { Server, Socket } from 'node:net';
import type { ConfigBackup, ConfigFiles } from '../../config/live.js';
import { Channel, type Message, type Question } from './channel.js';

/** The server processes on one port, as one of them sees them. */
export interface Siblings {
  count: number;
  /** Set for the first process, which does the start-up work that is needed only once. */
  isFirst: boolean;
  /** This process's handler for questions from any of the processes. */
  answer: (question: Question) => unknown;
  /** Asks every process, including this one, and returns their replies. */
  ask(question: Question): Promise<unknown[]>;
  configBackup?: ConfigBackup;
}

export function createSingleProcess(): Siblings {
  return {
    count: 1,
    isFirst: true,
    answer: () => undefined,
    async ask(question) {
      return [await this.answer(question)];
    },
  };
}

/** Connects a process that the supervisor started to the other server processes. */
export async function connectToSiblings(worker: Worker, count: number): Promise<Siblings> {
  const channel = new Channel(worker, (question) => siblings.answer(question));
  const siblings: Siblings = {
    count,
    isFirst: worker.id === 1,
    answer: () => undefined,
    ask: async (question) => ((await channel.ask(question)) as unknown[] | undefined) ?? [],
    configBackup: {
      lastGood: (await channel.ask({ topic: 'config' })) as ConfigFiles | undefined,
      save(files) {
        channel.send({ kind: 'config', files });
      },
    },
  };
  return siblings;
}

/** Serves the connections that the supervisor hands over, and obeys its other messages. */
export function takeConnections(
  worker: Worker,
  server: Server,
  actions: Record<'stop' | 'reload', () => void>,
): void {
  const askForNext = (id?: number): void =>
    void worker.send({ kind: 'free', id } satisfies Message, () => undefined);
  worker.on('message', (message: Message, socket?: Socket) => {
    if (message.kind === 'stop' || message.kind === 'reload') actions[message.kind]();
    if (message.kind !== 'connection') return;
    // There is no socket if the supervisor has given up on it. Node's HTTP server expects half-open sockets.
    if (socket) server.emit('connection', Object.assign(socket, { allowHalfOpen: true }));
    askForNext(message.id);
  });
  // The supervisor must stop sending connections first, so a signal is passed on to it, and it answers with "stop".
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => worker.send({ kind: 'leaving' } satisfies Message, () => undefined));
  // Node's HTTP server starts its request timeouts on this event.
  server.emit('listening');
  askForNext();
}
