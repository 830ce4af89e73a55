import { encodeText, utf8SlicesOf } from '../../platform.js';
import { ByteWriter, escapingBy } from '../../xml/byte-writer.js';
import {
  attributeOf,
  END,
  endOfElement,
  isStart,
  type Events,
  type Start,
  type XmlEvent,
} from '../../xml/events.js';
import { XHTML_NAMESPACE } from '../../xml/names.js';
import { NamespaceScope } from '../../xml/namespace-scope.js';
import { GREATER, LESS, SLASH } from '../../xml/reader/bytes.js';
import {
  AS_TEXT,
  bytesWrittenBy,
  escapeAttribute,
  escapeText,
  writeAttribute,
  writeDeclarations,
} from '../../xml/write.js';
import { inCharset, type Charset } from '../charset.js';
import { withRawJoined } from '../unescaped.js';
import { safeUrl } from '../url.js';
import { contained, languageOf, writeCode, type Language } from './code.js';
import { namesCharset, writeUnescaped, type Sink } from './unescaped.js';
import { BOOLEAN_ATTRIBUTE, htmlNameOf, type HtmlName } from './vocabulary.js';
import type { Spelling } from '../../xml/spelling.js';

export interface HtmlOptions {
  charset: Charset;
  /** Keep javascript: links. An image never keeps one. */
  scriptUrls?: boolean;
  /** From xsl:output. */
  doctype?: string;
  /** Add no DOCTYPE that the stylesheet did not ask for, so that the page is laid out as a browser did it. */
  keepsQuirks?: boolean;
  /** Add no head or DOCTYPE, and drop nothing: the result is for a file, not a page. */
  asDeclared?: boolean;
  /** The result has its own meta for the charset, and the bytes will not be read by it. */
  keepsMeta?: boolean;
  /** As in a `Result`. */
  keepsControls?: boolean;
}

/** How the parser reads the markup at some place. */
type Mode = 'html' | 'foreign' | 'text';

