import { Piscina } from 'piscina';
import { messageOf, publicError, TrifoldError } from '../errors.js';
import type { Log } from '../log.js';
import type { SiteSetup } from '../source/site-files.js';
import type { Sources } from '../source/sources.js';
import type { Upstream } from '../upstream/upstream.js';
import { openLine } from './origin-line.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';
import type { WorkerReply, WorkerRequest } from './worker.js';

/** Node's default overflows at about 3,000 levels of template recursion. */
const STACK_MB = 64;
/** A transform's garbage should die young: copying it out of a smaller space took a third of the time. */
const YOUNG_MB = 96;
/** Parsing and indexing are bounded by the size limit, and take seconds when a catalog is near it. */
const READING_MS = 60_000;

/** Runs tasks in worker threads. One that passes its time or heap limit loses its worker, and nothing else. */
export class WorkerPool {
  private readonly piscina: Piscina<WorkerRequest, WorkerReply>;
  private readonly onStart = new Map<number, () => void>();
  private lastId = 0;
  private closing = false;

  constructor(
    private readonly setup: SiteSetup,
    log: Log,
    private readonly upstream?: Upstream,
  ) {
    const { workers, workerHeapMb } = setup.limits;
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
    this.piscina.on('message', ({ started }: { started: number }) => this.onStart.get(started)?.());
    // Such as a reply from a worker that was being stopped. With no listener it would end the process.
    this.piscina.on('error', (error: Error) => {
      if (!this.closing) log.error({ err: error }, 'a worker failed outside a task');
    });
  }

  async run<Name extends TaskName>(
    task: Name,
    input: TaskInput<Name>,
    sources: Sources,
  ): Promise<TaskOutput<Name>> {
    if (this.isClosing()) throw new Error('The server is closing');
    const { limits } = this.setup;
    const { workerHeapMb } = limits;
    const timeLimitMs = Math.max(limits.timeLimitMs, 'stylesheets' in input ? 0 : READING_MS);
    const id = (this.lastId += 1);
    const deadline = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    this.onStart.set(id, () => {
      timer = setTimeout(() => {
        deadline.abort();
      }, timeLimitMs);
    });
    // No part of a stylesheet, not even an entity, comes from an origin that is not trusted.
    const mayAsk = task !== 'bundle' || this.setup.mount.upstream?.trustStylesheets;
    const line = this.upstream && mayAsk ? openLine(this.upstream, sources) : undefined;
    try {
      const options = { signal: deadline.signal, transferList: line && [line.far.port] };
      const reply = await this.piscina.run({ id, task, input, line: line?.far }, options);
      sources.add(reply.sources);
      if ('fault' in reply) throw new TrifoldError(reply.fault);
      return reply.output as TaskOutput<Name>;
    } catch (error) {
      const place = { file: 'stylesheets' in input ? input.stylesheets[0]?.names[0] : input.name };
      if (deadline.signal.aborted) {
        throw publicError(
          'time-limit',
          `This page took longer than the time limit of ${timeLimitMs} ms (time-limit-ms).`,
          place,
        );
      }
      if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY') {
        throw publicError(
          'memory-limit',
          `This page needs more than the heap limit of ${workerHeapMb} MB (worker-heap-mb).`,
          place,
        );
      }
      if (!/^worker exited|^Terminating worker/.test(messageOf(error)) || this.isClosing()) throw error;
      throw new TrifoldError({ code: 'worker-stopped', cause: messageOf(error), ...place });
    } finally {
      clearTimeout(timer);
      line?.close();
      this.onStart.delete(id);
    }
  }

  private isClosing(): boolean {
    return this.closing;
  }

  close(): Promise<void> {
    this.closing = true;
    return this.piscina.destroy();
  }
}
