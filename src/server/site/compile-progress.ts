/** Replaces a terminal's status line. An empty text clears it. */
export type ShowStatus = (text: string) => void;

interface StartedCompilation {
  name: string;
  startedAt: number;
}

const TICK_MS = 1000;

/** Shows which stylesheet is being compiled, and for how long. SaxonJS's compiler does not report its progress. */
export class CompileProgress {
  /** Oldest first. */
  private readonly compilations = new Set<StartedCompilation>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly show?: ShowStatus) {}

  add(compilation: StartedCompilation): void {
    if (!this.show) return;
    this.compilations.add(compilation);
    this.timer ??= setInterval(this.update, TICK_MS).unref();
    this.update();
  }

  remove(compilation: StartedCompilation): void {
    if (!this.compilations.delete(compilation)) return;
    this.update();
    if (this.compilations.size) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private readonly update = (): void => {
    const [oldest, ...others] = this.compilations;
    const more = others.length ? ` and ${others.length} more` : '';
    // The time comes first, because a narrow terminal cuts off the end.
    this.show?.(oldest ? `[${countSeconds(oldest)} s] SaxonJS is compiling ${oldest.name}${more}` : '');
  };
}

export function countSeconds({ startedAt }: StartedCompilation): number {
  return Math.round((performance.now() - startedAt) / 1000);
}
