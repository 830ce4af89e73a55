import { END, isStart, type Events, type XmlEvent } from '../xml/events.js';

/** Adds line breaks only where they cannot change a text: outside every element that holds some. */
export function indented(events: Events): XmlEvent[] {
  const holdersOfText = new Set<number>();
  const open = [-1];
  for (const [at, event] of events.entries()) {
    if (typeof event === 'string' || event.kind === 'raw') holdersOfText.add(open.at(-1) ?? -1);
    else if (event === END) open.pop();
    else if (isStart(event)) {
      open.push(at);
      if (event.attributes.some(({ name, value }) => name.qualified === 'xml:space' && value === 'preserve'))
        holdersOfText.add(at);
    }
  }

  const kept = [holdersOfText.has(-1)];
  return events.flatMap((event, at) => {
    const asItIs = kept.at(-1) === true || !at || (event === END && isStart(events[at - 1]));
    if (event === END) kept.pop();
    const depth = kept.length - 1;
    if (isStart(event)) kept.push(kept.at(-1) === true || holdersOfText.has(at));
    return asItIs ? [event] : [`\n${'  '.repeat(depth)}`, event];
  });
}
