import { fold } from './fold.js';
import { asBuffer, shareNumbers } from './shared-memory.js';
import { sizeOfColumn, toColumn, type TextColumn } from './text-column.js';
import { collapseSpace, unescapeXml } from './text.js';
import { ATTRIBUTE, endOf, localName, opens, tokensOf, type Token } from './tokens.js';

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

export function indexItems(xml: Uint8Array, rule: ItemRule): ItemIndex {
  const items: number[] = [];
  const keys: string[] = [];
  const words: string[] = [];
  const frame = [0];
  let depth = 0;
  let item: Token[] | undefined;
  // The space and comments before an item travel with it, so the frame does not grow with the catalog.
  let fillerFrom = 0;

  // Read as Latin-1, an offset in the string is an offset in the bytes.
  for (const token of tokensOf(asBuffer(xml).toString('latin1'))) {
    if (depth === 1 && opens(token) && isNamed(token.name, rule.item)) item = [];
    item?.push(token);
    depth += depthChange(token);
    if (item && depth === 1) {
      items.push(fillerFrom, endOf(token));
      if (frame.at(-1) === fillerFrom) frame.pop();
      else frame.push(fillerFrom);
      frame.push(endOf(token));
      keys.push(normalizeKey(decode(keyOf(item, rule.key))));
      words.push(fold(decode(item.map(searchableText).join(''))));
      item = undefined;
    }
    if (!item && !isFiller(token)) fillerFrom = endOf(token);
  }
  frame.push(xml.length);
  return {
    items: shareNumbers(items),
    frame: shareNumbers(frame),
    keys: toColumn(keys),
    words: toColumn(words),
  };
}

export function normalizeKey(key: string): string {
  return collapseSpace(key).replace(/^ | $/g, '');
}

export function sizeOfIndex({ items, frame, keys, words }: ItemIndex): number {
  return items.byteLength + frame.byteLength + sizeOfColumn(keys) + sizeOfColumn(words);
}

function keyOf([start, ...content]: Token[], key: string | undefined): string {
  if (key?.startsWith('@')) {
    return attributesOf(start?.source ?? '').find(([name]) => isNamed(name, key.slice(1)))?.[1] ?? '';
  }
  let depth = 0;
  let text: string | undefined;
  for (const token of content) {
    if (depth === 0 && opens(token) && isNamed(token.name, key)) text = '';
    depth += depthChange(token);
    if (text === undefined) continue;
    if (depth === 0) return text;
    if (token.kind === 'text') text += token.source;
  }
  return '';
}

function searchableText(token: Token): string {
  if (token.kind === 'text') return token.source;
  if (!opens(token)) return '';
  const values = attributesOf(token.source).flatMap(([name, value]) =>
    ADDRESS.test(name) ? [] : [`${value} `],
  );
  return ` ${values.join('')}`;
}

function attributesOf(tag: string): [name: string, value: string][] {
  return tag.includes('=')
    ? Array.from(tag.matchAll(ATTRIBUTE), ([, name = '', value = '']) => [name, value])
    : [];
}

function isNamed(latin1Name: string, wanted: string | undefined): boolean {
  if (wanted === undefined) return true;
  const name = decode(latin1Name);
  return name === wanted || localName(name) === wanted;
}

function isFiller({ kind, source }: Token): boolean {
  return kind === 'comment' || (kind === 'text' && !/[^ \t\r\n]/.test(source));
}

function depthChange({ kind }: Token): number {
  return kind === 'start' ? 1 : kind === 'end' ? -1 : 0;
}

function decode(latin1: string): string {
  return unescapeXml(/[\x80-\xff]/.test(latin1) ? Buffer.from(latin1, 'latin1').toString() : latin1);
}
