// The trifold-xslt command, also run as "trifold xsltproc". It has xsltproc's arguments and exit statuses.
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { Exit, readArguments, STATUS, USAGE, type Arguments } from './arguments.js';
import { EffectRunner, type Effect } from './effects.js';
import { toFailure, Job } from './job.js';

const BATCH = 50;
/** A new thread needs about a second to reach full speed, so it pays off only for this many documents. */
const DOCUMENTS_PER_THREAD = 500;
const SMALL_DOCUMENT_BYTES = 4_000_000;
/** The stack space for each nested template that --maxdepth allows. One call can take several JavaScript frames. */
const STACK_KB_PER_LEVEL = 4;
const STACK_MB = { least: 4, most: 1024 };

/** Returns the exit status. Worker threads run the same command, so they start here too. */
export async function xsltproc(words: string[], version: string): Promise<number> {
  const runner = new EffectRunner();
  process.stdout.on('error', runner.stopOnOutputError);
  try {
    const given = readArguments(words);
    const { files, switches } = given;
    const { isMainThread } = process.getBuiltinModule('node:worker_threads');
    if (switches.has('version') && isMainThread)
      console.log(`trifold-xslt ${version}, in the dialect of libxslt`);
    if (switches.has('help') && isMainThread) console.log(USAGE);
    if (files.length) await run(given, runner);
    else if (!switches.has('version') && !switches.has('help')) throw new Exit(STATUS.noArguments, USAGE);
  } catch (error) {
    runner.apply(toFailure(error));
  }
  return runner.status;
}

async function run(given: Arguments, runner: EffectRunner): Promise<void> {
  // Load Node's modules lazily, because the library shares this bundle and should start quickly.
  const threading = process.getBuiltinModule('node:worker_threads');
  const { Worker, parentPort } = threading;
  const [script = '', ...argv] = process.argv.slice(1);
  const wantedMb = ((given.maxDepth ?? 0) * STACK_KB_PER_LEVEL) / 1024;
  const resourceLimits = { stackSizeMb: Math.min(Math.max(wantedMb, STACK_MB.least), STACK_MB.most) };
  // The main thread's stack cannot grow, so a worker thread runs the whole command.
  if (given.maxDepth && !parentPort) {
    [runner.status] = (await once(new Worker(script, { argv, resourceLimits }), 'exit')) as [number];
    return;
  }
  if (parentPort && threading.workerData === 'helper') {
    const effects: Effect[] = [];
    const job = new Job(given, (effect) => effects.push(effect));
    parentPort.on('message', (documents: string[]) => {
      for (const document of documents) job.run(document);
      parentPort.postMessage(effects.splice(0));
    });
    return;
  }

  if (isShortRun(given)) limitInlining();
  const state = { hasSaved: false };
  const job = new Job(given, (effect) => {
    state.hasSaved ||= effect.kind === 'save';
    runner.apply(effect);
  });
  job.reportStylesheetWarnings();
  const waiting = [...job.documents];
  const runHere = async (documents: string[]): Promise<void> => {
    for (const document of documents) {
      job.run(document);
      await runner.drained();
    }
  };
  await runHere(waiting.splice(0, 1));
  // Use one thread if a document might read a file saved by an earlier one, or if standard input is needed.
  const mayShare = !state.hasSaved && !given.files.includes('-');
  const os = process.getBuiltinModule('node:os');
  const threads = mayShare ? Math.min(os.availableParallelism(), waiting.length / DOCUMENTS_PER_THREAD) : 1;
  const options = { argv, resourceLimits, workerData: 'helper', stdout: true };
  const workers = Array.from({ length: threads - 1 }, () => new Worker(script, options));
  try {
    while (waiting.length) {
      const own = waiting.splice(0, BATCH);
      const theirs = workers.map((worker) => {
        worker.postMessage(waiting.splice(0, BATCH));
        return once(worker, 'message') as Promise<[Effect[]]>;
      });
      const [, ...answers] = await Promise.all([runHere(own), ...theirs]);
      for (const effect of answers.flat(2)) runner.apply(effect);
    }
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

/** Whether there is just one document, and it is small. */
function isShortRun({ files }: Arguments): boolean {
  try {
    return files.length <= 2 && statSync(files.at(-1) ?? '').size < SMALL_DOCUMENT_BYTES;
  } catch {
    return false;
  }
}

/** In a run of a few seconds, V8's full inlining costs more time in its compiler than it saves. */
function limitInlining(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
}
