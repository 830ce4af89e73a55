import cluster, { type Worker } from 'node:cluster';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../common/log.js';
import type { ConfigFiles } from '../../config/live.js';
import { Channel, type Message, type Question } from './channel.js';
import { Dispatcher } from './dispatcher.js';

/** The timeout for a reply, so that a stuck process does not block the others. */
const REPLY_TIMEOUT_MS = 2000;
/** The delay before restarting a process that exited before it could serve. */
const RETRY_MS = 1000;
/** At shutdown, the time for handing over the waiting connections. A stuck process would never take its one. */
const HANDOVER_MS = 3000;
/** After a process reports a signal, wait this long to see whether the supervisor got it too, as with Ctrl-C. */
const SIGNAL_SPREAD_MS = 100;

/** Runs the current command in several server processes and relays their questions. It serves no requests itself. */
export class Supervisor {
  private readonly dispatcher = new Dispatcher();
  private readonly channels = new Map<Worker, Channel>();
  private readonly serving = new Set<Worker>();
  private readonly retired = new WeakSet<Worker>();
  /** A replacement process starts from this if the configuration on disk has an error. */
  private lastGoodConfig?: ConfigFiles;
  private hasStarted = false;
  private isStopping = false;
  private hasHandedOver = false;
  private wereAllReady = false;
  /** Set from the moment that a replacement fails to start until all processes serve again. */
  private lacksProcess = false;

  constructor(
    private readonly count: number,
    private readonly log: Log,
  ) {
    cluster.setupPrimary({ serialization: 'advanced' });
  }

  /** Returns the port once all serve, or undefined if one exits. One process starts first, so errors are logged once. */
  async start(port: number, host: string): Promise<number | undefined> {
    const chosen = await this.dispatcher.listen(port, host);
    const startOthers = (): Promise<boolean[]> =>
      Promise.all(Array.from({ length: this.count - 1 }, () => this.fork()));
    this.hasStarted = (await this.fork()) && (await startOthers()).every(Boolean);
    if (!this.hasStarted) void this.stop();
    return this.hasStarted ? chosen : undefined;
  }

  /** Hands over the waiting connections, and then tells each process to finish its requests and exit. */
  async stop(seconds = 0): Promise<void> {
    if (this.isStopping) return;
    this.isStopping = true;
    await Promise.race([
      this.dispatcher.close(),
      sleep(this.serving.size ? HANDOVER_MS : 0, undefined, { ref: false }),
    ]);
    const dropped = this.dispatcher.dropWaiting();
    if (dropped) {
      this.log.warn({ dropped }, 'connections were reset at shutdown, because no server process took them');
      process.exitCode = 1;
    }
    this.hasHandedOver = true;
    for (const worker of this.serving) this.channels.get(worker)?.send({ kind: 'stop' });
    // A process ends itself after `seconds`, unless it is stuck or still starting.
    await sleep(1000 * seconds + RETRY_MS, undefined, { ref: false });
    for (const worker of this.channels.keys()) worker.process.kill('SIGKILL');
  }

  reloadConfig(): void {
    for (const worker of this.serving) this.channels.get(worker)?.send({ kind: 'reload' });
  }

  private fork(): Promise<boolean> {
    if (this.isStopping) return Promise.resolve(false);
    const worker = cluster.fork();
    const channel = new Channel(worker, (question) => this.answer(question));
    this.channels.set(worker, channel);
    return new Promise((resolve) => {
      worker.on('message', (message: Message) => {
        if (message.kind === 'config') this.lastGoodConfig = message.files;
        if (message.kind === 'leaving') void this.retire(worker);
        if (message.kind !== 'free' || worker.isDead()) return;
        if (message.id !== undefined && !this.dispatcher.awaits(worker, message.id)) return;
        if (this.retired.has(worker)) {
          this.dispatcher.remove(worker);
          return;
        }
        if (this.hasHandedOver) channel.send({ kind: 'stop' });
        if (this.serving.add(worker).size === this.count) this.lacksProcess = false;
        this.dispatcher.offer(worker);
        resolve(true);
      });
      worker.once('exit', (code, signal) => {
        this.handleExit(worker, code, signal);
        resolve(false);
      });
      worker.on('error', (error) => {
        this.log.error({}, `a server process cannot be reached: ${error.message}`);
        // A process that could not be spawned has no pid, and Node emits no "exit" for it.
        if (worker.process.pid !== undefined) return;
        this.handleExit(worker, 1, null);
        resolve(false);
      });
    });
  }

  /** Stops one process that got a signal. If the whole process group got it, `stop` does that for all. */
  private async retire(worker: Worker): Promise<void> {
    await sleep(SIGNAL_SPREAD_MS);
    if (this.isStopping || !this.serving.delete(worker)) return;
    this.retired.add(worker);
    this.dispatcher.withdraw(worker);
    this.channels.get(worker)?.send({ kind: 'stop' });
    this.log.info({ ended: worker.process.pid }, 'a server process was told to stop, and is replaced');
    await this.fork();
  }

  private handleExit(worker: Worker, code: number | null, signal: string | null): void {
    this.channels.delete(worker);
    this.dispatcher.remove(worker);
    if (this.retired.has(worker)) return;
    const hadServed = this.serving.delete(worker);
    // With no process serving and none that can start, a client would wait for ever.
    if (!this.serving.size && (!hadServed || this.isStopping)) this.dispatcher.dropWaiting();
    if (this.isStopping || (!this.hasStarted && !hadServed)) {
      if (code !== 0) process.exitCode = code ?? 1;
      return;
    }
    this.log.error(
      { ended: worker.process.pid, code, signal },
      hadServed
        ? 'a server process has ended, and is replaced'
        : 'a server process could not start, so /-/ready fails; trying again',
    );
    this.lacksProcess ||= !hadServed;
    if (hadServed) void this.fork();
    else setTimeout(() => void this.fork(), RETRY_MS).unref();
  }

  private async answer(question: Question): Promise<unknown> {
    const ask = async (worker: Worker): Promise<unknown> =>
      this.channels.get(worker)?.ask(question, REPLY_TIMEOUT_MS);
    if (question.topic === 'config') return this.lastGoodConfig;
    if (question.topic !== 'ready') return Promise.all([...this.serving].map(ask));
    // Once all have been ready, stay ready unless a replacement fails to start. A bad edit must not stop the service.
    if (this.wereAllReady) return [!this.lacksProcess];
    // Ask the first process alone, so that it compiles the stylesheets and the others find them in the cache folder.
    const [first, ...others] = this.serving;
    const isReady = first && this.serving.size === this.count && (await ask(first));
    this.wereAllReady ||= Boolean(isReady) && (await Promise.all(others.map(ask))).every(Boolean);
    return [this.wereAllReady];
  }
}
