import { encodeText } from '../platform.js';
import { parseDocument } from '../xml/document.js';
import { isRaw, isStart, type Events } from '../xml/events.js';
import { NO_FILES } from '../xml/input.js';
import { Tree } from '../xml/tree.js';
import { escapeAttribute, escapeText, writeXml } from '../xml/write.js';

/** A stylesheet may write one tag in pieces, with escaped text between them. This joins each such run. */
export function withRawJoined(events: Events): Events {
  let first = 0;
  while (first < events.length && !isRaw(events[first])) first += 1;
  if (first === events.length) return events;
  const joined = events.slice(0, first);
  for (const event of events.slice(first)) {
    const last = joined.at(-1);
    const isText = typeof event === 'string';
    if (isRaw(last) && (isRaw(event) || (isText && endsInTag(last.text)))) {
      joined[joined.length - 1] = {
        kind: 'raw',
        text: last.text + (isText ? escapeInTag(event, last.text) : event.text),
      };
    } else joined.push(event);
  }
  return joined;
}

function endsInTag(markup: string): boolean {
  return (
    /^<[a-z/]/i.test(markup.slice(markup.lastIndexOf('<'))) &&
    markup.lastIndexOf('<') > markup.lastIndexOf('>')
  );
}

/** Within quotes, a text must not be able to end them. */
function escapeInTag(text: string, markup: string): string {
  const isQuoted = markup.slice(markup.lastIndexOf('<')).split('"').length % 2 === 0;
  return isQuoted ? escapeAttribute(text) : escapeText(text);
}

/** One element, with no text beside it and no unescaped text in it. */
export function isPlainDocument(events: Events): boolean {
  let [depth, roots] = [0, 0];
  for (const event of events) {
    if (isRaw(event) || (typeof event === 'string' && !depth)) return false;
    if (isStart(event)) roots += depth++ ? 0 : 1;
    else if (typeof event === 'object' && event.kind === 'end') depth -= 1;
  }
  return roots === 1;
}

/** Events with their unescaped text read as markup. It throws if they are then no well-formed document. */
export function asDocument(events: Events, name: string, entities = ''): Events {
  const xml = writeXml(events).replace(/^\s*(<\?xml\s[^>]*>\s*)?(<!DOCTYPE[^>[]*>)?/, '');
  const bytes = encodeText((entities && `<!DOCTYPE result [${entities}]>`) + xml);
  return new Tree(parseDocument({ name, bytes, files: NO_FILES, code: 'transform-failed' }).tree).events();
}
