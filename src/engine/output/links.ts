import { attributeOf, isStart, start, type Attribute, type Events, type XmlEvent } from '../xml/events.js';
import { opens, tokensOf, withAttributes } from '../xml/markup.js';
import { localName } from '../xml/names.js';
import { htmlNameOf } from './html/vocabulary.js';
import { withRawJoined } from './unescaped.js';
import { URL_ATTRIBUTE } from './url.js';

/** Gets a URL and the lower-case name of the attribute that holds it, or "style" for CSS. Returns the new URL. */
export type LinkChange = (url: string, attribute: string) => string;

const CSS_URL = /(url\(\s*|@import\s*(?=["']))(?:(["']|&quot;|&#34;)((?:(?!\2).)+)|([^"')\s]+))/gi;
/** One candidate of a srcset. Its URL may hold commas, but does not start or end with one. */
const SRCSET_CANDIDATE = /([^\s,](?:\S*[^\s,])?)([^,]*)/g;
/** Beside URL_ATTRIBUTE: those that no writer escapes as URLs. Scripts that load pictures late use data-src. */
const OTHER_URL_ATTRIBUTE = /^(data-src|lowsrc|manifest)$/;
const SRCSET_ATTRIBUTE = /^(image|data-)?srcset$/;
/** The value of a Refresh header or meta: all before its URL, and the URL. */
export const REFRESH =
  /^(\s*(?:[\d.]+\s*)?[;,]\s*(?:url\s*=\s*)?['"]?|\s*[\d.]+\s+(?:url\s*=\s*)?['"]?)([^'"]+)/i;

/** Returns CSS with each URL changed. */
export function withUrlsInStyle(css: string, change: LinkChange): string {
  return css.replace(
    CSS_URL,
    (_, before: string, quote: string | undefined, quoted: string | undefined, bare: string) =>
      before + (quote ?? '') + change(quoted ?? bare, 'style'),
  );
}

/**
 * Returns an attribute's value with each URL in it changed. This is the one list of the attributes that hold URLs.
 * `isRefresh` tells whether the element is a meta that loads another page.
 */
export function changeAttributeUrls(
  name: string,
  value: string,
  change: LinkChange,
  isRefresh: () => boolean,
): string {
  const attribute = name.toLowerCase();
  if (URL_ATTRIBUTE.test(localName(attribute)) || OTHER_URL_ATTRIBUTE.test(attribute))
    return change(value, attribute);
  if (attribute === 'style') return withUrlsInStyle(value, change);
  if (attribute === 'ping') return value.replace(/\S+/g, (url) => change(url, attribute));
  if (SRCSET_ATTRIBUTE.test(attribute))
    return value.replace(SRCSET_CANDIDATE, (_, url: string, size: string) => change(url, attribute) + size);
  return attribute === 'content' && isRefresh()
    ? value.replace(REFRESH, (_, delay: string, url: string) => delay + change(url, attribute))
    : value;
}

export function isRefreshTag(tag: string): boolean {
  return /http-equiv\s*=\s*["']?refresh/i.test(tag);
}

/** Returns events with each link changed, also in CSS and in unescaped text. */
export function withLinks(events: Events, change: LinkChange): XmlEvent[] {
  const inTag = (tag: string): string =>
    withAttributes(tag, (name, value) => changeAttributeUrls(name, value, change, () => isRefreshTag(tag)));

  let inStyle = false;
  const inText = (text: string): string => (inStyle ? withUrlsInStyle(text, change) : text);
  const inMarkup = (markup: string): string =>
    Array.from(tokensOf(markup), (token) => {
      if (token.name) inStyle = token.kind === 'start' && /^style$/i.test(token.name);
      return opens(token) ? inTag(token.source) : inText(token.source);
    }).join('');

  return withRawJoined(events).map((event): XmlEvent => {
    if (typeof event === 'string') return inText(event);
    if (event.kind === 'raw') return { ...event, text: inMarkup(event.text) };
    if (event.kind === 'comment') return { ...event, text: inText(event.text) };
    inStyle = event.kind === 'start' && htmlNameOf(event.name).lower === 'style';
    if (!isStart(event)) return event;
    const isRefresh = (): boolean => attributeOf(event, 'http-equiv')?.toLowerCase() === 'refresh';
    let { attributes } = event;
    for (let n = 0; n < attributes.length; n += 1) {
      const { name, value } = attributes[n] as Attribute;
      const changed = changeAttributeUrls(name.qualified, value, change, isRefresh);
      if (changed !== value) attributes = attributes.with(n, { name, value: changed });
    }
    return attributes === event.attributes ? event : start(event.name, attributes, event.namespaces);
  });
}
