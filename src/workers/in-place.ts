// A task on the calling thread cannot be stopped by terminating a worker, so it gets a small budget instead.
import type { SiteSetup } from '../sources/files/site-files.js';
import { MEGABYTE } from '../engine/units.js';
import { isSelfContained } from '../render/jobs/chain.js';
import type { NamedDocument } from '../sources/source.js';
import { perform, type Outcome, type Task, type TaskInput, type TaskName } from '../render/jobs/tasks.js';
import { sizeOfTree } from '../engine/xml/tree.js';
import { overrunBudget, withBudget, type Budget } from '../engine/xpath/budget.js';
import type { SourceTree } from '../engine/xslt/job.js';

interface Allowance {
  milliseconds: number;
  /** The size limit for each input. */
  maxBytes: number;
  heapMb: number;
  /** After a task exceeds its budget, tasks of the same kind go to the workers for this long. */
  pauseMs: number;
}

/** Small, because other requests wait while the task runs. */
export const SERVER_ALLOWANCE = { milliseconds: 25, maxBytes: MEGABYTE / 2, heapMb: 4, pauseMs: 1000 };
/** A command blocks no one else, but this much time is wasted if the task has to restart in a worker. */
export const COMMAND_ALLOWANCE = { milliseconds: 500, maxBytes: 4 * MEGABYTE, heapMb: 32, pauseMs: Infinity };

/** Whether a task's inputs are small enough, and the budget can interrupt all of its work. */
export function fitsInPlace(input: TaskInput<TaskName>, { maxBytes }: Allowance): boolean {
  const { tree, download } = ('source' in input ? input.source : input) as Partial<
    NamedDocument & SourceTree
  >;
  if ((tree ? sizeOfTree(tree) : (download?.bytes.length ?? 0)) > maxBytes) return false;
  if (!('stylesheets' in input)) return true;
  return isSelfContained(input) && input.stylesheets.every(({ packed }) => packed.length <= maxBytes);
}

/** Returns undefined if the task needs a worker after all: it exceeded its budget, must wait for I/O, or failed. */
export async function runInPlace(
  task: Task,
  setup: SiteSetup,
  allowance: Allowance,
  onOverrun: () => void,
): Promise<Outcome | undefined> {
  const { limits } = setup;
  const endsAt = performance.now() + Math.min(allowance.milliseconds, limits.timeLimitMs);
  const budget: Budget = { endsAt, maxBytes: allowance.maxBytes };
  const small = {
    ...setup,
    limits: { ...limits, workerHeapMb: Math.min(allowance.heapMb, limits.workerHeapMb) },
  };
  const before = process.cpuUsage();
  const performed = withBudget(budget, () => perform(task, small, overrunBudget));
  if (budget.isSpent && !(performance.now() > endsAt && wasKeptWaiting(before, allowance))) onOverrun();
  const outcome = await performed;
  // Any other error may be caused by having less stack or heap than a worker.
  const isFinal = 'output' in outcome || ('fault' in outcome && outcome.fault.code === 'not-found');
  return isFinal && !budget.isSpent ? outcome : undefined;
}

/** On a busy machine, a quick task can run out of time only because another process had the CPU. */
function wasKeptWaiting(before: NodeJS.CpuUsage, { milliseconds }: Allowance): boolean {
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 < milliseconds / 2;
}
