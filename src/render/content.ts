import type { Profile } from '../config/model.js';
import { charsetOf, type Abilities, convertsHtml, suitsLanguage } from '../config/profiles.js';
import { replaceOutside, type Charset } from '../engine/output/charset.js';
import { writeHtml } from '../engine/output/html/writer.js';
import { htmlDoctypeOf, identifiersOf, isText, rootOf, type Result } from '../engine/output/result.js';
import { isPlainDocument } from '../engine/output/unescaped.js';
import { declarationOf, xmlBytes } from '../engine/output/xml.js';
import { decksOf } from '../devices/phone/convert/decks.js';
import { htmlTreeOf } from '../devices/phone/convert/html-tree.js';
import { readDeck, type DeckElement } from '../devices/phone/deck.js';
import { compiledSize } from '../devices/phone/deck-size.js';
import { deckTooLarge } from '../devices/phone/packing.js';
import { shorten } from '../devices/phone/shorten.js';
import { splitDeck } from '../devices/phone/split/split.js';
import { charsetFor, writeWml } from '../devices/phone/wml.js';
import { textIn } from '../engine/xml/events.js';
import { XHTML_NAMESPACE } from '../engine/xml/names.js';
import { HTML_TYPE, MOBILE_XHTML_TYPE, WML_TYPE, XHTML_TYPE, type Content } from './page.js';
import { writeAsItIs, writeXhtml } from './xhtml.js';
import { FORMATS, type FormatName } from '../config/formats.js';
import { Wording } from '../common/wording.js';
import { markdownOf } from './formats/markdown.js';

/** What decides a page's bytes, beside the result. */
export interface Delivery {
  profile: Profile;
  abilities: Abilities;
  /** The document's own instruction chose the stylesheet, so the page is to be what a browser made of it. */
  asBrowser?: boolean;
  /** A deck's "$" signs start variables. */
  keepsDollars?: boolean;
  /** The address of a part of a page that takes several decks. */
  partUrl?: (part: number) => string;
  /** In the place of a page. */
  format?: FormatName;
  /** The stylesheet was written for that format, so its text is the result. */
  makesFormat?: boolean;
  /** The chosen one, or else the one that the view or an HTML file is in. */
  language?: string;
  /** A deck may leave the profile's charset for UTF-8, if its language needs that. */
  mayUseUtf8?: boolean;
}

const SAMPLE_LETTERS = 12;
const NO_STYLE = {
  kind: 'instruction',
  target: 'xml-stylesheet',
  text: 'type="text/css" href="data:text/css,"',
} as const;

/** The deck in a result, if that is what it is. */
export function deckOf(result: Result, delivery: Delivery): DeckElement | undefined {
  return localRootOf(result) === 'wml'
    ? readDeck(result.events, deckCharsetOf(delivery), delivery.keepsDollars)
    : undefined;
}

export function deckCharsetOf({
  profile,
  language,
  mayUseUtf8,
}: Pick<Delivery, 'profile' | 'language' | 'mayUseUtf8'>): Charset {
  const charset = charsetOf(profile);
  return mayUseUtf8 && language && !suitsLanguage(charset, language) ? 'UTF-8' : charset;
}

export function deckContent(deck: DeckElement, preferred: Charset): Content {
  const charset = charsetFor(deck, preferred);
  return { mediaType: WML_TYPE, charset, body: writeWml(deck, charset), deckBytes: compiledSize(deck) };
}

/** Labels a result as what it is, unless it is converted. Only HTML, XHTML and WML take the profile's charset. */
export function contentOf(result: Result, delivery: Delivery): Content {
  const { profile, partUrl, format } = delivery;
  if (format === 'markdown' && isPage(result, delivery)) return markdownOf(htmlTreeOf(result.events));
  if (format && delivery.makesFormat)
    return {
      mediaType: FORMATS[format].mediaType,
      charset: 'UTF-8',
      body: Buffer.from(textIn(result.events)),
    };
  const charset = deckCharsetOf(delivery);
  const deck = deckOf(result, delivery);
  if (deck) return { ...deckContent(deck, charset), unwritable: unwritableIn(result, charset) };
  if (!isPage(result, delivery) && !(isBareText(result) && convertsHtml(profile)))
    return otherContent(delivery.asBrowser ? asShown(result) : result);

  const xhtml = xhtmlContent(result, delivery);
  if (xhtml) return xhtml;
  if (profile.OutputFileType !== 'WML' || profile.Convert !== 'ON') return htmlContent(result, delivery);
  const parting = { profile, charset, partUrl, wording: Wording.of(delivery.language) };
  const decks = decksOf(htmlTreeOf(result.events), parting);
  const parts = partUrl ? decks : decks.map((whole) => shortenToFit(whole, profile, charset));
  return { ...joinParts(parts, charset), unwritable: unwritableIn(result, charset) };
}

