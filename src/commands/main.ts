import { CommanderError } from 'commander';
import { messageOf } from '../engine/errors.js';
import { keepHeapFlagFromWorkers } from '../workers/heap-flag.js';
import { createProgram } from './program.js';

const FAILURE = 1;
const WRONG_USAGE = 2;

// A pipe's reader, such as `head`, may exit early, which is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

keepHeapFlagFromWorkers();
try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else {
    console.error(`trifold: ${messageOf(error)}`);
    process.exitCode = FAILURE;
  }
  // In a cluster worker, the IPC channel to the supervisor would keep the process alive.
  process.channel?.unref();
}
