import cluster, { type Worker } from 'node:cluster';
import type { Log } from '../../common/log.js';
import { Channel, type Question } from './channel.js';

/** A process that is stuck must not hold up those that ask it. */
const PATIENCE_MS = 2000;
/** The wait before a process that could not even listen is tried again. */
const RETRY_MS = 1000;

/** Runs this same command in several server processes, and passes their questions round. It serves nothing itself. */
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

  /** Gives the port once all listen, or nothing if one has ended instead. The first starts alone, so that a fault is told once. */
  async start(): Promise<number | undefined> {
    const port = await this.fork();
    const others = port ? await Promise.all(Array.from({ length: this.count - 1 }, () => this.fork())) : [];
    this.hasStarted = port !== undefined && !others.includes(undefined);
    if (!this.hasStarted) this.stop();
    return this.hasStarted ? port : undefined;
  }

  /** Each process finishes its requests. This one ends when they all have. */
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
        this.ended(worker, code, signal);
        resolve(undefined);
      });
      worker.on('error', (error) => {
        this.log.error({}, `a server process cannot be reached: ${error.message}`);
      });
    });
  }

  private ended(worker: Worker, code: number | null, signal: string | null): void {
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
      this.channels.get(worker)?.ask(question, PATIENCE_MS);
    if (question.topic !== 'ready') return Promise.all([...this.listening].map(ask));
    // Once true it stays so: one death, or one bad edit, must not take the other processes out of service.
    if (this.wereAllReady) return [true];
    // The first compiles for all: the others then find its work in the cache folder.
    const [first, ...others] = this.listening;
    const isReady = first && this.listening.size === this.count && (await ask(first));
    this.wereAllReady ||= Boolean(isReady) && (await Promise.all(others.map(ask))).every(Boolean);
    return [this.wereAllReady];
  }
}
