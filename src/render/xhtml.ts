import type { Profile } from '../config/model.js';
import { TrifoldError } from '../engine/errors.js';
import type { Charset } from '../engine/output/charset.js';
import { htmlNameOf } from '../engine/output/html/vocabulary.js';
import { identifiersOf, rootOf, type Result } from '../engine/output/result.js';
import { asDocument, isPlainDocument } from '../engine/output/unescaped.js';
import { safeUrl } from '../engine/output/url.js';
import { declarationOf, xmlBytes } from '../engine/output/xml.js';
import { asXhtml } from '../devices/phone/convert/as-xml.js';
import { buildHtmlTree } from '../devices/phone/convert/html-tree.js';
import { asMobile } from '../devices/phone/convert/mobile.js';
import { isStart, type Events, type XmlEvent } from '../engine/xml/events.js';
import { XHTML_NAMESPACE } from '../engine/xml/names.js';

const MOBILE =
  'PUBLIC "-//WAPFORUM//DTD XHTML Mobile 1.0//EN" "http://www.wapforum.org/DTD/xhtml-mobile10.dtd"';

/** Serializes an XHTML result unchanged. Returns undefined if it is malformed, as a browser would show only an error. */
export function writeUnchangedXhtml(result: Result, charset: Charset): Uint8Array | undefined {
  const { output } = result;
  const document = readWellFormedXhtml(result);
  return document && write(document, result, charset, output['doctype-system'] && identifiersOf(output));
}

/** Serializes any HTML result as well-formed XHTML. With `converted`, it is reduced to what a WAP 2 phone supports. */
export function writeXhtml(
  result: Result,
  charset: Charset,
  forPhone: boolean,
  converted?: Profile,
): Uint8Array {
  const { events, output } = result;
  if (converted) {
    const mobile = asXhtml(asMobile(buildHtmlTree(events), converted));
    return write(mobile, { ...result, scriptUrls: false }, charset, MOBILE);
  }
  const declaresXhtml = /XHTML/.test(output['doctype-public'] ?? '') && output['doctype-system'];
  const declared = declaresXhtml ? identifiersOf(output) : undefined;
  const document = readWellFormedXhtml(result) ?? asXhtml(buildHtmlTree(events));
  return write(document, result, charset, declared ?? (forPhone ? MOBILE : undefined));
}

function write(
  events: Events,
  { output, scriptUrls = false }: Result,
  charset: Charset,
  identifiers?: string,
): Uint8Array {
  const safe = events.map((event) => withSafeUrls(event, scriptUrls));
  return xmlBytes(safe, output, charset, {
    declaration: `${declarationOf(output, charset)}\n`,
    doctype: identifiers && `<!DOCTYPE ${events.find(isStart)?.name.qualified ?? ''} ${identifiers}>\n`,
  });
}

function readWellFormedXhtml(result: Result): Events | undefined {
  if (rootOf(result)?.uri !== XHTML_NAMESPACE) return undefined;
  const { events } = result;
  try {
    return isPlainDocument(events) ? events : asDocument(events, 'result', '<!ENTITY nbsp "&#160;">');
  } catch (error) {
    if (error instanceof TrifoldError) return undefined;
    throw error;
  }
}

function withSafeUrls(event: XmlEvent, scriptUrls: boolean): XmlEvent {
  if (!isStart(event)) return event;
  const attributes = event.attributes.flatMap(({ name, value }) => {
    const safe = htmlNameOf(name).isUrl ? safeUrl(value, scriptUrls && event.name.local !== 'img') : value;
    // An unsafe URL is dropped with its attribute, except that a form requires `action`, which is emptied instead.
    return safe === undefined && name.local !== 'action' ? [] : { name, value: safe ?? '' };
  });
  return { ...event, attributes };
}
