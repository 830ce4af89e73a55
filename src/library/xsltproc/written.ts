// Serializes results as xsltproc does, which differs in details from libxslt in a browser.
import { writeAsDeclared } from '../../engine/output/as-declared.js';
import { isHtml, isText, type Result } from '../../engine/output/result.js';
import type { Dialect } from '../../engine/xslt/dialect.js';
import { LIBXSLT } from '../../engine/xslt/libxslt/dialect.js';
import { isStart, type Events } from '../../engine/xml/events.js';
import { laidOut } from '../../engine/xslt/libxslt/layout.js';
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
    return writeAsDeclared(laidOut(made, { addsContentTypeMeta: true }), {
      keepsMeta: true,
    });
  const { output } = made;
  const result = laidOut({
    ...made,
    events: output.indent ? made.events : withBreaksAfterComments(made.events),
  });
  return writeAsDeclared(result, {
    omitsDefaultEncoding: true,
    lineEnd: output.indent === 'no' ? '' : '\n',
    spacesEmptyTags: isXhtml1(output),
  });
}

/** Adds a line break after each comment that precedes the root element. */
function withBreaksAfterComments(events: Events): Events {
  const before = events.slice(0, Math.max(0, events.findIndex(isStart)));
  const spaced = before.flatMap((event): Events =>
    typeof event === 'object' && event.kind === 'comment' ? [event, '\n'] : [event],
  );
  return spaced.length > before.length ? [...spaced, ...events.slice(before.length)] : events;
}
