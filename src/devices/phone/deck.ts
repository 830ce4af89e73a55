import { spendOnConversion } from '../../engine/xpath/budget.js';
import { toAscii } from '../../catalog/values/fold.js';
import { TrifoldError } from '../../engine/errors.js';
import { replaceOutside, type Charset } from '../../engine/output/charset.js';
import { asDocument, isPlainDocument } from '../../engine/output/unescaped.js';
import { deckUrl, safeUrl, URL_ATTRIBUTE } from '../../engine/output/url.js';
import {
  estimateLength,
  attributeOf as attributeOfTag,
  endOfElement,
  type Attribute,
  type Events,
  type Start,
} from '../../engine/xml/events.js';
import { collapseSpace } from '../../engine/xml/text.js';

/** WML source in which `$` starts a variable. Every plain string in a deck is literal text. */
export interface WmlSource {
  source: string;
}

export interface DeckElement {
  name: string;
  attributes: [name: string, value: string | WmlSource][];
  children: DeckNode[];
}

export type DeckNode = DeckElement | WmlSource | string;

/** The namespace in which a stylesheet writes real WML variables. Text from a catalog cannot inject one this way. */
const VARIABLES = 'urn:trifold:wml';
const HOLDS_NO_TEXT = /^(wml|head|template|card|do|onevent|go|prev|refresh|select|optgroup|table|tr)$/;
/** The element and attribute names whose values a phone submits. These must not be transliterated. */
const SUBMITTED = /^(postfield (name|value)|(setvar|option|select|input) value)$/;
/** The two entities that WML defines, which a stylesheet may write with disable-output-escaping. */
const ENTITIES = '<!ENTITY nbsp "&#160;"><!ENTITY shy "&#173;">';

export function isElement(node: DeckNode): node is DeckElement {
  return typeof node !== 'string' && 'name' in node;
}

/** Returns an attribute's text, or its WML source if it holds variables. */
export function attributeOf({ attributes }: DeckElement, name: string): string | undefined {
  const value = attributes.find(([given]) => given === name)?.[1];
  return typeof value === 'object' ? value.source : value;
}

/** Builds a deck from a stylesheet's output, with all displayed text transliterated to fit the charset. */
export function readDeck(result: Events, charset: Charset, keepsDollars = false): DeckElement {
  spendOnConversion(() => estimateLength(result));
  const events = isPlainDocument(result) ? result : parseAsDocument(result);
  const top: DeckElement = { name: 'wml', attributes: [], children: [] };
  const open = [top];
  for (let at = 0; at < events.length; at += 1) {
    const event = events[at] ?? '';
    const parent = open.at(-1) ?? top;
    if (typeof event === 'string')
      addText(parent, keepsDollars ? asSource(event, charset) : transliterate(event, charset));
    else if (event.kind === 'end') open.pop();
    else if (event.kind === 'start' && event.name.uri === VARIABLES && parent !== top) {
      parent.children.push(toVariable(event));
      at = endOfElement(events, at);
    } else if (event.kind === 'start') {
      const name = event.name.local;
      const attributes = new Map(
        event.attributes.flatMap((attribute) => toAttribute(name, attribute, charset, keepsDollars)),
      );
      const element = { name, attributes: [...attributes], children: [] };
      parent.children.push(element);
      open.push(element);
    }
  }
  const deck = top.children[0] as DeckElement;
  return keepsDollars ? withLiveText(deck) : deck;
}

/** Replaces characters outside the charset with ASCII spellings, because gateways garble character references. */
export function transliterate(text: string, charset: Charset): string {
  return replaceOutside(charset, text.normalize('NFC'), toAscii);
}

/** Escapes "$", which would start a variable in WML. */
export function escapeDollars(text: string): string {
  return text.replaceAll('$', '$$$$');
}

function parseAsDocument(events: Events): Events {
  try {
    return asDocument(events, 'deck', ENTITIES);
  } catch (error) {
    if (!(error instanceof TrifoldError)) throw error;
    throw new TrifoldError({
      code: 'transform-failed',
      cause: `The deck is not well-formed: ${error.fault.cause}`,
    });
  }
}

function addText({ name, children }: DeckElement, text: string): void {
  const before = typeof children.at(-1) === 'string' ? (children.pop() as string) : '';
  const joined = collapseSpace(before + text);
  if (joined.trim() || (joined && !HOLDS_NO_TEXT.test(name))) children.push(joined);
}

function toVariable(tag: Start): WmlSource {
  const name = attributeOfTag(tag, 'name') ?? '';
  if (tag.name.local !== 'variable' || !/^[a-z_]\w*(:(escape|noesc|unesc))?$/i.test(name))
    throw new TrifoldError({
      code: 'transform-failed',
      cause: `<${tag.name.local} name="${name}"> is not a WML variable; use letters, digits and "_"`,
    });
  return { source: `$(${name})` };
}

function toAttribute(
  element: string,
  { name, value }: Attribute,
  charset: Charset,
  keepsDollars: boolean,
): DeckElement['attributes'] {
  const { local, uri } = name;
  if (uri && uri !== VARIABLES)
    return name.qualified === 'xml:lang' ? [['xml:lang', transliterate(value, charset)]] : [];
  const live = uri === VARIABLES || (keepsDollars && value.includes('$'));
  if (URL_ATTRIBUTE.test(local))
    return [[local, live ? { source: safeUrl(value.trim(), false) ?? '' } : deckUrl(value)]];
  if (SUBMITTED.test(`${element} ${local}`)) return [[local, live ? { source: value } : value]];
  return [[local, live ? { source: asSource(value, charset) } : transliterate(value, charset)]];
}

/** Transliterates text in which "$" starts a variable. A full-width dollar sign must not turn into such a "$". */
function asSource(text: string, charset: Charset): string {
  return text
    .split('$')
    .map((part) => escapeDollars(transliterate(part, charset)))
    .join('$');
}

function withLiveText(element: DeckElement): DeckElement {
  const live = (node: DeckNode): DeckNode => {
    if (isElement(node)) return withLiveText(node);
    return typeof node === 'string' && node.includes('$') ? { source: node } : node;
  };
  return { ...element, children: element.children.map(live) };
}
