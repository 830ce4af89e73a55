// The command's output and file writes are plain data, so that worker threads can send them to the main thread.
import { once } from 'node:events';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../../engine/errors.js';
import { STATUS } from './arguments.js';

export type Effect =
  | { kind: 'say'; text: string }
  | { kind: 'fail'; text: string; status: number }
  | { kind: 'print'; bytes: Uint8Array }
  | { kind: 'save'; bytes: Uint8Array; path: string; appends?: boolean };

export class EffectRunner {
  /** The exit status of the last failure. */
  status = 0;

  readonly apply = (effect: Effect): void => {
    if (effect.kind === 'print') process.stdout.write(effect.bytes);
    else if (effect.kind === 'save') this.save(effect);
    else if (effect.text) process.stderr.write(effect.text.endsWith('\n') ? effect.text : `${effect.text}\n`);
    if (effect.kind === 'fail') this.status = effect.status;
  };

  /** Waits until standard output can take more data. */
  async drained(): Promise<void> {
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
  }

  private save({ path, bytes, appends }: Effect & { kind: 'save' }): void {
    try {
      mkdirSync(dirname(path), { recursive: true });
      (appends ? appendFileSync : writeFileSync)(path, bytes);
    } catch (error) {
      this.apply({ kind: 'fail', text: messageOf(error), status: STATUS.unwritable });
    }
  }
}
