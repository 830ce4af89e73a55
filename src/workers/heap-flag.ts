import { setFlagsFromString } from 'node:v8';

let isSet = /--max[-_]old[-_]space[-_]size/.test([process.env.NODE_OPTIONS, ...process.execArgv].join(' '));

/** Whether Node was started with --max-old-space-size, which V8 applies to every worker in place of its own limit. */
export function heapFlagOverrulesWorkers(): boolean {
  return isSet;
}

/** Clears the flag for new workers; the main thread keeps its heap size. It is process-wide, so not for a plugin. */
export function keepHeapFlagFromWorkers(): void {
  if (isSet) setFlagsFromString('--max-old-space-size=0');
  isSet = false;
}
