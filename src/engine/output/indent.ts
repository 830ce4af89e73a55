import { END, isStart, type Attribute, type Events, type XmlEvent } from '../xml/events.js';

/** Adds line breaks only where they cannot change a text: outside every element that holds some. */
export function indented(events: Events): Events {
  const holdsText = findHoldersOfText(events);
  if (!holdsText) return events;
  const written: XmlEvent[] = [];
  const breaks = ['\n'];
  let depth = 0;
  // The depth of the outermost open element that holds text. Nothing is added inside it.
  let keptDepth = Infinity;
  for (let at = 0; at < events.length; at += 1) {
    const event = events[at] as XmlEvent;
    const getsBreak = at > 0 && depth < keptDepth && !(event === END && isStart(events[at - 1]));
    if (event === END) depth -= 1;
    if (getsBreak) written.push((breaks[depth] ??= `\n${'  '.repeat(depth)}`));
    written.push(event);
    if (isStart(event)) depth += 1;
    if (depth < keptDepth) keptDepth = holdsText[at] ? depth : Infinity;
  }
  return written;
}

/** Marks the position of each start tag whose element holds text. Returns undefined if there is text outside them all. */
function findHoldersOfText(events: Events): Uint8Array | undefined {
  const holdsText = new Uint8Array(events.length);
  const open: number[] = [];
  for (let at = 0; at < events.length; at += 1) {
    const event = events[at] as XmlEvent;
    if (typeof event === 'string' || event.kind === 'raw') {
      if (!open.length) return undefined;
      holdsText[open[open.length - 1] ?? 0] = 1;
    } else if (event === END) open.pop();
    else if (event.kind === 'start') {
      open.push(at);
      if (event.attributes.some(preservesSpace)) holdsText[at] = 1;
    }
  }
  return holdsText;
}

function preservesSpace({ name, value }: Attribute): boolean {
  return name.qualified === 'xml:space' && value === 'preserve';
}
