import { EventEmitter } from 'node:events';

/** An abort signal that undici accepts. It is much cheaper than creating an AbortController for each request. */
export class Abort extends EventEmitter {
  aborted = false;

  abort(): void {
    this.aborted = true;
    this.emit('abort');
  }
}
