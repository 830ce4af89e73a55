import type { Problem } from '../../engine/errors.js';
import { shownName, type SiteLayout } from '../../sources/files/layout.js';
import { SILENT, type Log } from '../../common/log.js';
import { showStatus } from './status-line.js';

/** Prints each error or warning about a site once. On a terminal it also shows a progress line. */
export class ConsoleReport {
  problems = 0;
  private readonly printed = new Set<string>();

  constructor(
    private readonly layout: SiteLayout,
    private readonly stream: NodeJS.WriteStream,
  ) {}

  progress(step: string, done: number, total: number): void {
    this.status(`[${done + 1}/${total}] ${step}`);
  }

  problem(problem: Problem): void {
    if (this.note('error', problem)) this.problems += 1;
  }

  warning(problem: Problem): void {
    this.note('warning', problem);
  }

  /** Prints a message unless it has been printed before, and returns whether it was new. */
  note(kind: string, { file, line, cause }: Problem): boolean {
    const place = [file && shownName(this.layout, file), line].filter(Boolean).join(':');
    const text = [place, kind, shownName(this.layout, cause)].filter(Boolean).join(': ');
    if (this.printed.has(text)) return false;
    this.printed.add(text);
    this.print(text);
    return true;
  }

  /** Returns a logger that adds its warnings and errors to this report. */
  asLog(): Log {
    type Fields = Pick<Problem, 'file' | 'line'>;
    return {
      ...SILENT,
      warn: ({ file, line }: Fields, cause) => {
        this.warning({ file, line, cause });
      },
      error: ({ file, line }: Fields, cause) => {
        this.problem({ file, line, cause });
      },
    };
  }

  print(text: string): void {
    this.status('');
    this.stream.write(`${text}\n`);
  }

  status(text: string): void {
    showStatus(text);
  }
}

export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function print({ file, line }: Partial<Problem>, message: string): void {
  showStatus('');
  console.error(`trifold: ${file && line ? `${file}:${line}: ` : ''}${message}`);
}

/** The logger of `render`: it prints warnings, errors and xsl:message output to standard error. */
export const CONSOLE_LOG: Log = {
  ...SILENT,
  info(fields, message) {
    if (message.startsWith('xsl:message')) print(fields, message);
  },
  warn: print,
  error: print,
};
