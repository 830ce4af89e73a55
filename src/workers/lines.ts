/** Waiting tasks, in one queue ("line") per stylesheet or file. Lines take turns, so a slow one blocks no other. */
export class Lines<Task extends { line: string }> {
  /** Ordered by how long each line has waited for its turn, longest first. Empty lines are removed. */
  private readonly lines = new Map<string, Task[]>();

  add(task: Task): void {
    this.lineOf(task).push(task);
  }

  /** Returns tasks that were taken but never ran to the front of their lines. */
  putBack(tasks: Task[]): void {
    for (const task of tasks.toReversed()) this.lineOf(task).unshift(task);
  }

  /** Returns the first task of the line that occupies the fewest workers. */
  next(workersOf: (line: string) => number): Task | undefined {
    let best: Task | undefined;
    for (const [line, [first]] of this.lines)
      if (!best || workersOf(line) < workersOf(best.line)) best = first;
    return best;
  }

  /** Removes the task that `next` returned, and moves its line to the back. */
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
