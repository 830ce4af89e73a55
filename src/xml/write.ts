import { END, isStart, type Events, type Start } from './events.js';
import { NamespaceScope } from './namespace-scope.js';

export interface XmlOptions {
  /** Written just before the root. */
  doctype?: string;
  /** The elements whose text is written as CDATA, each as Q{uri}local. */
  cdataElements?: string[];
  /** Replaces the characters that the bytes will not be able to hold, by what it is given for each. */
  replaceUnencodable?: (text: string, by: (character: string) => string) => string;
}

const ESCAPES: Record<string, string | undefined> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
// Beside markup: the line breaks that a parser would change, and controls.
const IN_TEXT = /[&<>\r\x7f-\x9f\u2028]/g;
const IN_ATTRIBUTE = /[&<>"\t\n\r\x7f-\x9f\u2028]/g;
/** Testing is faster than replacing nothing. */
const MAY_NEED_ESCAPES = /[&<>"\t\n\r\x7f-\x9f\u2028]/;

export function referenceTo(character: string): string {
  return `&#${character.codePointAt(0) ?? 0};`;
}

const escaped = (character: string): string => ESCAPES[character] ?? referenceTo(character);

export function escapeText(text: string): string {
  return MAY_NEED_ESCAPES.test(text) ? text.replace(IN_TEXT, escaped) : text;
}

export function escapeAttribute(value: string): string {
  return MAY_NEED_ESCAPES.test(value) ? value.replace(IN_ATTRIBUTE, escaped) : value;
}

/** In a fixed order, so that both engines give the same bytes: by prefix, and the default one last. */
export function writeDeclarations(namespaces: Start['namespaces']): string {
  if (!namespaces.length) return '';
  return namespaces
    .toSorted((a, b) => (!a.prefix || (b.prefix && a.prefix > b.prefix) ? 1 : -1))
    .map(({ prefix, uri }) => ` xmlns${prefix && ':'}${prefix}="${escapeAttribute(uri)}"`)
    .join('');
}

/** Events as XML, with no declaration. */
export function writeXml(
  events: Events,
  { doctype = '', cdataElements, replaceUnencodable }: XmlOptions = {},
): string {
  const scope = new NamespaceScope();
  const open: Start[] = [];
  const root = doctype ? events.findIndex(isStart) : -1;
  const takesCdata = (tag?: Start): boolean =>
    Boolean(tag && cdataElements?.includes(`Q{${tag.name.uri}}${tag.name.local}`));
  let xml = '';
  for (let at = 0; at < events.length; at += 1) {
    const event = events[at] ?? '';
    if (typeof event === 'string') {
      xml +=
        cdataElements && takesCdata(open.at(-1)) ? asCdata(event, replaceUnencodable) : escapeText(event);
    } else if (event.kind === 'start') {
      const { name, namespaces, attributes } = scope.open(event);
      xml += `${at === root ? doctype : ''}<${name.qualified}${writeDeclarations(namespaces)}`;
      for (const attribute of attributes)
        xml += ` ${attribute.name.qualified}="${escapeAttribute(attribute.value)}"`;
      if (events[at + 1] === END) {
        xml += '/>';
        at += 1;
        scope.close();
      } else {
        xml += '>';
        open.push(event);
      }
    } else if (event.kind === 'end') {
      xml += `</${open.pop()?.name.qualified ?? ''}>`;
      scope.close();
    } else if (event.kind === 'comment') xml += `<!--${event.text}-->`;
    else if (event.kind === 'instruction') xml += `<?${event.target}${event.text && ' '}${event.text}?>`;
    else xml += event.text;
  }
  return replaceUnencodable?.(xml, referenceTo) ?? xml;
}

function asCdata(text: string, replaceUnencodable: XmlOptions['replaceUnencodable']): string {
  const outside = (character: string): string => `]]>${referenceTo(character)}<![CDATA[`;
  const content = text.replaceAll(']]>', ']]]]><![CDATA[>').replaceAll('\r', outside);
  return `<![CDATA[${replaceUnencodable?.(content, outside) ?? content}]]>`;
}
