import type { Worker } from 'node:cluster';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { acceptBacklog } from './backlog.js';
import type { Message } from './channel.js';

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
  private readonly inTransit = new Map<Worker, Socket>();
  private onEmpty?: () => void;

  /** Returns the port, which the system chooses if `port` is 0. */
  async listen(port: number, host: string): Promise<number> {
    await once(this.server.listen(port, host), 'listening');
    // Node reports a failed accept, as when it is out of file descriptors, and goes on listening.
    this.server.on('error', () => undefined);
    return (this.server.address() as AddressInfo).port;
  }

  /** Call this when a process is ready for its first connection, and each time that it has taken one. */
  offer(worker: Worker): void {
    this.remove(worker);
    this.free.push(worker);
    this.dispatch();
  }

  /** Closes the supervisor's copy of the connection in transit. If the process has died, that resets the connection. */
  remove(worker: Worker): void {
    this.inTransit.get(worker)?.destroy();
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

  /** Resets the connections that no process is going to take. */
  dropWaiting(): void {
    for (const socket of this.waiting.splice(0)) socket.destroy();
    if (!this.inTransit.size) this.onEmpty?.();
  }

  private dispatch(): void {
    while (this.waiting.length && this.free.length) {
      const [worker, socket] = [this.free.shift() as Worker, this.waiting.shift() as Socket];
      this.inTransit.set(worker, socket);
      // If sending fails, the process has died, and `remove` closes the connection.
      worker.send({ kind: 'connection' } satisfies Message, socket, { keepOpen: true }, () => undefined);
    }
  }
}
