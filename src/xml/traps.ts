import { messageOf, TrifoldError, type Fault } from '../errors.js';

let trap: Fault | undefined;

/** Runs a call into WebAssembly. After a trap its memory may be corrupt, so that is remembered for good. */
export function watchingForTraps<T>(file: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if ((error as Error).name !== 'RuntimeError') throw error;
    trap ??= { code: 'worker-stopped', file, cause: `The XML parser crashed: ${messageOf(error)}` };
    throw new TrifoldError(trap);
  }
}

/** The first trap in this thread, even if something caught its error. */
export function parserTrap(): Fault | undefined {
  return trap;
}
