import { isStart, start, type Attribute, type Events, type XmlEvent } from '../xml/events.js';
import { opens, tokensOf, withAttributes } from '../xml/markup.js';
import { localName } from '../xml/names.js';
import { htmlNameOf } from './html/vocabulary.js';
import { withRawJoined } from './unescaped.js';
import { URL_ATTRIBUTE } from './url.js';

const CSS_URL = /(url\(\s*(?:["']|&quot;|&#34;)?|@import\s+["'])(\/[^"')\s&]*)/g;
const SRCSET_URL = /(^\s*|,\s+|[\dwx],)(\/[^\s,]*)/g;
/** The value of a Refresh header or meta: all before its URL, and the URL. */
export const REFRESH =
  /^(\s*(?:[\d.]+\s*)?[;,]\s*(?:url\s*=\s*)?['"]?|\s*[\d.]+\s+(?:url\s*=\s*)?['"]?)([^'"]+)/i;

/** CSS with each root-relative URL changed. */
export function withUrlsInStyle(css: string, change: (url: string) => string): string {
  return css.replace(CSS_URL, (_, before: string, url: string) => before + change(url));
}

/** A source set with each root-relative URL changed. */
export function withUrlsInList(srcset: string, change: (url: string) => string): string {
  return srcset.replace(SRCSET_URL, (_, before: string, url: string) => before + change(url));
}

/** Events with each link changed, but for the plainly relative. */
export function withLinks(events: Events, change: (url: string) => string): XmlEvent[] {
  const valueOf = (name: string, value: string): string => {
    // Only an absolute or a root-relative URL is changed, and most values can hold neither.
    if (!value.startsWith('/') && !/[^\w.-]\/|:/.test(value)) return value;
    if (name === 'href' || name === 'src' || URL_ATTRIBUTE.test(localName(name))) return change(value);
    if (/^style$/i.test(name)) return withUrlsInStyle(value, change);
    return /^srcset$/i.test(name) ? withUrlsInList(value, change) : value;
  };

  let inStyle = false;
  const inText = (text: string): string => (inStyle ? withUrlsInStyle(text, change) : text);
  const inMarkup = (markup: string): string =>
    Array.from(tokensOf(markup), (token) => {
      if (token.name) inStyle = token.kind === 'start' && /^style$/i.test(token.name);
      return opens(token) ? withAttributes(token.source, valueOf) : inText(token.source);
    }).join('');

  return withRawJoined(events).map((event): XmlEvent => {
    if (typeof event === 'string') return inText(event);
    if (event.kind === 'raw') return { ...event, text: inMarkup(event.text) };
    if (event.kind === 'comment') return { ...event, text: inText(event.text) };
    inStyle = event.kind === 'start' && htmlNameOf(event.name).lower === 'style';
    if (!isStart(event)) return event;
    let { attributes } = event;
    for (let n = 0; n < attributes.length; n += 1) {
      const { name, value } = attributes[n] as Attribute;
      const changed = valueOf(name.qualified, value);
      if (changed !== value) attributes = attributes.with(n, { name, value: changed });
    }
    return attributes === event.attributes ? event : start(event.name, attributes, event.namespaces);
  });
}
