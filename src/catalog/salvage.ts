// A forgiving parser for malformed or truncated XML, for callers that must know what such a file holds.
import { roughTextOf } from '../engine/xml/encoding.js';
import { END, type XmlEvent } from '../engine/xml/events.js';
import type { FileContent } from '../engine/xml/input.js';
import { startOf, tokensOf } from '../engine/xml/markup.js';
import { NO_NAMESPACES, type Namespaces } from '../engine/xml/names.js';
import { unescapeXml } from '../engine/xml/text.js';
import type { TreeData } from '../engine/xml/tree.js';
import { treeFrom } from '../engine/xml/tree-builder.js';

/** Tags that are never closed would otherwise nest without limit. */
const DEEPEST = 200;

/** The first element is the root and is never closed early, so it also holds whatever follows its end tag. */
export function salvageTree(content: FileContent): TreeData {
  const events: XmlEvent[] = [];
  const open: { name: string; scope: Namespaces }[] = [];
  const closeTo = (depth: number): void => {
    for (; open.length > depth; open.pop()) events.push(END);
  };
  for (const token of tokensOf(roughTextOf(content) ?? '')) {
    const { kind, name, source } = token;
    if (kind === 'start' || kind === 'empty') {
      closeTo(DEEPEST);
      const [event, scope] = startOf(token, open.at(-1)?.scope ?? NO_NAMESPACES);
      events.push(event);
      open.push({ name, scope });
      if (kind === 'empty' && open.length > 1) closeTo(open.length - 1);
    } else if (kind === 'end') {
      const depth = open.findLastIndex((element) => element.name === name);
      if (depth > 0) closeTo(depth);
    } else if (open.length && kind === 'text') events.push(unescapeXml(source));
    else if (open.length && kind === 'cdata') events.push(source.replace(/^<!\[CDATA\[|]]>$/g, ''));
  }
  closeTo(0);
  return treeFrom(events);
}
