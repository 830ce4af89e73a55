import type { Worker } from 'node:cluster';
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
export function connectToSiblings(worker: Worker, count: number, stop: () => void): Siblings {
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
