// A field's running text, whether it is plain, HTML in a string, or elements.
import { characterEntities } from 'character-entities';
import { hasOwnText, holdsParagraphs, tidy, MARKUP } from '../../catalog/fields.js';
import { element, type Events, type XmlEvent } from '../../engine/xml/events.js';
import { escapeXml, withoutControls } from '../../engine/xml/text.js';
import { ATTRIBUTE, ELEMENT, TEXT, type Tree } from '../../engine/xml/tree.js';
import { safeHtml, type Surroundings } from './safe-html.js';

export interface Prose {
  text: string;
  isHtml: boolean;
}

/** A lone tag in a catalog's text is more likely to be text. */
const PARAGRAPHS = /<\/(p|div|li|h[1-6]|table)>|<br\s*\/?>|^\s*<(p>|!--|!doctype)/i;
const TAG = /<[/!]?[a-z][^<>]*>/gi;
const UNSEEN = /<(script|style|title)\b[^]*?(<\/\1>|$)|<!--[^]*?(-->|$)/gi;
const INLINE_TAG = /<\/?(a|b|i|em|strong|span|u|sub|sup|code|font)\b[^<>]*>/gi;
const REFERENCE = /&(?:#(\d{1,7})|#x([\da-f]{1,5})|(\w{2,30}));/gi;
const WEB_ADDRESS = /(https?:\/\/[^\s<>"]*[^\s<>".,;:!?)])/;
const EXCERPT_SOURCE = 4000;

/** Whether an element holds text with its paragraphs, and not fields. */
export function isProse(tree: Tree, node: number): boolean {
  return hasOwnText(tree, node) || holdsParagraphs(tree, node);
}

/** `isExpected` says that the format has HTML here. */
export function proseOf(tree: Tree, node: number, isExpected = false): Prose {
  if (tree.childrenOf(node).some((child) => MARKUP.test(tree.nameOf(child).local)))
    return { text: markupOf(tree, node), isHtml: true };
  const written = tree.textOf(node);
  // Exports often escape their text once too often.
  const text = written.includes('<') ? written : decoded(written);
  const isHtml = isExpected ? written.search(TAG) >= 0 : PARAGRAPHS.test(text);
  return { text, isHtml };
}

export function paragraphsOf({ text, isHtml }: Prose, surroundings: Surroundings): XmlEvent[] {
  if (isHtml)
    return safeHtml(PARAGRAPHS.test(text) ? text : `<p>${text.replace(/\n\s*\n/g, '<p>')}`, surroundings);
  return text
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim())
    .flatMap((paragraph) => element('p', {}, linesOf(paragraph)));
}

/** Its start, as one line of plain text. */
export function excerptOf({ text, isHtml }: Prose, length: number): string {
  const seen = isHtml ? text.replace(UNSEEN, ' ') : text;
  const start = seen.slice(0, EXCERPT_SOURCE);
  const bare = start
    .replace(INLINE_TAG, '')
    .replace(TAG, ' ')
    .replace(/<[a-z!/][^>]*$/i, (rest) => (start.length < seen.length ? '' : rest));
  return shortened(tidy(isHtml ? decoded(bare) : bare), length);
}

/** Cut after a word, if one ends near the limit. */
export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length).replace(/[\s,;:.]+\S{0,15}$|[\ud800-\udbff]$/, '')}…`;
}

/** A line that was only wrapped to fit the file runs on. */
function linesOf(paragraph: string): Events {
  const lines = paragraph.trim().split('\n').map(tidy);
  return lines.flatMap((line, n) => {
    const isWrapped = line.length > 50 && !/[.!?:]$/.test(line);
    const parts = line
      .split(WEB_ADDRESS)
      .flatMap((part, at) => (at % 2 ? element('a', { href: part, rel: 'nofollow' }, part) : part));
    return n === lines.length - 1 ? parts : [...parts, ...(isWrapped ? [' '] : element('br'))];
  });
}

function decoded(text: string): string {
  return text.replace(REFERENCE, (whole, decimal?: string, hex?: string, name?: string) => {
    if (name) return Object.hasOwn(characterEntities, name) ? (characterEntities[name] ?? whole) : whole;
    const code = decimal ? Number(decimal) : parseInt(hex ?? '', 16);
    if (code === 10) return '\n';
    return code > 0x10ffff || (code >= 0xd800 && code < 0xe000)
      ? whole
      : withoutControls(String.fromCodePoint(code));
  });
}

/** An element's content as HTML, for `safeHtml` to judge like any other. */
function markupOf(tree: Tree, parent: number): string {
  const open: number[] = [];
  let markup = '';
  for (let node = parent + 1; node < tree.endOf(parent); node += 1) {
    if (tree.kindOf(node) === TEXT) markup += escapeXml(tree.valueOf(node));
    if (tree.kindOf(node) === ELEMENT) {
      const attributes = tree
        .childrenOf(node, ATTRIBUTE)
        .map((one) => ` ${tree.nameOf(one).local}="${escapeXml(tree.valueOf(one))}"`);
      markup += `<${tree.nameOf(node).local}${attributes.join('')}>`;
      open.push(node);
    }
    while (open.length && tree.endOf(open.at(-1) ?? 0) === node + 1) {
      const { local } = tree.nameOf(open.pop() ?? 0);
      // HTML reads </br> as one more.
      if (local !== 'br') markup += `</${local}>`;
    }
  }
  return markup;
}
