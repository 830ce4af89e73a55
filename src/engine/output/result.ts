import { isStart, type Events } from '../xml/events.js';
import { opens, tokensOf } from '../xml/markup.js';
import { localName, type Name } from '../xml/names.js';

/** The attributes of xsl:output. The names in cdata-section-elements are each Q{uri}local. */
export type OutputSettings = Record<string, string | undefined>;

/** What a stylesheet made, and what it said about it. */
export interface Result {
  events: Events;
  output: OutputSettings;
  /** The stylesheet itself writes javascript: URLs. */
  scriptUrls?: boolean;
  /** In HTML, line breaks and controls are written as they are, and not as references. */
  keepsControls?: boolean;
}

export function isText({ output: { method } }: Pick<Result, 'output'>): boolean {
  return method === 'text' || method === 'json';
}

/** XSLT 1.0, section 16: with no method, the root must be html in no namespace, with no text before it. */
export function isHtml(result: Result): boolean {
  if (result.output.method) return result.output.method === 'html';
  const root = rootOf(result);
  if (root?.qualified.toLowerCase() !== 'html' || root.uri) return false;
  return !result.events
    .slice(0, Math.max(0, result.events.findIndex(isStart)))
    .some((event) => typeof event === 'string' && event.trim());
}

/** The name of the first element, even if the stylesheet wrote its tag as text. */
export function rootOf({ events }: Result): Pick<Name, 'uri' | 'local' | 'qualified'> | undefined {
  for (const event of events) {
    if (isStart(event)) return event.name;
    if (typeof event === 'string' || event.kind !== 'raw') continue;
    for (const token of tokensOf(event.text))
      if (opens(token)) return { uri: '', local: localName(token.name), qualified: token.name };
  }
  return undefined;
}

export function identifiersOf({
  'doctype-public': publicId,
  'doctype-system': systemId,
}: OutputSettings): string | undefined {
  const ids = [publicId, systemId].flatMap((id) => (id ? [id.includes('"') ? `'${id}'` : `"${id}"`] : []));
  return ids.length ? `${publicId ? 'PUBLIC' : 'SYSTEM'} ${ids.join(' ')}` : undefined;
}

export function htmlDoctypeOf(output: OutputSettings): string | undefined {
  const identifiers = identifiersOf(output);
  if (identifiers) return `<!DOCTYPE html ${identifiers}>`;
  return /^5/.test(output['html-version'] ?? output.version ?? '') ? '<!DOCTYPE html>' : undefined;
}
