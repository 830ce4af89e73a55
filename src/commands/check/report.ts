import { VERDICTS, type Judgement, type Verdict } from './gold.js';
import type { SiteLayout } from '../../sources/files/layout.js';
import { ENGINE_TITLES, type EngineName } from '../../stylesheets/load/stylesheet.js';
import { ConsoleReport, formatCount } from '../report/console-report.js';

export class CheckReport extends ConsoleReport {
  private readonly verdicts: Verdict[] = [];

  /** `listsPasses` is false without gold files: nothing is compared then, so only failed pages are listed. */
  constructor(
    layout: SiteLayout,
    private readonly listsPasses: boolean,
  ) {
    super(layout, process.stdout);
  }

  /** Lists each stylesheet's engine. If all run on SaxonJS, the list is printed only to a terminal, not to a script. */
  engines(engines: ReadonlyMap<string, Set<EngineName>>): void {
    const anyIsXslt1 = [...engines.values()].some((names) => names.has('own'));
    if (!anyIsXslt1 && !process.stdout.isTTY) return;
    for (const [file, names] of engines)
      this.note('engine', { file, cause: Array.from(names, (name) => ENGINE_TITLES[name]).join(' and ') });
  }

  result(page: string, { verdict, detail }: Judgement): void {
    this.verdicts.push(verdict);
    if (verdict !== 'PASS' || this.listsPasses)
      this.print(`${verdict} ${page}${detail ? `\n${detail.replace(/^/gm, '     ')}` : ''}`);
  }

  /** Prints the totals, and returns whether the check passed. */
  finish(): boolean {
    const counts = VERDICTS.flatMap((verdict) => {
      const { length } = this.verdicts.filter((found) => found === verdict);
      return length ? [`${length} ${verdict === 'PASS' && !this.listsPasses ? 'rendered' : verdict}`] : [];
    });
    this.print([...counts, formatCount(this.problems, 'problem')].join(', '));
    return !this.problems && this.verdicts.every((verdict) => verdict === 'PASS');
  }
}
