import type { Problem } from '../errors.js';
import { splitName } from '../xml/names.js';
import type { Settings } from './declarations.js';
import { STANDARD } from './dialect.js';
import { OtherDocuments } from './documents.js';
import type { Transformation } from './job.js';
import { builtInElement, EXSLT_FUNCTIONS, SAXON_6 } from './library/libraries.js';
import { Scripts } from './library/scripts.js';
import { SecondaryResults, type Pipe } from './library/secondary.js';

const MOST_WARNINGS = 20;

/** What one transform can reach outside its engine. Both engines use it. */
export class Environment {
  readonly documents: OtherDocuments;
  readonly secondary: SecondaryResults;
  readonly scripts: Scripts;
  readonly pipes: Pipe[] = [];
  readonly warnings: Problem[] = [];
  private startedAt?: Date;

  constructor(
    private readonly settings: Settings,
    readonly job: Transformation,
    private readonly dialect = STANDARD,
  ) {
    this.documents = new OtherDocuments(job);
    this.secondary = new SecondaryResults(settings.output);
    // A script may read anything, the clock included.
    this.scripts = new Scripts(settings.scripts, job.scripts, job.onSingleUse);
  }

  readonly now = (): Date => this.once((this.startedAt ??= new Date()));
  readonly random = (): number => this.once(Math.random());

  /** Tells the log of a failure that the stylesheet goes on after. Its page is not kept. */
  warn(problem: Problem): void {
    if (this.warnings.length < MOST_WARNINGS) this.warnings.push(this.once(problem));
  }

  /** `format` is the Q{uri}local of an xsl:decimal-format, or empty. */
  formatNumber(number: number, picture: string, format: string): string {
    const symbols = this.settings.decimalFormats[format];
    if (format && !symbols) throw new Error(`No xsl:decimal-format is named ${format.replace('Q{}', '')}`);
    return this.dialect.formatNumber(number, picture, symbols);
  }

  /** For an element that is no instruction of XSLT. One that writes a file is available only where it can. */
  hasElement(name: string): boolean {
    const [uri, local] = splitName(name);
    if (uri === EXSLT_FUNCTIONS) return local === 'function' || local === 'result';
    if (uri === SAXON_6 && !this.dialect.hasSaxon6) return false;
    return builtInElement(uri, local) ? this.job.writesFiles : this.scripts.has(name);
  }

  /** Marks the page as one that no later request may be given. */
  private once<T>(value: T): T {
    this.job.onSingleUse?.();
    return value;
  }
}
