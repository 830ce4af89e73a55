import { faultOf, type Problem } from '../../engine/errors.js';

export interface Listener {
  progress(step: string, done: number, total: number): void;
  problem(problem: Problem): void;
}

/** Work that is done several steps at a time. A step may add others, and one that fails stops no other. */
export class Steps {
  private readonly waiting: ([name: string, work: () => Promise<void>] | undefined)[] = [];
  private started = 0;

  constructor(
    private readonly mostAtOnce: number,
    private readonly listener: Listener,
  ) {}

  add(name: string, work: () => Promise<void>): void {
    this.waiting.push([name, work]);
  }

  async run(): Promise<void> {
    const running = new Set<Promise<void>>();
    for (;;) {
      const step = running.size < this.mostAtOnce ? this.waiting[this.started] : undefined;
      if (step) {
        const job: Promise<void> = this.start(...step).finally(() => running.delete(job));
        running.add(job);
      } else if (running.size) await Promise.race(running);
      else return;
    }
  }

  private async start(name: string, work: () => Promise<void>): Promise<void> {
    this.listener.progress(name, this.started, this.waiting.length);
    this.waiting[this.started++] = undefined;
    await work().catch((error: unknown) => {
      const fault = faultOf(error);
      this.listener.problem({ ...fault, cause: `${fault.cause} (${name} is not built)` });
    });
  }
}
