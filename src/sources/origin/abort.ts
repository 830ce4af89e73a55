import { EventEmitter } from 'node:events';

/** A signal for undici. An AbortController for each request costs many times as much. */
export class Abort extends EventEmitter {
  aborted = false;

  abort(): void {
    this.aborted = true;
    this.emit('abort');
  }
}
