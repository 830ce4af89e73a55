import { asBuffer, uninitialized, utf8SlicesOf } from '../platform.js';
import { ByteWriter, escapingBy } from './byte-writer.js';
import { END, isStart, type Events, type Start } from './events.js';
import { markupOf, type Name } from './names.js';
import { NamespaceScope } from './namespace-scope.js';
import { GREATER, QUOTE, SLASH, SPACE } from './reader/bytes.js';

export interface XmlOptions {
  /** Written just before the root. */
  doctype?: string;
  /** Writes <br /> for <br/>, which old HTML parsers need. */
  spacesEmptyTags?: boolean;
  /** The elements whose text is written as CDATA, each as Q{uri}local. */
  cdataElements?: string[];
  /** In CDATA, replaces the characters that the bytes will not be able to hold, by what it is given for each. */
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

export const AS_TEXT = escapingBy(escapeText);
const AS_ATTRIBUTE = escapingBy(escapeAttribute);

/** Most pages fit, and it is not written to until they need it. */
const USUAL_BYTES = 256 * 1024;
let spare: ByteWriter | undefined;

/** The UTF-8 that some work writes. It uses the room of the last, since a new one costs as much as a small page. */
export function bytesWrittenBy(work: (target: ByteWriter) => void): Uint8Array {
  const target = spare ?? new ByteWriter(USUAL_BYTES);
  spare = undefined;
  target.length = 0;
  work(target);
  if (target.bytes.length === USUAL_BYTES) spare = target;
  const bytes = asBuffer(uninitialized(target.length));
  bytes.set(target.written());
  return bytes;
}

export function writeAttribute(target: ByteWriter, name: Name, value: string, escaping = AS_ATTRIBUTE): void {
  target.writeSpelling(markupOf(name).beforeValue);
  target.writeText(value, escaping);
  target.writeByte(QUOTE);
}

/** In a fixed order, so that both engines give the same bytes: by prefix, and the default one last. */
export function writeDeclarations(target: ByteWriter, namespaces: Start['namespaces']): void {
  for (const { prefix, uri } of namespaces.toSorted((a, b) =>
    !a.prefix || (b.prefix && a.prefix > b.prefix) ? 1 : -1,
  ))
    target.writeText(` xmlns${prefix && ':'}${prefix}="${escapeAttribute(uri)}"`);
}

/** Events as XML, with no declaration. */
export function writeXml(events: Events): string {
  return utf8SlicesOf(
    bytesWrittenBy((target) => {
      writeXmlTo(target, events);
    }),
  )();
}

export function writeXmlTo(
  target: ByteWriter,
  events: Events,
  { doctype = '', spacesEmptyTags, cdataElements, replaceUnencodable }: XmlOptions = {},
): void {
  const scope = new NamespaceScope();
  const open: Name[] = [];
  const root = doctype ? events.findIndex(isStart) : -1;
  const takesCdata = (name?: Name): boolean =>
    Boolean(name && cdataElements?.includes(`Q{${name.uri}}${name.local}`));
  for (let at = 0; at < events.length; at += 1) {
    const event = events[at] ?? '';
    if (typeof event === 'string') {
      if (cdataElements && takesCdata(open.at(-1))) target.writeText(asCdata(event, replaceUnencodable));
      else target.writeText(event, AS_TEXT);
    } else if (event.kind === 'end') {
      target.writeSpelling(markupOf(open.pop() as Name).closing);
      scope.close();
    } else if (event.kind === 'start') {
      const { name, namespaces, attributes } = scope.open(event);
      if (at === root) target.writeText(doctype);
      target.writeSpelling(markupOf(name).opening);
      if (namespaces.length) writeDeclarations(target, namespaces);
      for (const attribute of attributes) writeAttribute(target, attribute.name, attribute.value);
      if (events[at + 1] === END) {
        if (spacesEmptyTags) target.writeByte(SPACE);
        target.writeByte(SLASH);
        at += 1;
        scope.close();
      } else open.push(name);
      target.writeByte(GREATER);
    } else if (event.kind === 'comment') target.writeText(`<!--${event.text}-->`);
    else if (event.kind === 'instruction')
      target.writeText(`<?${event.target}${event.text && ' '}${event.text}?>`);
    else target.writeText(event.text);
  }
}

function asCdata(text: string, replaceUnencodable: XmlOptions['replaceUnencodable']): string {
  const outside = (character: string): string => `]]>${referenceTo(character)}<![CDATA[`;
  const content = text.replaceAll(']]>', ']]]]><![CDATA[>').replaceAll('\r', outside);
  return `<![CDATA[${replaceUnencodable?.(content, outside) ?? content}]]>`;
}
