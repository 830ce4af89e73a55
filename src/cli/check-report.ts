import type { Reporter } from '../check/check.js';
import { VERDICTS, type Judgement, type Verdict } from '../check/gold.js';
import type { Problem } from '../check/pages.js';
import { ENGINE_TITLES, type EngineName } from '../xslt/engine.js';

/** Prints each finding once, under a line of progress if there is a terminal. */
export class ConsoleReport implements Reporter {
  private readonly printed = new Set<string>();
  private readonly verdicts: Verdict[] = [];
  private problems = 0;

  /** Without gold files a page that renders has nothing to pass, so only the others are listed. */
  constructor(private readonly listsPasses: boolean) {}

  progress(step: string, done: number, total: number): void {
    this.status(`[${done + 1}/${total}] ${step}`);
  }

  problem(problem: Problem): void {
    if (this.finding('error', problem)) this.problems += 1;
  }

  warning(problem: Problem): void {
    this.finding('warning', problem);
  }

  /** A site that is all XSLT 2.0 or 3.0 holds no surprise, so a script that reads the output is not told. */
  engines(engines: ReadonlyMap<string, Set<EngineName>>, anyIsXslt1: boolean): void {
    if (!anyIsXslt1 && !process.stdout.isTTY) return;
    for (const [file, names] of engines)
      this.print(`${file}: engine: ${Array.from(names, (name) => ENGINE_TITLES[name]).join(' and ')}`);
  }

  result(page: string, { verdict, detail }: Judgement): void {
    this.verdicts.push(verdict);
    if (verdict !== 'PASS' || this.listsPasses)
      this.print(`${verdict} ${page}${detail ? `\n${detail.replace(/^/gm, '     ')}` : ''}`);
  }

  /** Prints the totals, and tells whether all is well. */
  finish(): boolean {
    const counts = VERDICTS.flatMap((verdict) => {
      const { length } = this.verdicts.filter((found) => found === verdict);
      return length ? [`${length} ${verdict === 'PASS' && !this.listsPasses ? 'rendered' : verdict}`] : [];
    });
    this.print([...counts, `${this.problems} ${this.problems === 1 ? 'problem' : 'problems'}`].join(', '));
    return !this.problems && this.verdicts.every((verdict) => verdict === 'PASS');
  }

  private finding(kind: string, { file, line, cause }: Problem): boolean {
    const text = [[file, line].filter(Boolean).join(':'), kind, cause].filter(Boolean).join(': ');
    if (this.printed.has(text)) return false;
    this.printed.add(text);
    this.print(text);
    return true;
  }

  private print(text: string): void {
    this.status('');
    console.log(text);
  }

  private status(text: string): void {
    const { stderr } = process;
    if (stderr.isTTY) stderr.write(`\r\x1b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
  }
}
