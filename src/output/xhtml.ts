import { TrifoldError } from '../errors.js';
import { isStart, type Events, type XmlEvent } from '../xml/events.js';
import type { Charset } from './charset.js';
import { htmlNameOf } from './html/vocabulary.js';
import { identifiersOf, rootOf, type Result } from './result.js';
import { asDocument, isPlainDocument } from './unescaped.js';
import { safeUrl } from './url.js';
import { declarationOf, xmlBytes } from './xml.js';

/** A result as XML for a browser. Nothing, if it is not well-formed, since a browser would show only that. */
export function writeXhtml(result: Result, charset: Charset): Buffer | undefined {
  const { output, scriptUrls = false } = result;
  const events = isPlainDocument(result.events) ? result.events : wellFormed(result.events);
  if (!events) return undefined;
  const identifiers = output['doctype-system'] && identifiersOf(output);
  return xmlBytes(
    events.map((event) => withSafeUrls(event, scriptUrls)),
    output,
    charset,
    {
      declaration: `${declarationOf(output, charset)}\n`,
      doctype: identifiers && `<!DOCTYPE ${rootOf(result)?.qualified ?? ''} ${identifiers}>\n`,
    },
  );
}

function wellFormed(events: Events): Events | undefined {
  try {
    return asDocument(events, 'result', '<!ENTITY nbsp "&#160;">');
  } catch (error) {
    if (error instanceof TrifoldError) return undefined;
    throw error;
  }
}

function withSafeUrls(event: XmlEvent, scriptUrls: boolean): XmlEvent {
  if (!isStart(event)) return event;
  const attributes = event.attributes.flatMap(({ name, value }) => {
    const safe = htmlNameOf(name).isUrl ? safeUrl(value, scriptUrls && event.name.local !== 'img') : value;
    return safe === undefined ? [] : { name, value: safe };
  });
  return { ...event, attributes };
}
