import type { OutputSettings } from '../../output/result.js';
import type { DomNode } from './values.js';

/** A result other than the principal one. */
export interface Secondary {
  href: string;
  /** XML, or else finished text if there are no settings. */
  text: string;
  output?: OutputSettings;
  append?: boolean;
}

const SETTINGS = [
  'method',
  'encoding',
  'omit-xml-declaration',
  'standalone',
  'doctype-public',
  'doctype-system',
  'indent',
];

/** Collects what Xalan's redirect elements and exsl:document write. */
export class SecondaryResults {
  readonly all: Secondary[] = [];
  /** All that is written between open and close makes one document. */
  private readonly open = new Map<string, Secondary>();

  constructor(private readonly output: OutputSettings) {}

  write(action: string, element: DomNode, text: string): void {
    const attribute = (name: string): string => element.getAttribute(name) ?? '';
    const href = attribute('select') || attribute('file') || attribute('href');
    if (!href) throw new Error(`The element ${action} names no file`);
    if (action === 'close') {
      this.open.delete(href);
      return;
    }
    const own = SETTINGS.flatMap((name) => (attribute(name) ? [[name, attribute(name)] as const] : []));
    const output = action === 'document' ? Object.fromEntries(own) : this.output;
    let result = this.open.get(href);
    if (!result)
      this.all.push((result = { href, text: '', output, append: /^(true|yes)$/.test(attribute('append')) }));
    if (action === 'open') this.open.set(href, result);
    result.text += text;
  }
}
