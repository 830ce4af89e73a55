import { Piscina } from 'piscina';
import { messageOf, outOfMemory, publicError, TrifoldError, type Fault } from '../errors.js';
import type { Log } from '../log.js';
import type { SiteSetup } from '../source/site-files.js';
import type { Sources } from '../source/sources.js';
import type { Upstream } from '../upstream/upstream.js';
import { heapFlagOverrulesWorkers } from './heap-flag.js';
import { openLine } from './origin-line.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';
import type { WorkerNotice, WorkerReply, WorkerRequest } from './worker.js';

/** Node's default overflows at about 3,000 levels of template recursion. */
const STACK_MB = 64;
/** A transform's garbage should die young: copying it out of a smaller space is slow. */
const YOUNG_MB = 48;
/** Parsing and indexing are bounded by the size limit, and take seconds when a catalog is near it. */
const READING_MS = 60_000;

type Place = Pick<Fault, 'file'>;

/** Runs tasks in worker threads. One that passes its time or heap limit loses its worker, and nothing else. */
export class WorkerPool {
  /** Why no worker can run any more, once that is so. */
  failure?: TrifoldError;
  private readonly piscina: Piscina<WorkerRequest, WorkerReply>;
  private readonly listeners = new Map<number, (notice: WorkerNotice) => void>();
  private lastId = 0;
  private closing = false;

  constructor(
    private readonly setup: SiteSetup,
    private readonly log: Log,
    private readonly upstream?: Upstream,
  ) {
    const { workers, workerHeapMb } = setup.limits;
    if (heapFlagOverrulesWorkers())
      log.warn({}, "limits.workerHeapMb has no effect: Node's --max-old-space-size sets every worker's heap");
    this.piscina = new Piscina({
      filename: new URL('worker.js', import.meta.url).href,
      minThreads: workers,
      maxThreads: workers,
      workerData: setup,
      resourceLimits: {
        maxOldGenerationSizeMb: workerHeapMb,
        maxYoungGenerationSizeMb: YOUNG_MB,
        stackSizeMb: STACK_MB,
      },
      // A stylesheet can read environment variables, and the server's may hold secrets.
      env: {},
      // The host's flags, such as --input-type or a loader, are not meant for our workers.
      execArgv: [],
    });
    this.piscina.on('message', (notice: WorkerNotice) => this.listeners.get(notice.id)?.(notice));
    // Such as a reply from a worker that was being stopped. With no listener it would end the process.
    this.piscina.on('error', (error: Error) => {
      if (this.closing) return;
      log.error({ err: error }, 'a worker failed outside a task');
      this.giveUpIfEmpty(error);
    });
  }

  async run<Name extends TaskName>(
    task: Name,
    input: TaskInput<Name>,
    sources: Sources,
  ): Promise<TaskOutput<Name>> {
    if (this.failure) throw this.failure;
    if (this.closing) throw new Error('The server is closing');
    const place = { file: 'stylesheets' in input ? input.stylesheets[0]?.name : input.name };
    const timeLimitMs = Math.max(this.setup.limits.timeLimitMs, 'stylesheets' in input ? 0 : READING_MS);
    const id = (this.lastId += 1);
    // Aborting a task ends its worker, and the pool starts another.
    const stop = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    this.listeners.set(id, ({ trap }) => {
      if (trap) stop.abort(new TrifoldError({ ...place, ...trap }));
      else
        timer = setTimeout(() => {
          stop.abort(tooSlow(timeLimitMs, place));
        }, timeLimitMs);
    });
    // No part of a stylesheet, not even an entity, comes from an origin that is not trusted.
    const mayAsk = task !== 'bundle' || this.setup.mount.upstream?.trustStylesheets;
    const line = this.upstream && mayAsk ? openLine(this.upstream, sources) : undefined;
    try {
      const options = { signal: stop.signal, transferList: line && [line.far.port] };
      const reply = await this.piscina.run({ id, task, input, line: line?.far }, options);
      sources.add(reply.sources);
      if ('fault' in reply) throw new TrifoldError(reply.fault);
      return reply.output as TaskOutput<Name>;
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : this.explained(error, place);
    } finally {
      clearTimeout(timer);
      line?.close();
      this.listeners.delete(id);
    }
  }

  close(): Promise<void> {
    this.closing = true;
    return this.piscina.destroy();
  }

  private explained(error: unknown, place: Place): unknown {
    if (error instanceof TrifoldError) return error;
    this.giveUpIfEmpty(error);
    if (this.failure) return this.failure;
    if (isOutOfMemory(error)) return outOfMemory(this.setup.limits, place);
    if (!/^worker exited|^Terminating worker/.test(messageOf(error)) || this.closing) return error;
    return new TrifoldError({ code: 'worker-stopped', cause: messageOf(error), ...place });
  }

  /** The pool replaces no worker once one has failed to start, and tasks would wait for ever. */
  private giveUpIfEmpty(error: unknown): void {
    if (this.closing || this.piscina.threads.length) return;
    this.failure = isOutOfMemory(error) ? heapTooSmall(this.setup.limits) : cannotStart(messageOf(error));
    this.log.error(this.failure.fault, this.failure.message);
    void this.close();
  }
}

export function heapTooSmall({ workerHeapMb }: SiteSetup['limits']): TrifoldError {
  return cannotStart(`the heap limit of ${workerHeapMb} MB (worker-heap-mb) is too small`);
}

function cannotStart(why: string): TrifoldError {
  return new TrifoldError({ code: 'worker-stopped', cause: `No worker can start: ${why}` });
}

function isOutOfMemory(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
}

function tooSlow(timeLimitMs: number, place: Place): TrifoldError {
  const cause = `This page took longer than the time limit of ${timeLimitMs} ms (time-limit-ms).`;
  return publicError('time-limit', cause, place);
}
