import { escapeXml, unescapeXml } from '../xml/text.js';
import { ATTRIBUTE, depthChange, endOf, opens, tokenAt, tokensOf, type Token } from '../xml/tokens.js';
import { encode, referenceTo, replaceOutside, type Charset } from './charset.js';
import { isScriptUrl, URL_ATTRIBUTE, withAsciiOnly } from './url.js';

export interface HtmlOptions {
  charset: Charset;
  /** The markup is already HTML, so the text of its scripts is not escaped. */
  htmlSyntax?: boolean;
  /** Keep javascript: links. An image never keeps one. */
  scriptUrls?: boolean;
  /** From xsl:output. */
  doctype?: string;
  /** Add no head or DOCTYPE, and drop nothing: the result is for a file, not a page. */
  asDeclared?: boolean;
}

const VOID =
  /^(area|base|basefont|br|col|embed|frame|hr|img|input|isindex|link|meta|param|source|track|wbr)$/;
const BOOLEAN_ATTRIBUTE =
  / (checked|compact|declare|defer|disabled|ismap|multiple|nohref|noresize|noshade|nowrap|readonly|selected)="\1"/gi;
const CHARSET_META = /^<meta\s([^>]*\s)?(charset=|http-equiv=["']?content-type)/i;

/**
 * Rewrites serialized XML as HTML in a charset. It works on tokens, not on a tree, because
 * what a stylesheet writes with disable-output-escaping need not be well-formed.
 */
export function writeHtml(markup: string, options: HtmlOptions): Buffer {
  const { charset, asDeclared } = options;
  const parts: string[] = [];
  const places: { doctype?: string; html?: number; head?: number } = {};
  // Inside SVG and MathML, browsers read script and style as XML does.
  let foreignDepth = 0;

  for (let at = 0, token; (token = tokenAt(markup, at));) {
    at = endOf(token);
    const name = token.name.toLowerCase();
    if (name === 'svg' || name === 'math') foreignDepth += depthChange(token);
    if (token.kind === 'declaration' && /^<!DOCTYPE\s+html/i.test(token.source))
      places.doctype ??= token.source;

    const length = parts.push(writeToken(token, name, options));
    if (opens(token) && (name === 'html' || name === 'head')) places[name] ??= length;
    if (token.kind === 'empty' && !VOID.test(name) && !staysXml(name, options))
      parts.push(`</${token.name}>`);
    if (token.kind === 'start' && (name === 'script' || name === 'style') && foreignDepth <= 0) {
      const content = markup.slice(at, endOfCode(markup, token, options));
      parts.push(writeCode(options.htmlSyntax ? content : textOf(content), name, options));
      at += content.length;
    }
  }

  const meta = `<meta http-equiv="Content-Type" content="text/html; charset=${charset}">`;
  if (places.head !== undefined) parts.splice(places.head, 0, meta);
  else if (places.html !== undefined && !asDeclared) parts.splice(places.html, 0, `<head>${meta}</head>`);
  const declared = options.doctype ?? places.doctype;
  // One xsl:output may serve a stylesheet's HTML and its WML.
  const forPage = declared && !declared.includes('DTD WML') ? declared : '<!DOCTYPE html>';
  const doctype = asDeclared ? declared : places.html === undefined ? undefined : forPage;
  const html = (doctype ? `${doctype}\n` : '') + parts.join('').trimStart() + (asDeclared ? '\n' : '');
  return encode(charset, replaceOutside(charset, html, referenceTo));
}

function writeToken({ kind, source }: Token, name: string, options: HtmlOptions): string {
  switch (kind) {
    case 'text':
      return source;
    case 'cdata':
      return escapeXml(source.slice('<![CDATA['.length, -']]>'.length));
    case 'comment':
      // HTML would end the comment at that ">".
      return source.replace(/^<!--(?=-?>[^])/, '<!-- ');
    case 'declaration':
      return options.asDeclared && /^<\?(?!xml )/.test(source) ? source.replace(/\?>$/, '>') : '';
    case 'end':
      return VOID.test(name) ? '' : source;
    default: {
      if (kind === 'start' && !source.includes('=')) return source;
      if (name === 'meta' && CHARSET_META.test(source.replace(/content="[^"]*"/i, ''))) return '';
      const tag = withSafeUrls(source, options.scriptUrls === true && name !== 'img');
      const written = options.asDeclared ? tag.replace(BOOLEAN_ATTRIBUTE, ' $1') : tag;
      return kind === 'start' || staysXml(name, options) ? written : `${written.slice(0, -'/>'.length)}>`;
    }
  }
}

/** XSLT writes an element in a namespace as XML. A browser would take its "/>" for a start tag. */
function staysXml(name: string, { asDeclared = false }: HtmlOptions): boolean {
  return asDeclared && name.includes(':');
}

function withSafeUrls(tag: string, scriptUrls: boolean): string {
  return tag.replace(ATTRIBUTE, (attribute, name: string, value: string) => {
    if (!URL_ATTRIBUTE.test(name)) return attribute;
    return !scriptUrls && isScriptUrl(unescapeXml(value)) ? '' : withAsciiOnly(attribute);
  });
}

/** Where a script's or style sheet's end tag is. In XML, one inside CDATA or a comment is only text. */
function endOfCode(markup: string, start: Token, { htmlSyntax }: HtmlOptions): number {
  const endTag = `</${start.name}>`;
  const candidates = new RegExp(htmlSyntax ? endTag : `<!\\[CDATA\\[[^]*?]]>|<!--[^]*?-->|${endTag}`, 'g');
  candidates.lastIndex = endOf(start);
  for (const match of markup.matchAll(candidates)) if (match[0] === endTag) return match.index;
  return markup.length;
}

function textOf(content: string): string {
  const text = (token: Token): string => {
    if (token.kind === 'cdata') return token.source.slice('<![CDATA['.length, -']]>'.length);
    return token.kind === 'text' || opens(token) ? unescapeXml(token.source) : token.source;
  };
  return Array.from(tokensOf(content), text).join('');
}

/** References mean nothing in a script or a style sheet, so each language's own escapes are used. */
function writeCode(code: string, language: 'script' | 'style', { charset, asDeclared }: HtmlOptions): string {
  const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, '0');
  const escape = (character: string): string =>
    language === 'style'
      ? `\\${hex(character.codePointAt(0) ?? 0, 6)} `
      : character.replace(/[^]/g, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`);
  // Text must not be able to close the element, or to open a script that swallows its end tag.
  const contained = asDeclared ? code : code.replace(/<(?=\/(script|style)|script[\s/>])/gi, escape);
  return replaceOutside(charset, contained, escape);
}
