// The messages between the server processes of `serve --processes` and their supervisor.
import type { Worker } from 'node:cluster';
import type { ConfigFiles } from '../../config/live.js';

/**
 * Asks the processes whether they are ready, for their metrics, or to drop their cached copies of these origin URLs.
 * The supervisor itself answers "config", with the last good configuration.
 */
export type Question = { topic: 'ready' | 'metrics' | 'config' } | { topic: 'written'; targets: string[] };

export type Message =
  | { kind: 'question'; id: number; question: Question }
  | { kind: 'answer'; id: number; answer: unknown }
  /** From the supervisor. A "connection" comes with its socket. */
  | { kind: 'connection'; id: number }
  | { kind: 'reload' | 'stop' }
  /** From a server process: it can take a connection. `id` is that of the last one, if there was one. */
  | { kind: 'free'; id?: number }
  /** From a server process: it has been signalled to stop, or it has loaded a good configuration. */
  | { kind: 'leaving' }
  | { kind: 'config'; files: ConfigFiles };

/** One end of the IPC channel between the supervisor and a server process. Either end may send questions. */
export class Channel {
  private readonly waiting = new Map<number, (answer?: unknown) => void>();
  private lastId = 0;

  constructor(
    private readonly worker: Worker,
    answerTo: (question: Question) => unknown,
  ) {
    worker.on('message', (message: Message) => {
      if (message.kind === 'answer') this.waiting.get(message.id)?.(message.answer);
      if (message.kind !== 'question') return;
      void Promise.resolve(answerTo(message.question)).then((answer) => {
        this.send({ kind: 'answer', id: message.id, answer });
      });
    });
    worker.once('disconnect', () => {
      for (const settle of this.waiting.values()) settle();
    });
  }

  /** Resolves to undefined if the other end has disconnected or does not reply in time. */
  ask(question: Question, milliseconds?: number): Promise<unknown> {
    if (!this.worker.isConnected()) return Promise.resolve();
    const id = (this.lastId += 1);
    return new Promise((resolve) => {
      const settle = (answer?: unknown): void => {
        clearTimeout(timer);
        this.waiting.delete(id);
        resolve(answer);
      };
      const timer = milliseconds === undefined ? undefined : setTimeout(settle, milliseconds);
      this.waiting.set(id, settle);
      this.send({ kind: 'question', id, question });
    });
  }

  send(message: Message): void {
    // Without a callback, a write to a process that has just died would throw.
    this.worker.send(message, () => undefined);
  }
}
