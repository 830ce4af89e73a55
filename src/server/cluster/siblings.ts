import type { Worker } from 'node:cluster';
import { Channel, type Message, type Question } from './channel.js';

/** The server processes on one port, as one of them sees them. */
export interface Siblings {
  count: number;
  /** Only the first does at start-up what needs doing once. */
  isFirst: boolean;
  /** How this process answers. */
  answer: (question: Question) => unknown;
  /** The answers of all, this one included. */
  ask(question: Question): Promise<unknown[]>;
}

export function alone(): Siblings {
  return {
    count: 1,
    isFirst: true,
    answer: () => undefined,
    async ask(question) {
      return [await this.answer(question)];
    },
  };
}

/** For a process that the supervisor has started. */
export function siblingsOf(worker: Worker, count: number, stop: () => void): Siblings {
  const channel = new Channel(worker, (question) => siblings.answer(question));
  const siblings: Siblings = {
    count,
    isFirst: worker.id === 1,
    answer: () => undefined,
    ask: async (question) => ((await channel.ask(question)) as unknown[] | undefined) ?? [],
  };
  worker.on('message', ({ kind }: Message) => {
    if (kind === 'stop') stop();
  });
  return siblings;
}
