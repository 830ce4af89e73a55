// The trifold-xslt command, also run as "trifold xsltproc". It has xsltproc's arguments and exit statuses.
import { Exit, readArguments, STATUS, USAGE, type Arguments } from './arguments.js';
import { EffectRunner } from './effects.js';
import { toFailure, Job } from './job.js';
import { tuneOptimiser } from './optimiser.js';
import { runInWorker, serveMainThread, startWorker } from './threads.js';

const BATCH = 50;
/** A new thread needs about a second to reach full speed, so it pays off only for this many documents. */
const DOCUMENTS_PER_THREAD = 500;

/** Returns the exit status. */
export async function xsltproc(words: string[], version: string): Promise<number> {
  if (serveMainThread()) return 0;
  const runner = new EffectRunner();
  process.stdout.on('error', runner.stopOnOutputError);
  try {
    const given = readArguments(words);
    const { files, switches } = given;
    if (switches.has('version')) console.log(`trifold-xslt ${version}, in the dialect of libxslt`);
    if (switches.has('help')) console.log(USAGE);
    if (files.length) await run(given, runner);
    else if (!switches.has('version') && !switches.has('help')) throw new Exit(STATUS.noArguments, USAGE);
  } catch (error) {
    runner.apply(toFailure(error));
  }
  return runner.status;
}

async function run(given: Arguments, runner: EffectRunner): Promise<void> {
  tuneOptimiser(given.files);
  const job = new Job(given, runner.apply);
  job.reportStylesheetWarnings();
  const waiting = [...job.documents];
  // The main thread's stack cannot grow, so with --maxdepth or --maxvars a worker with a larger one runs its documents.
  const deepStackWorker = given.nesting && startWorker(given);
  const runInOrder = async (documents: string[]): Promise<void> => {
    for (const document of documents) {
      if (deepStackWorker) (await runInWorker(deepStackWorker, [document])).forEach(runner.apply);
      else job.run(document);
      await runner.drained();
    }
  };
  const helpers: ReturnType<typeof startWorker>[] = [];
  try {
    await runInOrder(waiting.splice(0, 1));
    // A document might read a file that an earlier one saved, so those must run one after the other.
    const cores = runner.hasSaved ? 1 : process.getBuiltinModule('node:os').availableParallelism();
    const threads = Math.floor(Math.min(cores, waiting.length / DOCUMENTS_PER_THREAD));
    while (helpers.length < threads - 1) helpers.push(startWorker(given));
    while (waiting.length) {
      const own = waiting.splice(0, BATCH);
      const theirs = helpers.map((helper) => runInWorker(helper, waiting.splice(0, BATCH)));
      const [, ...answers] = await Promise.all([runInOrder(own), ...theirs]);
      answers.flat().forEach(runner.apply);
    }
  } finally {
    await Promise.all([deepStackWorker, ...helpers].map(async (worker) => worker?.terminate()));
  }
}
