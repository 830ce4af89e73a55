import type * as Parse5 from 'parse5';
import { parseHtml, type ParsedNode } from '../../devices/phone/convert/parse-html.js';
import { element, END, type XmlEvent } from '../../engine/xml/events.js';
import { localName } from '../../engine/xml/names.js';
import { withoutControls } from '../../engine/xml/text.js';
import type { Wording } from '../../common/wording.js';
import { pictureAddress } from '../images.js';

type HtmlElement = Parse5.DefaultTreeAdapterMap['element'];

/** Describes the page that a document's HTML is inserted into. */
export interface Surroundings {
  /** The base for relative URLs, if not the page itself. */
  base?: string;
  showsPictures: boolean;
  wording: Wording;
  /** The element that all headings are changed to. */
  heading: 'h2' | 'h3';
}

const setOf = (names: string): Set<string> => new Set(names.split(/\s+/));
/** Elements that are kept, with only the attributes that `sanitizeElement` names. Others are replaced by their content. */
const ALLOWED = setOf(`p br hr div b strong i em u s del ins sub sup small mark code kbd pre blockquote q cite
  ul ol li figure figcaption table caption thead tbody tfoot tr td`);
const RENAMED = new Map([
  ...[...setOf('section article aside header footer address center dl dt dd details summary')].map(
    (name) => [name, 'div'] as const,
  ),
  ['th', 'td'],
  ['tt', 'code'],
]);
/** Elements that are removed along with their content. */
const DROPPED = setOf('script style template title svg select textarea button noembed noframes');
const EMBEDDED = setOf('iframe frame embed object video audio');
const DEEPEST = 40;
/** A made-up URL that stands for the page's own folder. */
const HERE = 'https://relative.invalid/-here-/';

/** Sanitizes HTML by rebuilding it from an allowlist, so that no scripts, styles or frames get through. */
export function safeHtml(markup: string, surroundings: Surroundings): XmlEvent[] {
  const events: XmlEvent[] = [];
  const waiting: (ParsedNode | 'end')[] = parseHtml(markup, 'fragment').reverse();
  let depth = 0;
  for (let node; (node = waiting.pop());) {
    if (node === 'end') {
      depth -= 1;
      events.push(END);
    } else if ('value' in node) events.push(withoutControls(node.value));
    else if ('tagName' in node) {
      const name = localName(node.tagName);
      if (EMBEDDED.has(name)) events.push(...linkToEmbedded(node, surroundings));
      if (EMBEDDED.has(name) || DROPPED.has(name)) continue;
      const [start] = depth < DEEPEST ? sanitizeElement(node, name, surroundings) : [];
      if (start) {
        depth += 1;
        events.push(start);
        waiting.push('end');
      }
      for (const child of node.childNodes.toReversed()) waiting.push(child);
    }
  }
  return events;
}

/** Returns undefined unless the URL is relative or has one of the `schemes`. `base` may be relative too. */
export function sanitizeUrl(address: string, base?: string, schemes = /^https?:$/): string | undefined {
  const text = withoutControls(address).trim();
  const against = URL.canParse(base ?? '', HERE) ? new URL(base ?? '', HERE).href : HERE;
  const url = text && URL.canParse(text, against) ? new URL(text, against) : undefined;
  if (!url || !schemes.test(url.protocol)) return undefined;
  if (base === undefined) return text;
  if (url.href.startsWith(HERE)) return `./${url.href.slice(HERE.length)}`;
  return HERE.startsWith(`${url.origin}/`)
    ? url.href.slice(url.origin.length).replace(/^\/+/, '/')
    : url.href;
}

function attributeOf({ attrs }: HtmlElement, name: string): string {
  return attrs.find((attribute) => attribute.name === name)?.value ?? '';
}

/** The sanitized element without its content, or an empty list if it is not allowed. */
function sanitizeElement(
  node: HtmlElement,
  name: string,
  { base, showsPictures, heading }: Surroundings,
): XmlEvent[] {
  if (name === 'a') {
    const href = sanitizeUrl(attributeOf(node, 'href'), base, /^(https?|mailto):$/);
    return href && hasText(node) ? element('a', { href, rel: 'nofollow ugc' }) : [];
  }
  if (name === 'img') {
    const src = sanitizeUrl(pictureAddress(attributeOf(node, 'src')), base);
    const isTracker = /^[01]$/.test(attributeOf(node, 'width'));
    const alt = withoutControls(attributeOf(node, 'alt')).trim();
    return src && showsPictures && !isTracker ? element('img', { src, alt, loading: 'lazy' }) : [];
  }
  if (/^h[1-6]$/.test(name)) return hasText(node) ? element(heading) : [];
  const kept = RENAMED.get(name) ?? name;
  if (!ALLOWED.has(kept)) return [];
  const spans = kept === 'td' ? ['colspan', 'rowspan'] : [];
  const valid = spans.filter((span) => /^\d\d?$/.test(attributeOf(node, span)));
  return element(kept, Object.fromEntries(valid.map((span) => [span, attributeOf(node, span)])));
}

/** Links and headings without text are dropped, because they are useless to a screen reader. */
function hasText({ childNodes }: HtmlElement, depth = 0): boolean {
  return childNodes.some((child) =>
    'value' in child
      ? /\S/.test(child.value)
      : 'tagName' in child && !DROPPED.has(child.tagName) && depth < DEEPEST && hasText(child, depth + 1),
  );
}

function linkToEmbedded(node: HtmlElement, { base, wording }: Surroundings): XmlEvent[] {
  const href = sanitizeUrl(attributeOf(node, 'src'), base);
  return href ? element('a', { href, rel: 'nofollow ugc' }, wording.say('embedded')) : [];
}
