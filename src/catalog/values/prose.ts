// Reads a field's text for display, whether it is plain text, escaped HTML or child elements.
import { characterEntities } from 'character-entities';
import { escapeXml, withoutControls } from '../../engine/xml/text.js';
import { ATTRIBUTE, ELEMENT, TEXT, type Tree } from '../../engine/xml/tree.js';
import { MARKUP, tidy } from '../fields.js';

export interface Prose {
  text: string;
  isHtml: boolean;
}

export const PARAGRAPHS = /<\/(p|div|li|h[1-6]|table)>|<br\s*\/?>|^\s*<(p>|!--|!doctype)/i;
const INLINE = 'a|b|i|em|strong|span|u|s|sub|sup|code|font|small|big|mark';
/** Detects HTML mostly by end tags, because a lone start tag such as <b> is more likely to be literal text. */
const HTML_TAGS = new RegExp(
  String.raw`</(${INLINE}|ul|ol|td|center|pre|blockquote)>|<(p|li|hr)\s*/?>|<img\b[^<>]{0,500}?\bsrc\s*=\s*["']?[^\s<>"']{0,500}[./]`,
  'i',
);
const TAG = /<[/!]?[a-z][^<>]*>/gi;
const UNSEEN = /<(script|style|title)\b[^]*?(<\/\1>|$)|<!--[^]*?(-->|$)/gi;
const INLINE_TAG = new RegExp(String.raw`</?(${INLINE})\b[^<>]*>`, 'gi');
const REFERENCE = /&(?:#(\d{1,7})|#x([\da-f]{1,5})|(\w{2,30}));/gi;
const EXCERPT_SOURCE = 4000;

export function hasMarkup(tree: Tree, node: number): boolean {
  return (
    tree.endOf(node) > node + 2 &&
    tree.childrenOf(node).some((child) => MARKUP.test(tree.nameOf(child).local))
  );
}

/** Detects whether a text is HTML. `isExpected` means that the format allows HTML here, so any tag is enough. */
export function parseProse(written: string, isExpected = false): Prose {
  if (!/[<&]/.test(written)) return { text: written, isHtml: false };
  const isHtml = (text: string): boolean =>
    isExpected ? text.search(TAG) >= 0 : PARAGRAPHS.test(text) || HTML_TAGS.test(text);
  if (isHtml(written)) return { text: written, isHtml: true };
  // Exports often escape their text once too often.
  const text = decodeHtml(written);
  return { text, isHtml: PARAGRAPHS.test(text) || HTML_TAGS.test(text) };
}

/** Converts prose to one line of plain text. */
export function toPlainLine({ text, isHtml }: Prose): string {
  return tidy(
    isHtml ? decodeHtml(text.replace(UNSEEN, ' ').replace(INLINE_TAG, '').replace(TAG, ' ')) : text,
  );
}

/** The start of some prose, as one line of plain text. */
export function makeExcerpt({ text, isHtml }: Prose, length: number): string {
  const seen = isHtml ? text.replace(UNSEEN, ' ') : text;
  const start =
    seen.length > EXCERPT_SOURCE ? seen.slice(0, EXCERPT_SOURCE).replace(/<[a-z!/][^<>]*$/i, '') : seen;
  return shortened(toPlainLine({ text: start, isHtml }), length);
}

/** Truncates with an ellipsis, at a word boundary if there is one near the limit. */
export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length).replace(/[\s,;:.]+\S{0,15}$|[\ud800-\udbff]$/, '')}…`;
}

function decodeHtml(text: string): string {
  return text.replace(REFERENCE, (whole, decimal?: string, hex?: string, name?: string) => {
    if (name) return Object.hasOwn(characterEntities, name) ? (characterEntities[name] ?? whole) : whole;
    const code = decimal ? Number(decimal) : parseInt(hex ?? '', 16);
    if (code === 10) return '\n';
    return code > 0x10ffff || (code >= 0xd800 && code < 0xe000)
      ? whole
      : withoutControls(String.fromCodePoint(code));
  });
}

/** Serializes an element's content as HTML, so that it goes through the same sanitizing as escaped HTML. */
export function toHtml(tree: Tree, parent: number): string {
  const open: number[] = [];
  // In running text, <title> names a work. HTML would not show it.
  const tagOf = (node: number): string => tree.nameOf(node).local.replace(/^title$/, 'cite');
  let markup = '';
  for (let node = parent + 1; node < tree.endOf(parent); node += 1) {
    if (tree.kindOf(node) === TEXT) markup += escapeXml(tree.valueOf(node));
    if (tree.kindOf(node) === ELEMENT) {
      const attributes = tree
        .childrenOf(node, ATTRIBUTE)
        .map((one) => ` ${tree.nameOf(one).local}="${escapeXml(tree.valueOf(one))}"`);
      markup += `<${tagOf(node)}${attributes.join('')}>`;
      open.push(node);
    }
    while (open.length && tree.endOf(open.at(-1) ?? 0) === node + 1) {
      const local = tagOf(open.pop() ?? 0);
      // HTML parsers read </br> as a second <br>.
      if (local !== 'br') markup += `</${local}>`;
    }
  }
  return markup;
}
