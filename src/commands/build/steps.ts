import { faultOf } from '../../engine/errors.js';
import type { ConsoleReport } from '../report/console-report.js';

/** A queue that runs several steps at a time. A step may add more steps, and a failure does not stop the others. */
export class Steps {
  private readonly waiting: ([name: string, work: () => unknown] | undefined)[] = [];
  private started = 0;

  constructor(
    private readonly mostAtOnce: number,
    private readonly report: ConsoleReport,
  ) {}

  add(name: string, work: () => unknown): void {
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

  private async start(name: string, work: () => unknown): Promise<void> {
    this.report.progress(name, this.started, this.waiting.length);
    this.waiting[this.started++] = undefined;
    try {
      await work();
    } catch (error) {
      const fault = faultOf(error);
      this.report.problem({ ...fault, cause: `${fault.cause} (${name} is not built)` });
    }
  }
}
