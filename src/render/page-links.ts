// Rewrites the links in a serialized page, including those that conversion adds to later decks and reduced images.
import {
  changeAttributeUrls,
  isRefreshTag,
  withUrlsInStyle,
  type LinkChange,
} from '../engine/output/links.js';
import { attributesIn, opens, tokenAt, withAttributes } from '../engine/xml/markup.js';
import { localName } from '../engine/xml/names.js';
import { escapeXml, unescapeXml } from '../engine/xml/text.js';

export interface Link {
  url: string;
  /** How a browser uses the URL. 'xml' is a link whose type attribute promises XML, and 'base' is <base href>. */
  use: 'page' | 'frame' | 'xml' | 'resource' | 'form' | 'base';
}

const HOLDS_NO_TAGS = /^(script|style|textarea|title|xmp)$/;
export function withPageLinks(markup: string, change: (link: Link) => string): string {
  const asResource = (url: string): string => change({ url, use: 'resource' });
  let changed = '';
  for (let at = 0, token; (token = tokenAt(markup, at));) {
    const name = localName(token.name).toLowerCase();
    changed += opens(token) ? withTagLinks(name, token.source, change) : token.source;
    at += token.source.length;
    if (token.kind !== 'start' || !HOLDS_NO_TAGS.test(name)) continue;
    const closing = new RegExp(`</([\\w.-]+:)?${name}|$`, 'gi');
    closing.lastIndex = at;
    const text = markup.slice(at, closing.exec(markup)?.index);
    changed += name === 'style' ? withUrlsInStyle(text, asResource) : text;
    at += text.length;
  }
  return changed;
}

function withTagLinks(element: string, tag: string, change: (link: Link) => string): string {
  const changeUrl: LinkChange = (escaped, attribute) => {
    const url = unescapeXml(escaped);
    const changed = change({ url, use: classifyLink(element, attribute, tag) });
    return changed === url ? escaped : escapeXml(changed);
  };
  return withAttributes(tag, (name, value) =>
    changeAttributeUrls(name, value, changeUrl, () => isRefreshTag(tag)),
  );
}

function classifyLink(element: string, attribute: string, tag: string): Link['use'] {
  if (/^(style|ping)$|srcset$/.test(attribute)) return 'resource';
  if (attribute === 'content') return 'page';
  if (attribute.endsWith('action')) return 'form';
  if (element === 'base') return 'base';
  const { type = '', rel = '' } = Object.fromEntries(
    attributesIn(tag).map(([name, value]) => [name.toLowerCase(), value]),
  );
  if (element === 'link') return /\b(next|prev|canonical)\b/i.test(rel) ? 'page' : 'resource';
  if (/^(i?frame|object|embed)$/.test(element)) return 'frame';
  if (!/^(a|area|go|option|card|template)$/.test(element) || /\sdownload[\s=/>]/i.test(tag))
    return 'resource';
  return /(?<!html\+)xml/i.test(type) ? 'xml' : 'page';
}