const AS_BARE_TEXT = escapingBy((text) => text.replace(/[&<>]/g, escapeText));
const AS_BARE_ATTRIBUTE = escapingBy((text) => text.replace(/[&<>"]/g, escapeAttribute));

export function writeHtml(events: Events, options: HtmlOptions): Uint8Array {
  const { charset, asDeclared, keepsQuirks } = options;
  const utf8 = bytesWrittenBy((target) => {
    const writer = new HtmlWriter(options, target);
    writer.writeAll(withRawJoined(events));
    const places = options.keepsMeta ? {} : writer.places;
    const meta = `<meta http-equiv="Content-Type" content="text/html; charset=${charset}">`;
    if (places.head !== undefined) target.splice(places.head, 0, meta);
    else if (places.html !== undefined && !asDeclared) target.splice(places.html, 0, `<head>${meta}</head>`);
    // A browser made a whole page of a fragment, and a static host names no charset.
    else if (keepsQuirks) target.splice(0, leadingSpaceIn(target.written()), meta);

    let doctype = options.doctype ?? writer.doctype;
    // One xsl:output may serve a stylesheet's HTML and its WML.
    const isFragment = places.html === undefined && !keepsQuirks;
    if (!asDeclared && (doctype?.includes('DTD WML') || isFragment)) doctype = undefined;
    if (!asDeclared && !keepsQuirks && places.html !== undefined) doctype ??= '<!DOCTYPE html>';
    target.splice(0, leadingSpaceIn(target.written()), doctype ? `${doctype}\n` : '');
    if (asDeclared) target.writeText('\n');
  });
  return inCharset(utf8, charset);
}

/** In bytes. */
function leadingSpaceIn(utf8: Uint8Array): number {
  if (utf8[0] === LESS) return 0;
  return encodeText(/^\s*/.exec(utf8SlicesOf(utf8)())?.[0] ?? '').length;
}

class HtmlWriter implements Sink {
  /** The offsets after the first of each of these start tags. */
  readonly places: { html?: number; head?: number } = {};
  /** One that the stylesheet wrote as text. */
  doctype?: string;
  readonly charset: Charset;
  private readonly closings: Spelling[] = [];
  private readonly modes: Mode[] = [];
  private mode: Mode = 'html';

  /** With a language, this is the content of an element that the parser reads as code. */
  constructor(
    private readonly options: HtmlOptions,
    private readonly target: ByteWriter,
    private readonly language?: Language,
    private readonly scope = new NamespaceScope(),
  ) {
    this.charset = options.charset;
  }

  writeAll(events: Events): void {
    const asText = this.options.keepsControls ? AS_BARE_TEXT : AS_TEXT;
    for (let at = 0; at < events.length; at += 1) {
      const event = events[at] ?? '';
      if (typeof event === 'string')
        this.target.writeText(event, this.language && this.takesPlainText() ? undefined : asText);
      else if (event.kind === 'end') this.close();
      else if (event.kind === 'start') at = this.open(event, events, at);
      else this.writeOther(event);
    }
  }

  write(html: string): void {
    this.target.writeText(html);
  }

  opened(element: string): void {
    if (element === 'html' || element === 'head') this.places[element] ??= this.target.length;
  }

  declareDoctype(doctype: string): void {
    this.doctype ??= doctype;
  }

  allowsScriptUrls(element: string): boolean {
    return this.options.scriptUrls === true && element !== 'img';
  }

  /** Gives the position of the last event that it has dealt with. */
  private open(event: Start, events: Events, at: number): number {
    const name = htmlNameOf(event.name);
    if (!name.isOrdinary) return this.openSpecial(event, name, events, at);
    this.writeStartTag(this.scope.open(event), name);
    this.target.writeByte(GREATER);
    this.closings.push(name.closing);
    this.modes.push(this.mode);
    return at;
  }

  private openSpecial(event: Start, name: HtmlName, events: Events, at: number): number {
    const { content } = name;
    const isHtml = this.mode !== 'foreign';
    if (name.lower === 'meta' && !this.language && !this.options.keepsMeta && isCharsetMeta(event))
      return endOfElement(events, at);
    this.writeStartTag(this.scope.open(event), name);

    // XSLT writes an element in a namespace as XML. A browser would take its "/>" for a start tag.
    const staysXml = this.options.asDeclared === true && isInOtherNamespace(event) && events[at + 1] === END;
    if (staysXml) this.target.writeByte(SLASH);
    this.target.writeByte(GREATER);
    if (staysXml || (isHtml && (content === 'void' || content === 'code'))) {
      const end = endOfElement(events, at);
      if (content === 'code' && !staysXml) {
        this.write(this.code(event, name, events.slice(at + 1, end)));
        this.target.writeSpelling(name.closing);
      }
      this.scope.close();
      return end;
    }

    this.opened(name.lower);
    const next = events[at + 1];
    if (name.dropsFirstBreak && isHtml && typeof next === 'string' && next.startsWith('\n')) this.write('\n');
    this.closings.push(name.closing);
    this.modes.push(this.mode);
    if (content && this.mode !== 'text') this.mode = modeIn(name, this.mode);
    return at;
  }

  private close(): void {
    this.target.writeSpelling(this.closings.pop() as Spelling);
    this.mode = this.modes.pop() ?? 'html';
    this.scope.close();
  }

  private writeStartTag({ namespaces, attributes }: Start, element: HtmlName): void {
    this.target.writeSpelling(element.opening);
    if (namespaces.length) writeDeclarations(this.target, namespaces);
    if (attributes.length) this.writeAttributes(attributes, element);
  }

  private writeAttributes(attributes: Start['attributes'], element: HtmlName): void {
    for (const { name, value } of attributes) {
      const { qualified } = name;
      const text = htmlNameOf(name).isUrl ? safeUrl(value, this.allowsScriptUrls(element.lower)) : value;
      if (
        this.options.asDeclared &&
        BOOLEAN_ATTRIBUTE.test(qualified) &&
        qualified.toLowerCase() === value.toLowerCase()
      )
        this.write(` ${qualified}`);
      else if (text !== undefined)
        writeAttribute(this.target, name, text, this.options.keepsControls ? AS_BARE_ATTRIBUTE : undefined);
    }
  }

  private code(event: Start, { lower }: HtmlName, content: Events): string {
    const language = languageOf(lower, attributeOf(event, 'type'));
    const inner = new ByteWriter(0);
    new HtmlWriter(this.options, inner, language, this.scope).writeAll(content);
    const code = utf8SlicesOf(inner.written())();
    return writeCode(this.options.asDeclared ? code : contained(code, language), language, this.charset);
  }

  /** The text inside a template's elements is escaped, because it will be read as HTML. */
  private takesPlainText(): boolean {
    return this.language !== 'markup' || !this.closings.length;
  }

  private writeOther(event: Exclude<XmlEvent, string | Start | { kind: 'end' }>): void {
    if (event.kind === 'raw') {
      if (this.language) this.write(event.text);
      else writeUnescaped(event.text, this);
    } else if (event.kind === 'instruction') {
      if (this.options.asDeclared) this.write(`<?${event.target}${event.text && ' '}${event.text}>`);
    } else if (this.mode !== 'text' || !event.text.includes('</')) {
      // HTML would end the comment at that ">".
      this.write(`<!--${/^-?>/.test(event.text) ? ' ' : ''}${event.text}-->`);
    }
  }
}

function modeIn({ content, lower }: HtmlName, outer: Mode): Mode {
  if (outer === 'foreign') return content === 'html' || lower === 'title' ? 'html' : outer;
  return content === 'foreign' || content === 'text' ? content : outer;
}

function isInOtherNamespace({ name: { prefix, uri } }: Start): boolean {
  return prefix !== '' || (uri !== '' && uri !== XHTML_NAMESPACE);
}

export function isCharsetMeta(event: XmlEvent): boolean {
  if (!isStart(event) || htmlNameOf(event.name).lower !== 'meta') return false;
  return namesCharset(event.attributes.map(({ name, value }) => [name.qualified, value]));
}
