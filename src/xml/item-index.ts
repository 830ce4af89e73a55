import { fold } from './fold.js';
import { asBuffer, shareNumbers } from './shared-memory.js';
import { ColumnWriter, sizeOfColumn, type TextColumn } from './text-column.js';
import { collapseSpace, unescapeXml } from './text.js';
import { ATTRIBUTE, endOf, endOfElement, localName, opens, tokenAt, type Token } from './tokens.js';

export interface ItemRule {
  item?: string;
  key?: string;
}

/** Where things are in a parsed document's bytes. Ranges are pairs of offsets, from and to. */
export interface ItemIndex {
  items: Uint32Array;
  /** All that is not an item: the prolog, the root's tags and its other children. */
  frame: Uint32Array;
  keys: TextColumn;
  words: TextColumn;
}

/** Addresses are not what people search for: every item would match "jpg". */
const ADDRESS = /^(xmlns(:.*)?|(.*:)?(url|uri|href|src))$/i;

/** libxml2 escapes every ">" in an attribute value, so the first one ends a tag. */
const MARKUP = /<!--[^]*?-->|<\?[^]*?\?>|<[^>]*>/g;

export function indexItems(xml: Uint8Array, rule: ItemRule): ItemIndex {
  const bytes = asBuffer(xml);
  const items: number[] = [];
  const keys = new ColumnWriter(xml.length >> 4);
  const words = new ColumnWriter(xml.length);
  const frame = [0];

  // Read as Latin-1, an offset in the string is an offset in the bytes.
  for (const { name, fillerFrom, from, to } of childrenOf(bytes.toString('latin1'))) {
    if (!isNamed(Buffer.from(name, 'latin1').toString(), rule.item)) continue;
    // The space and comments before an item travel with it, so the frame does not grow with the catalog.
    items.push(fillerFrom, to);
    if (frame.at(-1) === fillerFrom) frame.pop();
    else frame.push(fillerFrom);
    frame.push(to);
    const item = bytes.toString('utf8', from, to);
    keys.add(normalizeKey(unescapeXml(keyOf(item, rule.key))));
    words.add(fold(unescapeXml(item.replace(MARKUP, searchableIn))));
  }
  frame.push(xml.length);
  return {
    items: shareNumbers(items),
    frame: shareNumbers(frame),
    keys: keys.column(),
    words: words.column(),
  };
}

export function normalizeKey(key: string): string {
  return collapseSpace(key).replace(/^ | $/g, '');
}

export function sizeOfIndex({ items, frame, keys, words }: ItemIndex): number {
  return items.byteLength + frame.byteLength + sizeOfColumn(keys) + sizeOfColumn(words);
}

/** The child elements of the first element in some markup. */
function* childrenOf(
  markup: string,
): Generator<{ name: string; fillerFrom: number; from: number; to: number }> {
  let inside = false;
  let fillerFrom = 0;
  for (let at = 0, token; (token = tokenAt(markup, at)) && token.kind !== 'end';) {
    const isChild = inside && opens(token);
    at = isChild ? endOfElement(markup, token) : endOf(token);
    if (isChild) yield { name: token.name, fillerFrom, from: token.offset, to: at };
    if (!isFiller(token)) fillerFrom = at;
    inside ||= token.kind === 'start';
  }
}

function keyOf(item: string, key: string | undefined): string {
  if (key?.startsWith('@')) {
    return (
      attributesOf(tokenAt(item, 0)?.source ?? '').find(([name]) => isNamed(name, key.slice(1)))?.[1] ?? ''
    );
  }
  for (const { name, from, to } of childrenOf(item)) {
    if (isNamed(name, key)) return item.slice(from, to).replace(MARKUP, '');
  }
  return '';
}

/** A start tag parts words and adds its attributes' values. */
function searchableIn(markup: string): string {
  if ('/!?'.includes(markup.charAt(1))) return '';
  if (!markup.includes('=')) return ' ';
  return ` ${attributesOf(markup)
    .map(([name, value]) => (ADDRESS.test(name) ? '' : `${value} `))
    .join('')}`;
}

function attributesOf(tag: string): [name: string, value: string][] {
  return Array.from(tag.matchAll(ATTRIBUTE), ([, name = '', value = '']) => [name, value]);
}

function isNamed(name: string, wanted: string | undefined): boolean {
  return wanted === undefined || name === wanted || localName(name) === wanted;
}

function isFiller({ kind, source }: Token): boolean {
  return kind === 'comment' || (kind === 'text' && !/[^ \t\r\n]/.test(source));
}
