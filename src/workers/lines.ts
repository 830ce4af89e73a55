/** Waiting tasks, in a line for each stylesheet or file. The lines take turns, so a slow one holds up no other. */
export class Lines<Task extends { line: string }> {
  /** The line that has waited longest for its turn comes first. None is empty. */
  private readonly lines = new Map<string, Task[]>();

  add(task: Task): void {
    this.lineOf(task).push(task);
  }

  /** For tasks that have had their turn, and did not get to run. */
  putBack(tasks: Task[]): void {
    for (const task of tasks.toReversed()) this.lineOf(task).unshift(task);
  }

  /** The first task of the line that has the fewest workers. */
  next(workersOf: (line: string) => number): Task | undefined {
    let best: Task | undefined;
    for (const [line, [first]] of this.lines)
      if (!best || workersOf(line) < workersOf(best.line)) best = first;
    return best;
  }

  /** Removes what `next` gave, and sends its line to the back. */
  take({ line }: Task): void {
    const tasks = this.lines.get(line) ?? [];
    tasks.shift();
    this.lines.delete(line);
    if (tasks.length) this.lines.set(line, tasks);
  }

  removeAll(test: (task: Task) => boolean = () => true): Task[] {
    const removed: Task[] = [];
    for (const [line, tasks] of this.lines) {
      const kept: Task[] = [];
      for (const task of tasks) (test(task) ? removed : kept).push(task);
      if (kept.length) this.lines.set(line, kept);
      else this.lines.delete(line);
    }
    return removed;
  }

  private lineOf({ line }: Task): Task[] {
    const tasks = this.lines.get(line) ?? [];
    this.lines.set(line, tasks);
    return tasks;
  }
}
