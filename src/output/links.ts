import { isStart, type Events, type XmlEvent } from '../xml/events.js';
import { opens, tokensOf, withAttributes } from '../xml/markup.js';
import { localName } from '../xml/names.js';
import { htmlNameOf } from './html/vocabulary.js';
import { withRawJoined } from './unescaped.js';
import { URL_ATTRIBUTE } from './url.js';

const CSS_URL = /(url\(\s*(?:["']|&quot;|&#34;)?|@import\s+["'])(\/[^"')\s&]*)/g;
const SRCSET_URL = /(^\s*|,\s+|[\dwx],)(\/[^\s,]*)/g;

/** Events with each link changed. In styles and source sets, only root-relative ones count. */
export function withLinks(events: Events, change: (url: string) => string): XmlEvent[] {
  const inList = (_: string, before: string, url: string): string => before + change(url);
  const valueOf = (name: string, value: string): string => {
    if (URL_ATTRIBUTE.test(localName(name))) return change(value);
    if (/^style$/i.test(name)) return value.replace(CSS_URL, inList);
    return /^srcset$/i.test(name) ? value.replace(SRCSET_URL, inList) : value;
  };

  let inStyle = false;
  const inText = (text: string): string => (inStyle ? text.replace(CSS_URL, inList) : text);
  const inMarkup = (markup: string): string =>
    Array.from(tokensOf(markup), (token) => {
      if (token.name) inStyle = token.kind === 'start' && /^style$/i.test(token.name);
      return opens(token) ? withAttributes(token.source, valueOf) : inText(token.source);
    }).join('');

  return withRawJoined(events).map((event): XmlEvent => {
    if (typeof event === 'string') return inText(event);
    if (event.kind === 'raw') return { ...event, text: inMarkup(event.text) };
    if (event.kind === 'comment') return { ...event, text: inText(event.text) };
    inStyle = isStart(event) && htmlNameOf(event.name).lower === 'style';
    if (!isStart(event) || !event.attributes.length) return event;
    const attributes = event.attributes.map(({ name, value }) => ({
      name,
      value: valueOf(name.qualified, value),
    }));
    return { ...event, attributes };
  });
}
