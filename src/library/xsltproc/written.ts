// Serializes results as xsltproc does, which differs in details from libxslt in a browser.
import { writeAsDeclared } from '../../engine/output/as-declared.js';
import { isHtml, isText, type Result } from '../../engine/output/result.js';
import type { Dialect } from '../../engine/xslt/dialect.js';
import { LIBXSLT } from '../../engine/xslt/libxslt/dialect.js';
import {
  attributeOf,
  element,
  isStart,
  type Events,
  type XmlEvent,
  endOfElement,
} from '../../engine/xml/events.js';
import { findHead } from '../../engine/xslt/libxslt/layout.js';
import { isXhtml1 } from '../../engine/xslt/libxslt/xhtml.js';

/** When no language is given, xsltproc sorts by character code. */
export const XSLTPROC: Dialect = {
  ...LIBXSLT,
  collator: { compare: (a, b) => (a < b ? -1 : Number(a > b)) },
};

/** An empty result produces no bytes, not even an XML declaration. */
export function serializeResult(made: Result): Uint8Array {
  if (!made.events.some((event) => event !== '')) return new Uint8Array();
  if (isText(made)) return writeAsDeclared(made);
  if (isHtml(made))
    return writeAsDeclared(XSLTPROC.laidOut({ ...made, events: withTypeMeta(made.events) }), {
      keepsMeta: true,
    });
  const { output } = made;
  const result = XSLTPROC.laidOut({
    ...made,
    events: output.indent ? made.events : withBreaksAfterComments(made.events),
  });
  return writeAsDeclared(result, {
    omitsDefaultEncoding: true,
    lineEnd: output.indent === 'no' ? '' : '\n',
    spacesEmptyTags: isXhtml1(output),
  });
}

/** Adds a Content-Type <meta> to a <head> that has none. The dialect later fills in the real charset. */
function withTypeMeta(events: Events): Events {
  const head = findHead(events);
  const isType = (event: XmlEvent): boolean =>
    isStart(event) && /^content-type$/i.test(attributeOf(event, 'http-equiv') ?? '');
  if (head < 0 || events.slice(head, endOfElement(events, head)).some(isType)) return events;
  const meta = element('meta', { 'http-equiv': 'Content-Type', content: 'text/html; charset=UTF-8' });
  return events.toSpliced(head + 1, 0, ...meta);
}

/** Adds a line break after each comment that precedes the root element. */
function withBreaksAfterComments(events: Events): Events {
  const before = events.slice(0, Math.max(0, events.findIndex(isStart)));
  const spaced = before.flatMap((event): Events =>
    typeof event === 'object' && event.kind === 'comment' ? [event, '\n'] : [event],
  );
  return spaced.length > before.length ? [...spaced, ...events.slice(before.length)] : events;
}
