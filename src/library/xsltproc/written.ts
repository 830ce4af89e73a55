// Where xsltproc's bytes differ from those of libxslt in a browser.
import { writeAsDeclared } from '../../engine/output/as-declared.js';
import { isHtml, isText, type Result } from '../../engine/output/result.js';
import { asBuffer } from '../../engine/platform.js';
import type { Dialect } from '../../engine/xslt/dialect.js';
import { LIBXSLT } from '../../engine/xslt/libxslt/dialect.js';
import { attributeOf, element, isStart, type Events, type XmlEvent } from '../../engine/xml/events.js';

const ASSUMED_ENCODING = ' encoding="UTF-8"';

/** With no language, it sorts by code points. */
export const XSLTPROC: Dialect = {
  ...LIBXSLT,
  collator: { compare: (a, b) => (a < b ? -1 : Number(a > b)) },
};

/** An empty result is not even a declaration. */
export function bytesOf(made: Result): Uint8Array {
  if (!made.events.some((event) => event !== '')) return new Uint8Array();
  const result = XSLTPROC.laidOut({
    ...made,
    events: isHtml(made)
      ? withTypeMeta(made.events)
      : made.output.indent
        ? made.events
        : withBreaksAfterComments(made),
  });
  const bytes = asBuffer(writeAsDeclared(result, { keepsMeta: true }));
  const { encoding, indent, 'omit-xml-declaration': omits } = made.output;
  if (isText(result) || isHtml(result) || /^utf-?(16|32)/i.test(encoding ?? '')) return bytes;
  // XML ends in a line break unless indent says no, whatever comes last.
  const last = result.events.at(-1);
  const body = typeof last === 'object' && last.kind !== 'raw' ? bytes.subarray(0, -1) : bytes;
  const at = encoding || omits === 'yes' ? -1 : body.indexOf(ASSUMED_ENCODING);
  const parts = at < 0 ? [body] : [body.subarray(0, at), body.subarray(at + ASSUMED_ENCODING.length)];
  return Buffer.concat([...parts, Buffer.from(indent === 'no' ? '' : '\n')]);
}

/** The dialect then puts the real charset in it. */
function withTypeMeta(events: Events): Events {
  const head = events.findIndex((event) => isStart(event) && /^head$/i.test(event.name.local));
  const isType = (event: XmlEvent): boolean =>
    isStart(event) && /^content-type$/i.test(attributeOf(event, 'http-equiv') ?? '');
  if (head < 0 || events.some(isType)) return events;
  return events.toSpliced(
    head + 1,
    0,
    ...element('meta', { 'http-equiv': 'Content-Type', content: 'text/html; charset=UTF-8' }),
  );
}

/** Those before the root each get a line. */
function withBreaksAfterComments(result: Result): Events {
  const { events } = result;
  const before = isText(result) ? [] : events.slice(0, Math.max(0, events.findIndex(isStart)));
  const spaced = before.flatMap((event) =>
    typeof event === 'object' && event.kind === 'comment' ? [event, '\n'] : [event],
  );
  return spaced.length > before.length ? [...spaced, ...events.slice(before.length)] : events;
}
