import type { OutputSettings, Result } from '../../engine/output/result.js';
import { eventsOfDom, type DomNode } from '../../engine/xml/dom.js';
import type { Events } from '../../engine/xml/events.js';
import { eventsIn } from '../../engine/xml/markup.js';

export function resultToEvents(result: DomNode | string | null): Events {
  if (result === null) return [];
  return typeof result === 'string' ? eventsIn(result.replace(/^<\?xml [^>]*>/, '')) : eventsOfDom(result);
}

/** SaxonJS serializes an xsl:result-document without href but does not report the method, so guess it from the text. */
export function parseResultDocument(text: string, output: OutputSettings): Result {
  if (/^\s*<(!DOCTYPE\s+)?html/i.test(text))
    return { events: [{ kind: 'raw', text }], output: { ...output, method: 'html' } };
  const isMarkup = /^\s*</.test(text);
  const plain = { 'media-type': output['media-type'], method: isMarkup ? undefined : 'text' };
  return { events: isMarkup ? resultToEvents(text) : [text], output: plain };
}
