import type { Worker } from 'node:cluster';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { acceptBacklog } from './backlog.js';
import type { Message } from './channel.js';

/** How long a process has to confirm a connection. It never does if it is out of file descriptors. */
const CONFIRM_MS = 5000;

/**
 * Listens on the port, and hands each connection to the next server process that is free to take it.
 * Node's cluster module does the same, but it never closes a connection that was on its way to a process that died.
 */
export class Dispatcher {
  private readonly server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    this.waiting.push(socket.on('error', () => undefined));
    this.dispatch();
  });
  private readonly waiting: Socket[] = [];
  private free: Worker[] = [];
  /** The connection that each process has been sent and has not yet confirmed. */
  private readonly inTransit = new Map<Worker, { id: number; socket: Socket; timer: NodeJS.Timeout }>();
  private lastId = 0;
  private onEmpty?: () => void;

  /** Returns the port, which the system chooses if `port` is 0. */
  async listen(port: number, host: string): Promise<number> {
    await once(this.server.listen(port, host), 'listening');
    // Node reports a failed accept, as when it is out of file descriptors, and goes on listening.
    this.server.on('error', () => undefined);
    return (this.server.address() as AddressInfo).port;
  }

  /** Whether a process's reply is for the connection that it was last sent. It may reply twice for one. */
  awaits(worker: Worker, id: number): boolean {
    return this.inTransit.get(worker)?.id === id;
  }

  /** Call this when a process is ready for its first connection, and each time that it has taken one. */
  offer(worker: Worker): void {
    this.remove(worker);
    this.free.push(worker);
    this.dispatch();
  }

  /** Closes the supervisor's copy of the connection in transit. If the process has died, that resets the connection. */
  remove(worker: Worker): void {
    const { socket, timer } = this.inTransit.get(worker) ?? {};
    socket?.destroy();
    clearTimeout(timer);
    this.inTransit.delete(worker);
    this.withdraw(worker);
    if (!this.waiting.length && !this.inTransit.size) this.onEmpty?.();
  }

  /** Sends the process no more connections. One that is already on its way still arrives. */
  withdraw(worker: Worker): void {
    this.free = this.free.filter((other) => other !== worker);
  }

  /** Stops listening, and resolves when every connection has been handed over or dropped. */
  async close(): Promise<void> {
    await acceptBacklog(this.server);
    this.server.close();
    if (this.waiting.length || this.inTransit.size) await new Promise<void>((done) => (this.onEmpty = done));
  }

  /** Resets the connections that no process is going to take, and returns their number. */
  dropWaiting(): number {
    const dropped = this.waiting.splice(0);
    for (const socket of dropped) socket.destroy();
    if (!this.inTransit.size) this.onEmpty?.();
    return dropped.length;
  }

  private dispatch(): void {
    while (this.waiting.length && this.free.length) {
      const [worker, socket] = [this.free.shift() as Worker, this.waiting.shift() as Socket];
      const message = { kind: 'connection', id: (this.lastId += 1) } satisfies Message;
      // The message alone, without a socket, still arrives, and the reply to it makes the process free again.
      const giveUp = (): void => {
        socket.destroy();
        worker.send(message, () => undefined);
      };
      this.inTransit.set(worker, { id: message.id, socket, timer: setTimeout(giveUp, CONFIRM_MS).unref() });
      // If sending fails, the process has died, and `remove` closes the connection.
      worker.send(message, socket, { keepOpen: true }, () => undefined);
    }
  }
}
