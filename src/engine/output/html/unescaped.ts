import { attributesIn, opens, tokenAt, withAttributes, type Token } from '../../xml/markup.js';
import { escapeXml, unescapeXml } from '../../xml/text.js';
import type { Charset } from '../charset.js';
import { isScriptUrl, URL_ATTRIBUTE, withAsciiOnly } from '../url.js';
import { languageOf, writeCode } from './code.js';
import { VOID } from './vocabulary.js';

/** The page that unescaped text is written into. */
export interface Sink {
  charset: Charset;
  allowsScriptUrls(element: string): boolean;
  write(html: string): void;
  /** Just after a start tag is written. */
  opened(element: string): void;
  declareDoctype(doctype: string): void;
}

export function namesCharset(attributes: [name: string, value: string][]): boolean {
  return attributes.some(([name, value]) => /^(charset=|http-equiv=content-type$)/i.test(`${name}=${value}`));
}

/** Markup that a stylesheet wrote as text gets the same care as its elements, and is otherwise left as it is. */
export function writeUnescaped(markup: string, sink: Sink): void {
  for (let at = 0, token; (token = tokenAt(markup, at));) {
    at += token.source.length;
    const name = token.name.toLowerCase();
    if (/^<!DOCTYPE\s+html/i.test(token.source)) sink.declareDoctype(token.source);
    sink.write(rewritten(token, name, sink));
    if (opens(token)) sink.opened(name);
    if (token.kind === 'empty' && !VOID.test(name)) sink.write(`</${token.name}>`);
    if (token.kind === 'start' && (name === 'script' || name === 'style')) {
      const length = markup.slice(at).search(new RegExp(`</${name}|$`, 'i'));
      const type = attributesIn(token.source).find(([key]) => key.toLowerCase() === 'type')?.[1];
      sink.write(writeCode(markup.slice(at, (at += length)), languageOf(name, type), sink.charset));
    }
  }
}

function rewritten({ kind, source }: Token, name: string, sink: Sink): string {
  if (kind === 'cdata' && source.endsWith(']]>'))
    return escapeXml(source.slice('<![CDATA['.length, -']]>'.length));
  if (kind === 'declaration') return /^<(!DOCTYPE|\?xml)\s/i.test(source) ? '' : source;
  if (kind === 'end') return VOID.test(name) ? '' : source;
  if (kind !== 'start' && kind !== 'empty') return source;
  if (name === 'meta' && namesCharset(attributesIn(source))) return '';
  const tag = withAttributes(source, (key, value) => {
    if (!URL_ATTRIBUTE.test(key)) return value;
    return !sink.allowsScriptUrls(name) && isScriptUrl(unescapeXml(value)) ? undefined : withAsciiOnly(value);
  });
  return kind === 'empty' ? tag.replace(/\/>$/, '>') : tag;
}
