import type { Profile } from '../config/model.js';
import { getCharset, type Abilities, convertsHtml, suitsLanguage } from '../config/profiles.js';
import { replaceOutside, type Charset } from '../engine/output/charset.js';
import { writeHtml } from '../engine/output/html/writer.js';
import { htmlDoctypeOf, identifiersOf, isText, rootOf, type Result } from '../engine/output/result.js';
import { isPlainDocument } from '../engine/output/unescaped.js';
import { declarationOf, xmlBytes } from '../engine/output/xml.js';
import { buildDecks } from '../devices/phone/convert/decks.js';
import { buildHtmlTree } from '../devices/phone/convert/html-tree.js';
import { readDeck, type DeckElement } from '../devices/phone/deck.js';
import { compiledSize } from '../devices/phone/deck-size.js';
import { deckTooLarge } from '../devices/phone/packing.js';
import { shorten } from '../devices/phone/shorten.js';
import { splitDeck } from '../devices/phone/split/split.js';
import { chooseCharset, writeWml } from '../devices/phone/wml.js';
import { textIn } from '../engine/xml/events.js';
import { XHTML_NAMESPACE } from '../engine/xml/names.js';
import { HTML_TYPE, MOBILE_XHTML_TYPE, WML_TYPE, XHTML_TYPE, type Content } from './page.js';
import { writeUnchangedXhtml, writeXhtml } from './xhtml.js';
import { FORMATS, type FormatName } from '../config/formats.js';
import { Wording } from '../common/wording.js';
import { convertToMarkdown } from './formats/markdown.js';

/** The settings that decide how a transform's result is serialized for a client. */
export interface Delivery {
  profile: Profile;
  abilities: Abilities;
  /** Set if xml-stylesheet chose the stylesheet, so the page must look as it did when a browser ran the XSLT. */
  asBrowser?: boolean;
  /** Set if a "$" in a deck starts a WML variable, and so must not be escaped. */
  keepsDollars?: boolean;
  /** Returns the URL of one part of a page that is split into several decks. */
  partUrl?: (part: number) => string;
  /** Set if the client asked for a format, such as Markdown or JSON, instead of a page. */
  format?: FormatName;
  /** Set if the stylesheet itself produces `format`, so its text is sent unchanged. */
  makesFormat?: boolean;
  /** The language that the client chose, or else that of the built-in view or of the HTML file. */
  language?: string;
  /** Set if a deck may use UTF-8 when the profile's charset cannot encode its language. */
  mayUseUtf8?: boolean;
}

const NON_LATIN_SAMPLE = /[^\P{L}\p{Script=Latin}\p{Script=Common}]{1,12}/u;
const NO_STYLE = {
  kind: 'instruction',
  target: 'xml-stylesheet',
  text: 'type="text/css" href="data:text/css,"',
} as const;

/** Parses a result as a WML deck. Returns undefined if its root is not <wml>. */
export function parseDeck(result: Result, delivery: Delivery): DeckElement | undefined {
  return getRootName(result) === 'wml'
    ? readDeck(result.events, chooseDeckCharset(delivery), delivery.keepsDollars)
    : undefined;
}

export function chooseDeckCharset({ profile, language, mayUseUtf8 }: Delivery): Charset {
  const charset = getCharset(profile);
  return mayUseUtf8 && language && !suitsLanguage(charset, language) ? 'UTF-8' : charset;
}

export function serializeDeck(deck: DeckElement, preferred: Charset): Content {
  const charset = chooseCharset(deck, preferred);
  return { mediaType: WML_TYPE, charset, body: writeWml(deck, charset), deckBytes: compiledSize(deck) };
}

/** Serializes a result, converted for the client if needed. Only HTML, XHTML and WML use the profile's charset. */
export function serializeResult(result: Result, delivery: Delivery): Content {
  const { profile, partUrl, format } = delivery;
  if (format === 'markdown' && isPage(result, delivery))
    return convertToMarkdown(buildHtmlTree(result.events));
  if (format && delivery.makesFormat) return serializeText(result, FORMATS[format].mediaType);
  const charset = chooseDeckCharset(delivery);
  const deck = parseDeck(result, delivery);
  if (deck) return { ...serializeDeck(deck, charset), unwritable: sampleUnwritableLetters(result, charset) };
  if (!isPage(result, delivery) && !(isBareText(result) && convertsHtml(profile)))
    return serializeOther(delivery.asBrowser ? imitateBrowser(result) : result);

  const xhtml = serializeXhtml(result, delivery);
  if (xhtml) return xhtml;
  if (profile.OutputFileType !== 'WML' || profile.Convert !== 'ON') return serializeHtml(result, delivery);
  const splitOptions = { profile, charset, partUrl, wording: Wording.of(delivery.language) };
  const decks = buildDecks(buildHtmlTree(result.events), splitOptions);
  const parts = partUrl ? decks : decks.map((whole) => shortenToFit(whole, profile, charset));
  return { ...joinParts(parts, charset), unwritable: sampleUnwritableLetters(result, charset) };
}

/** Like `serializeResult`, but splits a deck larger than MaxDeckBytes. Throws `deck-too-large` if it cannot. */
export function serializeToFit(result: Result, delivery: Delivery): Content {
  const { profile, partUrl, language } = delivery;
  const content = serializeResult(result, delivery);
  const deck = (content.deckBytes ?? 0) > profile.MaxDeckBytes && parseDeck(result, delivery);
  if (!deck) return content;
  const charset = chooseDeckCharset(delivery);
  const parts = partUrl
    ? splitDeck(deck, { profile, charset, partUrl, wording: Wording.of(language) })
    : [shortenToFit(deck, profile, charset)];
  return { ...content, ...joinParts(parts, charset) };
}

