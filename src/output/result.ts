import { localName, opens, tokensOf } from '../xml/tokens.js';
import type { Charset } from './charset.js';
import { compiledSize } from './deck-size.js';
import { readDeck, type DeckElement } from './deck.js';
import { writeHtml } from './html.js';
import { HTML_TYPE, WML_TYPE, type Content } from './page.js';
import { writeWml } from './wml.js';

/** The attributes of xsl:output. */
export type OutputSettings = Record<string, string | undefined>;

/** What a stylesheet made, and what it said about it. */
export interface Result {
  text: string;
  syntax: 'xml' | 'html' | 'text';
  output: OutputSettings;
  /** The stylesheet itself writes javascript: URLs. */
  scriptUrls?: boolean;
}

/** The deck in a result, if that is what it is. */
export function deckOf(result: Result, charset: Charset): DeckElement | undefined {
  return rootOf(result) === 'wml' ? readDeck(result.text, charset) : undefined;
}

export function deckContent(deck: DeckElement, charset: Charset): Content {
  return { mediaType: WML_TYPE, charset, body: writeWml(deck, charset), deckBytes: compiledSize(deck) };
}

/** Labels a result as what it is, whatever the profile asked for. Only HTML and WML take its charset. */
export function contentOf(result: Result, charset: Charset): Content {
  const deck = deckOf(result, charset);
  if (deck) return deckContent(deck, charset);

  const { text, syntax, output, scriptUrls } = result;
  const { method } = output;
  const root = rootOf(result);
  const typeByRoot = root === 'svg' ? 'image/svg+xml' : undefined;
  if (root === 'html' || (!typeByRoot && (syntax === 'html' || method === 'html' || method === 'xhtml'))) {
    return {
      mediaType: HTML_TYPE,
      charset,
      body: writeHtml(text, {
        charset,
        scriptUrls,
        doctype: doctypeOf(output, 'html'),
        htmlSyntax: syntax === 'html',
      }),
    };
  }
  const fallback =
    syntax === 'xml' ? 'application/xml' : method === 'json' ? 'application/json' : 'text/plain';
  const declared = /^\s*([\w.+-]+\/[\w.+-]+)/.exec(output['media-type'] ?? '')?.[1]?.toLowerCase();
  // One xsl:output may serve several branches of a stylesheet, and this result is neither HTML nor WML.
  const trusted =
    declared === WML_TYPE || (declared === HTML_TYPE && syntax === 'xml') ? undefined : declared;
  return { mediaType: trusted ?? typeByRoot ?? fallback, charset: 'UTF-8', body: Buffer.from(text) };
}

export function doctypeOf(
  { 'doctype-public': publicId, 'doctype-system': systemId }: OutputSettings,
  root: string,
): string | undefined {
  const ids = [publicId, systemId].flatMap((id) => (id ? [id.includes('"') ? `'${id}'` : `"${id}"`] : []));
  return ids.length ? `<!DOCTYPE ${root} ${publicId ? 'PUBLIC' : 'SYSTEM'} ${ids.join(' ')}>` : undefined;
}

function rootOf({ text, syntax }: Result): string {
  if (syntax === 'text') return '';
  for (const token of tokensOf(text)) {
    if (opens(token)) return localName(token.name).toLowerCase();
  }
  return '';
}
