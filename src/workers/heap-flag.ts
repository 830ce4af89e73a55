import { setFlagsFromString } from 'node:v8';

let isSet = /--max[-_]old[-_]space[-_]size/.test([process.env.NODE_OPTIONS, ...process.execArgv].join(' '));

/** Whether Node was started with a heap size. V8 then gives it to every worker, whatever limit that asks for. */
export function heapFlagOverrulesWorkers(): boolean {
  return isSet;
}

/** The main thread keeps the heap that it has. The flag is the whole process's, so a plugin must not call this. */
export function keepHeapFlagFromWorkers(): void {
  if (isSet) setFlagsFromString('--max-old-space-size=0');
  isSet = false;
}
