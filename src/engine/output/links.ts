import { attributeOf, start, type Attribute, type Events, type Start, type XmlEvent } from '../xml/events.js';
import { opens, tokensOf, withAttributes } from '../xml/markup.js';
import { localName, type Name } from '../xml/names.js';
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

type UrlChanger = (value: string, change: LinkChange, isRefresh: () => boolean) => string;

/** How to change the URLs in an attribute, or undefined if it has none. This is the one list of such attributes. */
function urlChangerFor(name: string): UrlChanger | undefined {
  const attribute = name.toLowerCase();
  if (URL_ATTRIBUTE.test(localName(attribute)) || OTHER_URL_ATTRIBUTE.test(attribute))
    return (value, change) => change(value, attribute);
  if (attribute === 'style') return withUrlsInStyle;
  if (attribute === 'ping') return (value, change) => value.replace(/\S+/g, (url) => change(url, attribute));
  if (SRCSET_ATTRIBUTE.test(attribute))
    return (value, change) =>
      value.replace(SRCSET_CANDIDATE, (_, url: string, size: string) => change(url, attribute) + size);
  if (attribute !== 'content') return undefined;
  return (value, change, isRefresh) =>
    isRefresh()
      ? value.replace(REFRESH, (_, delay: string, url: string) => delay + change(url, attribute))
      : value;
}

/** Returns an attribute's value with each URL changed. `isRefresh` tells whether its element loads another page. */
export function changeAttributeUrls(
  name: string,
  value: string,
  change: LinkChange,
  isRefresh: () => boolean,
): string {
  return urlChangerFor(name)?.(value, change, isRefresh) ?? value;
}

export function isRefreshTag(tag: string): boolean {
  return /http-equiv\s*=\s*["']?refresh/i.test(tag);
}

/** Returns events with each link changed, also in CSS and in unescaped text. */
export function withLinks(events: Events, change: LinkChange): Events {
  const inTag = (tag: string): string =>
    withAttributes(tag, (name, value) => changeAttributeUrls(name, value, change, () => isRefreshTag(tag)));

  let inStyle = false;
  const inText = (text: string): string => (inStyle ? withUrlsInStyle(text, change) : text);
  const inMarkup = (markup: string): string =>
    Array.from(tokensOf(markup), (token) => {
      if (token.name) inStyle = token.kind === 'start' && /^style$/i.test(token.name);
      return opens(token) ? inTag(token.source) : inText(token.source);
    }).join('');

  const changed = withRawJoined(events).slice();
  for (let at = 0; at < changed.length; at += 1) {
    const event = changed[at] as XmlEvent;
    if (typeof event === 'string') changed[at] = inText(event);
    else if (event.kind === 'start') {
      inStyle = htmlNameOf(event.name).lower === 'style';
      if (event.attributes.length) changed[at] = withAttributeLinks(event, change);
    } else if (event.kind === 'raw') changed[at] = { kind: 'raw', text: inMarkup(event.text) };
    else if (event.kind === 'comment') changed[at] = { kind: 'comment', text: inText(event.text) };
    else inStyle = false;
  }
  return changed;
}

/** A page has few attribute names, each many times. Null is for a name that holds no URL. */
const changersByName = new WeakMap<Name, UrlChanger | null>();

function withAttributeLinks(tag: Start, change: LinkChange): Start {
  const isRefresh = (): boolean => attributeOf(tag, 'http-equiv')?.toLowerCase() === 'refresh';
  let { attributes } = tag;
  for (let n = 0; n < attributes.length; n += 1) {
    const { name, value } = attributes[n] as Attribute;
    let changer = changersByName.get(name);
    if (changer === undefined) changersByName.set(name, (changer = urlChangerFor(name.qualified) ?? null));
    const changed = changer?.(value, change, isRefresh) ?? value;
    if (changed !== value) attributes = attributes.with(n, { name, value: changed });
  }
  return attributes === tag.attributes ? tag : start(tag.name, attributes, tag.namespaces);
}
