import cluster, { type Worker } from 'node:cluster';
import type { Log } from '../../common/log.js';
import { Channel, type Question } from './channel.js';

/** The timeout for a reply, so that a stuck process does not block the others. */
const REPLY_TIMEOUT_MS = 2000;
/** The delay before restarting a process that exited before it could listen. */
const RETRY_MS = 1000;

/** Runs the current command in several server processes and relays their questions. It serves no requests itself. */
export class Supervisor {
  private readonly channels = new Map<Worker, Channel>();
  private readonly listening = new Set<Worker>();
  private hasStarted = false;
  private isStopping = false;
  private wereAllReady = false;

  constructor(
    private readonly count: number,
    private readonly log: Log,
  ) {}

  /** Returns the port once all listen, or undefined if one exits. One process starts first, so errors are logged once. */
  async start(): Promise<number | undefined> {
    const port = await this.fork();
    const others = port ? await Promise.all(Array.from({ length: this.count - 1 }, () => this.fork())) : [];
    this.hasStarted = port !== undefined && !others.includes(undefined);
    if (!this.hasStarted) this.stop();
    return this.hasStarted ? port : undefined;
  }

  /** Tells each server process to finish its requests and exit. The supervisor exits after the last one. */
  stop(): void {
    this.isStopping = true;
    for (const worker of this.listening) this.channels.get(worker)?.send({ kind: 'stop' });
  }

  private fork(): Promise<number | undefined> {
    if (this.isStopping) return Promise.resolve(undefined);
    const worker = cluster.fork();
    const channel = new Channel(worker, (question) => this.askAll(question));
    this.channels.set(worker, channel);
    return new Promise((resolve) => {
      worker.once('listening', ({ port }) => {
        this.listening.add(worker);
        if (this.isStopping) channel.send({ kind: 'stop' });
        resolve(port);
      });
      worker.once('exit', (code, signal) => {
        this.handleExit(worker, code, signal);
        resolve(undefined);
      });
      worker.on('error', (error) => {
        this.log.error({}, `a server process cannot be reached: ${error.message}`);
      });
    });
  }

  private handleExit(worker: Worker, code: number | null, signal: string | null): void {
    this.channels.delete(worker);
    const hadListened = this.listening.delete(worker);
    if (this.isStopping || (!this.hasStarted && !hadListened)) {
      if (code !== 0) process.exitCode = code ?? 1;
      return;
    }
    this.log.error(
      { ended: worker.process.pid, code, signal },
      'a server process has ended, and is replaced',
    );
    if (hadListened) void this.fork();
    else setTimeout(() => void this.fork(), RETRY_MS);
  }

  private async askAll(question: Question): Promise<unknown[]> {
    const ask = async (worker: Worker): Promise<unknown> =>
      this.channels.get(worker)?.ask(question, REPLY_TIMEOUT_MS);
    if (question.topic !== 'ready') return Promise.all([...this.listening].map(ask));
    // Once ready, stay ready: one crash or bad edit must not take the other processes out of service.
    if (this.wereAllReady) return [true];
    // Ask the first process alone, so that it compiles the stylesheets and the others find them in the cache folder.
    const [first, ...others] = this.listening;
    const isReady = first && this.listening.size === this.count && (await ask(first));
    this.wereAllReady ||= Boolean(isReady) && (await Promise.all(others.map(ask))).every(Boolean);
    return [this.wereAllReady];
  }
}
