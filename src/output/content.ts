import { textIn } from '../xml/events.js';
import { XHTML_NAMESPACE } from '../xml/names.js';
import type { Charset } from './charset.js';
import { compiledSize } from './deck-size.js';
import { readDeck, type DeckElement } from './deck.js';
import { writeHtml } from './html/writer.js';
import { HTML_TYPE, WML_TYPE, XHTML_TYPE, type Content } from './page.js';
import { htmlDoctypeOf, identifiersOf, isText, rootOf, type Result } from './result.js';
import { charsetFor, writeWml } from './wml.js';
import { writeXhtml } from './xhtml.js';
import { declarationOf, xmlBytes } from './xml.js';

/** What decides a page's bytes, beside the result. */
export interface Delivery {
  charset: Charset;
  /** The document's own instruction chose the stylesheet, so the page is to be what a browser made of it. */
  asBrowser?: boolean;
  /** The client names XHTML in its Accept. */
  readsXhtml?: boolean;
}

/** The deck in a result, if that is what it is. */
export function deckOf(result: Result, charset: Charset): DeckElement | undefined {
  return localRootOf(result) === 'wml' ? readDeck(result.events, charset) : undefined;
}

export function deckContent(deck: DeckElement, preferred: Charset): Content {
  const charset = charsetFor(deck, preferred);
  return { mediaType: WML_TYPE, charset, body: writeWml(deck, charset), deckBytes: compiledSize(deck) };
}

/** Labels a result as what it is, whatever the profile asked for. Only HTML and WML take its charset. */
export function contentOf(result: Result, delivery: Delivery): Content {
  const deck = deckOf(result, delivery.charset);
  if (deck) return deckContent(deck, delivery.charset);
  const root = localRootOf(result);
  const isHtml = root === 'html' || (root !== 'svg' && /^x?html$/.test(result.output.method ?? ''));
  return isHtml ? htmlContent(result, delivery) : otherContent(result);
}

function htmlContent(result: Result, { charset, asBrowser, readsXhtml }: Delivery): Content {
  const { events, output, scriptUrls } = result;
  const wasXmlToBrowsers = rootOf(result)?.uri === XHTML_NAMESPACE && output.method !== 'html';
  const xhtml = asBrowser && readsXhtml && wasXmlToBrowsers ? writeXhtml(result, charset) : undefined;
  if (xhtml) return { mediaType: XHTML_TYPE, charset, body: xhtml };
  // XML has no quirks mode.
  const keepsQuirks = asBrowser && !wasXmlToBrowsers;
  const body = writeHtml(events, { charset, scriptUrls, keepsQuirks, doctype: htmlDoctypeOf(output) });
  return { mediaType: HTML_TYPE, charset, body };
}

function otherContent(result: Result): Content {
  const { events, output } = result;
  const declared = /^\s*([\w.+-]+\/[\w.+-]+)/.exec(output['media-type'] ?? '')?.[1]?.toLowerCase();
  // One xsl:output may serve several branches of a stylesheet, and this result is neither HTML nor WML.
  const trusted = declared === WML_TYPE || (declared === HTML_TYPE && !isText(result)) ? undefined : declared;
  const charset = 'UTF-8';
  if (isText(result)) {
    const mediaType = trusted ?? (output.method === 'json' ? 'application/json' : 'text/plain');
    return { mediaType, charset, body: Buffer.from(textIn(events)) };
  }
  const identifiers = output['doctype-system'] && identifiersOf(output);
  const body = xmlBytes(events, output, charset, {
    declaration: declarationOf(output, charset),
    doctype: identifiers && `\n<!DOCTYPE ${rootOf(result)?.qualified ?? ''}\n ${identifiers}>\n`,
  });
  return {
    mediaType: trusted ?? (localRootOf(result) === 'svg' ? 'image/svg+xml' : 'application/xml'),
    charset,
    body,
  };
}

function localRootOf(result: Result): string | undefined {
  return isText(result) ? undefined : rootOf(result)?.local.toLowerCase();
}