/** A page without a URL, such as the response to a form, cannot link to later parts, so its deck is shortened. */
function shortenToFit(deck: DeckElement, { MaxDeckBytes }: Profile, charset: Charset): DeckElement {
  const shortened = shorten(deck, MaxDeckBytes, charset);
  if (!shortened) throw deckTooLarge(MaxDeckBytes);
  return shortened;
}

function joinParts(decks: DeckElement[], charset: Charset): Content {
  const [first, ...laterParts] = decks.map((deck) => serializeDeck(deck, charset));
  return { ...(first as Content), laterParts };
}

/** Whether a result is text without a root element, which would be malformed as XML. */
function isBareText(result: Result): boolean {
  return (
    !isText(result) && !result.output['media-type'] && !rootOf(result) && /\S/.test(textIn(result.events))
  );
}

function isPage(result: Result, { asBrowser = false }: Delivery): boolean {
  const root = getRootName(result);
  const { method } = result.output;
  if (root === 'html') return true;
  if (method) return /^x?html$/.test(method) && (root !== 'svg' || asBrowser);
  // A browser showed a parse error for a result that is not one XML document, so such a result is sent as HTML.
  return asBrowser && !isPlainDocument(result.events);
}

/** Returns undefined unless the client reads only XHTML, or the profile or the stylesheet asks for XHTML. */
function serializeXhtml(
  result: Result,
  { profile, abilities: { xhtmlTypes, refusesHtml } }: Delivery,
): Content | undefined {
  const { 'doctype-public': publicId = '', 'media-type': declared = '' } = result.output;
  const isMobile = /XHTML (Mobile|Basic)/i.test(publicId) || declared.startsWith(MOBILE_XHTML_TYPE);
  const isAskedFor = profile.OutputFileType === 'XHTML';
  const mediaType = xhtmlTypes.find((type) => declared.startsWith(type)) ?? xhtmlTypes[0];
  if (!mediaType || !(isMobile || isAskedFor || refusesHtml)) return undefined;
  const forPhone = isAskedFor || isMobile || profile.Profile !== 'PC';
  const converts = !isMobile && (isAskedFor ? profile.Convert === 'ON' : forPhone);
  const charset = getCharset(profile);
  const body = writeXhtml(result, charset, forPhone, converts ? profile : undefined);
  return { mediaType, charset, body };
}

function serializeHtml(result: Result, { profile, asBrowser, abilities }: Delivery): Content {
  const { events, output, scriptUrls, keepsControls } = result;
  const charset = getCharset(profile);
  const wasXmlToBrowsers = rootOf(result)?.uri === XHTML_NAMESPACE && output.method !== 'html';
  const xhtml =
    asBrowser && wasXmlToBrowsers && (abilities.readsXhtml || abilities.xhtmlTypes.includes(XHTML_TYPE))
      ? writeUnchangedXhtml(result, charset)
      : undefined;
  if (xhtml) return { mediaType: XHTML_TYPE, charset, body: xhtml };
  // Browsers rendered XHTML results as XML, which has no quirks mode.
  const keepsQuirks = asBrowser && !wasXmlToBrowsers;
  const doctype = htmlDoctypeOf(output);
  const body = writeHtml(events, { charset, scriptUrls, keepsControls, keepsQuirks, doctype });
  return { mediaType: HTML_TYPE, charset, body };
}

/** Imitates a browser's XSLT, which ignored media-type and showed an XML result as plain text, not as a source tree. */
function imitateBrowser(result: Result): Result {
  const output = { ...result.output, 'media-type': undefined };
  if (isText(result) || getRootName(result) === 'svg') return { ...result, output };
  return { ...result, output, events: [NO_STYLE, ...result.events] };
}

function serializeOther(result: Result): Content {
  const { events, output } = result;
  const declared = /^\s*([\w.+-]+\/[\w.+-]+)/.exec(output['media-type'] ?? '')?.[1]?.toLowerCase();
  // One xsl:output may serve several branches of a stylesheet, and this result is neither HTML nor WML.
  const trusted = declared === WML_TYPE || (declared === HTML_TYPE && !isText(result)) ? undefined : declared;
  if (isText(result))
    return serializeText(result, trusted ?? (output.method === 'json' ? 'application/json' : 'text/plain'));
  const charset = 'UTF-8';
  const identifiers = output['doctype-system'] && identifiersOf(output);
  const body = xmlBytes(events, output, charset, {
    declaration: declarationOf(output, charset),
    doctype: identifiers && `\n<!DOCTYPE ${rootOf(result)?.qualified ?? ''}\n ${identifiers}>\n`,
  });
  const mediaType = trusted ?? (getRootName(result) === 'svg' ? 'image/svg+xml' : 'application/xml');
  return { mediaType, charset, body };
}

function serializeText({ events }: Result, mediaType: string): Content {
  return { mediaType, charset: 'UTF-8', body: Buffer.from(textIn(events)) };
}

/** Samples the non-Latin letters that the charset lacks. Latin ones are ignored: they are readable without accents. */
function sampleUnwritableLetters({ events }: Result, charset: Charset): string | undefined {
  const letters = NON_LATIN_SAMPLE.exec(textIn(events))?.[0];
  return letters && replaceOutside(charset, letters, () => '') !== letters ? letters : undefined;
}

function getRootName(result: Result): string | undefined {
  return isText(result) ? undefined : rootOf(result)?.local.toLowerCase();
}
