import type { OutputSettings } from '../../output/result.js';
import type { Events } from '../../xml/events.js';

/** A result other than the principal one. */
export interface Secondary {
  href: string;
  events: Events;
  output: OutputSettings;
  append?: boolean;
  /** The hrefs of the results that it was made in, the outermost first. For libxslt, each is relative to the last. */
  within?: string[];
}

/** Xalan's pipeDocument: a document that goes through stylesheets into a secondary result. */
export interface Pipe {
  source: string;
  stages: { stylesheet: string; parameters: Record<string, string> }[];
  href: string;
}

const SETTINGS = 'method encoding omit-xml-declaration standalone doctype-public doctype-system indent'.split(
  ' ',
);

/** Collects what Xalan's redirect elements and exsl:document write. */
export class SecondaryResults {
  readonly all: Secondary[] = [];
  readonly enclosing: string[] = [];
  /** All that is written between open and close makes one document. */
  private readonly open = new Map<string, Secondary>();

  constructor(private readonly output: OutputSettings) {}

  write(action: string, attributes: Record<string, string | undefined>, events: Events): void {
    const href = attributes.select || attributes.file || attributes.href;
    if (!href) throw new Error(`The element ${action} names no file`);
    if (action === 'close') {
      this.open.delete(href);
      return;
    }
    const own = SETTINGS.flatMap((name) => (attributes[name] ? [[name, attributes[name]] as const] : []));
    const output = action === 'document' ? Object.fromEntries(own) : this.output;
    let result = this.open.get(href);
    if (!result) {
      const append = /^(true|yes)$/.test(attributes.append ?? '');
      result = { href, events: [], output, within: [...this.enclosing], append };
      this.all.push(result);
    }
    if (action === 'open') this.open.set(href, result);
    result.events = result.events.concat(events);
  }
}