/** As `contentOf`, but a deck over MaxDeckBytes comes in parts. Throws `deck-too-large` if it cannot be split. */
export function fitContent(result: Result, delivery: Delivery): Content {
  const { profile, partUrl, language } = delivery;
  const content = contentOf(result, delivery);
  const deck = (content.deckBytes ?? 0) > profile.MaxDeckBytes && deckOf(result, delivery);
  if (!deck) return content;
  const charset = deckCharsetOf(delivery);
  const parts = partUrl
    ? splitDeck(deck, { profile, charset, partUrl, wording: Wording.of(language) })
    : [shortenToFit(deck, profile, charset)];
  return { ...content, ...joinParts(parts, charset) };
}

/** For a page with no address, such as the answer to a form, whose later parts no link could lead to. */
function shortenToFit(deck: DeckElement, { MaxDeckBytes }: Profile, charset: Charset): DeckElement {
  const shortened = shorten(deck, MaxDeckBytes, charset);
  if (!shortened) throw deckTooLarge(MaxDeckBytes);
  return shortened;
}

function joinParts(decks: DeckElement[], charset: Charset): Content {
  const [first, ...laterParts] = decks.map((deck) => deckContent(deck, charset));
  return { ...(first as Content), laterParts };
}

/** Words with no element round them, which as XML would be malformed. */
function isBareText(result: Result): boolean {
  return (
    !isText(result) && !result.output['media-type'] && !rootOf(result) && /\S/.test(textIn(result.events))
  );
}

function isPage(result: Result, { asBrowser = false }: Delivery): boolean {
  const root = localRootOf(result);
  const { method } = result.output;
  if (root === 'html') return true;
  if (method) return /^x?html$/.test(method) && (root !== 'svg' || asBrowser);
  // A browser showed a parse error for that.
  return asBrowser && !isPlainDocument(result.events);
}

/** Nothing, unless the client can read no other HTML, or the profile or the stylesheet asks for XHTML. */
function xhtmlContent(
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
  const charset = charsetOf(profile);
  return {
    mediaType,
    charset,
    body: writeXhtml(result, charset, { forPhone, converted: converts ? profile : undefined }),
  };
}

function htmlContent(result: Result, { profile, asBrowser, abilities }: Delivery): Content {
  const { events, output, scriptUrls, keepsControls } = result;
  const charset = charsetOf(profile);
  const wasXmlToBrowsers = rootOf(result)?.uri === XHTML_NAMESPACE && output.method !== 'html';
  const xhtml =
    asBrowser && wasXmlToBrowsers && (abilities.readsXhtml || abilities.xhtmlTypes.includes(XHTML_TYPE))
      ? writeAsItIs(result, charset)
      : undefined;
  if (xhtml) return { mediaType: XHTML_TYPE, charset, body: xhtml };
  // XML has no quirks mode.
  const keepsQuirks = asBrowser && !wasXmlToBrowsers;
  return {
    mediaType: HTML_TYPE,
    charset,
    body: writeHtml(events, {
      charset,
      scriptUrls,
      keepsControls,
      keepsQuirks,
      doctype: htmlDoctypeOf(output),
    }),
  };
}

/** A browser took no notice of media-type, and showed XML as running text, never as its tree of source. */
function asShown(result: Result): Result {
  const output = { ...result.output, 'media-type': undefined };
  if (isText(result) || localRootOf(result) === 'svg') return { ...result, output };
  return { ...result, output, events: [NO_STYLE, ...result.events] };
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

/** A Latin letter that loses its accent can still be read. Those of other scripts cannot. */
function unwritableIn({ events }: Result, charset: Charset): string | undefined {
  const letters = new RegExp(`[^\\P{L}\\p{Script=Latin}\\p{Script=Common}]{1,${SAMPLE_LETTERS}}`, 'u').exec(
    textIn(events),
  )?.[0];
  return letters && replaceOutside(charset, letters, () => '') !== letters ? letters : undefined;
}

function localRootOf(result: Result): string | undefined {
  return isText(result) ? undefined : rootOf(result)?.local.toLowerCase();
}
