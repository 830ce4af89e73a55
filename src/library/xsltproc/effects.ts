// The command's output and file writes are plain data, so that worker threads can send them to the main thread.
import { once } from 'node:events';
import { appendFileSync, fstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../../engine/errors.js';
import { STATUS } from './arguments.js';

export type Effect =
  | { kind: 'say'; text: string }
  | { kind: 'fail'; text: string; status: number }
  | { kind: 'print'; bytes: Uint8Array }
  | { kind: 'save'; bytes: Uint8Array; path: string; appends?: boolean };

const STDOUT = 1;

export class EffectRunner {
  /** The exit status of the last failure. */
  status = 0;
  hasSaved = false;
  /** A file is written with writeFileSync, because process.stdout ignores a partial write and would hide a full disk. */
  private readonly printsToFile = fstatSync(STDOUT).isFile();

  readonly apply = (effect: Effect): void => {
    if (effect.kind === 'print') this.print(effect.bytes);
    else if (effect.kind === 'save') this.save(effect);
    else if (effect.text) process.stderr.write(effect.text.endsWith('\n') ? effect.text : `${effect.text}\n`);
    if (effect.kind === 'fail') this.status = effect.status;
  };

  /** Waits until standard output can take more data. */
  async drained(): Promise<void> {
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
  }

  /** A reader such as `head` may stop early, which is no failure. */
  readonly stopOnOutputError = (error: NodeJS.ErrnoException): never => {
    if (error.code !== 'EPIPE') this.failToWrite(error);
    return process.exit(this.status);
  };

  private print(bytes: Uint8Array): void {
    try {
      if (this.printsToFile) writeFileSync(STDOUT, bytes);
      else process.stdout.write(bytes);
    } catch (error) {
      this.stopOnOutputError(error as NodeJS.ErrnoException);
    }
  }

  private save({ path, bytes, appends }: Effect & { kind: 'save' }): void {
    this.hasSaved = true;
    try {
      mkdirSync(dirname(path), { recursive: true });
      (appends ? appendFileSync : writeFileSync)(path, bytes);
    } catch (error) {
      this.failToWrite(error);
    }
  }

  private failToWrite(error: unknown): void {
    const text = `The result cannot be written: ${messageOf(error)}`;
    this.apply({ kind: 'fail', text, status: STATUS.unwritable });
  }
}
