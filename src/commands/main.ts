import { Command, CommanderError } from 'commander';
import { messageOf } from '../engine/errors.js';
import { readVersion } from '../common/package.js';
import { keepHeapFlagFromWorkers } from '../workers/heap-flag.js';
import { addBuild } from './build.js';
import { addCheck } from './check.js';
import { addClassify } from './classify.js';
import { addInit } from './init.js';
import { addRender } from './render.js';
import { addServe } from './serve.js';
import { addView } from './view.js';

const FAILURE = 1;
const WRONG_USAGE = 2;

const program = new Command('trifold')
  .description('Serves XML catalogs as HTML to browsers and as WML to WAP phones, through XSLT.')
  .version(readVersion('trifold'))
  .showHelpAfterError('Add --help for usage.')
  .addHelpText(
    'after',
    '\nStart with:\n  trifold serve wines.xml      (one catalog)\n  trifold serve /var/www/html  (a site that relied on XSLT in the browser)\n  trifold init my-site         (a site of your own, from the demo)',
  )
  .exitOverride();
for (const add of [addServe, addBuild, addCheck, addRender, addInit, addView, addClassify]) add(program);

// Registered only for the help text. launch.ts runs xsltproc, because Commander cannot parse its arguments.
program.command('xsltproc').description("transform files, with xsltproc's arguments");

// A pipe's reader, such as `head`, may exit early, which is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

keepHeapFlagFromWorkers();
try {
  await program.parseAsync();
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
