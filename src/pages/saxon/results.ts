// The one way from SaxonJS's results to events.
import { randomUUID } from 'node:crypto';
import type { OutputSettings, Result } from '../../engine/output/result.js';
import { eventsOfDom, type DomNode } from '../../engine/xml/dom.js';
import type { Events, XmlEvent } from '../../engine/xml/events.js';
import { eventsIn } from '../../engine/xml/markup.js';

/** The target of the instructions around text that must not be escaped. A document cannot guess it. */
export const RAW_MARK = `raw-${randomUUID()}`;

export function eventsOfResult(result: DomNode | string | null): Events {
  if (result === null) return [];
  return withMarkedTextRaw(
    typeof result === 'string' ? eventsIn(result.replace(/^<\?xml [^>]*>/, '')) : eventsOfDom(result),
  );
}

/** An xsl:result-document without href is serialized its own way, and SaxonJS does not say which. */
export function resultOfDocument(text: string, output: OutputSettings): Result {
  if (/^\s*<(!DOCTYPE\s+)?html/i.test(text))
    return { events: [{ kind: 'raw', text }], output: { ...output, method: 'html' } };
  const isMarkup = /^\s*</.test(text);
  const plain = { 'media-type': output['media-type'], method: isMarkup ? undefined : 'text' };
  return { events: isMarkup ? eventsOfResult(text) : [text], output: plain };
}

function withMarkedTextRaw(events: XmlEvent[]): Events {
  const isMark = (event: XmlEvent): boolean =>
    typeof event === 'object' && event.kind === 'instruction' && event.target === RAW_MARK;
  if (!events.some(isMark)) return events;
  let isRaw = false;
  return events.flatMap((event): XmlEvent | [] => {
    if (typeof event === 'string') return isRaw ? { kind: 'raw', text: event } : event;
    isRaw = isMark(event) && 'text' in event && event.text === 'from';
    return isMark(event) ? [] : event;
  });
}
