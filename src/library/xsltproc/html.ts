// Reads a document for --html. As in libxml2, its names have no namespace.
import type * as Parse5 from 'parse5';
import { onDemand } from '../../engine/on-demand.js';
import { BOOLEAN_ATTRIBUTE } from '../../engine/output/html/vocabulary.js';
import { decodeHtml } from '../../engine/xml/encoding.js';
import { END, start, type XmlEvent } from '../../engine/xml/events.js';
import type { FileContent } from '../../engine/xml/input.js';
import { nameOf, XML_NAMESPACE } from '../../engine/xml/names.js';
import { withoutControls } from '../../engine/xml/text.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { treeFrom } from '../../engine/xml/tree-builder.js';

type Node = Parse5.DefaultTreeAdapterMap['childNode'];
type Element = Parse5.DefaultTreeAdapterMap['element'];

const parse5 = onDemand('parse5') as () => typeof Parse5;

export function parseHtmlDocument(content: FileContent): TreeData {
  const options = { scriptingEnabled: false, sourceCodeLocationInfo: true };
  const events: XmlEvent[] = [];
  for (const node of parse5().parse(withoutControls(decodeHtml(content)), options).childNodes)
    addNode(node, events);
  return treeFrom(events);
}

function addNode(node: Node, events: XmlEvent[]): void {
  if ('value' in node) events.push(node.value);
  else if ('data' in node) events.push({ kind: 'comment', text: node.data });
  else if ('tagName' in node) {
    const isKept = !isAddedOnlyByBrowsers(node);
    if (isKept) events.push(toStart(node));
    for (const child of ('content' in node ? node.content : node).childNodes) addNode(child, events);
    if (isKept) events.push(END);
  }
}

/** A browser adds these elements where the markup has none. libxml2 does not, so a stylesheet may select `table/tr`. */
function isAddedOnlyByBrowsers({ tagName, childNodes, sourceCodeLocation }: Element): boolean {
  if (sourceCodeLocation) return false;
  return /^(tbody|colgroup)$/.test(tagName) || (/^(head|body)$/.test(tagName) && !childNodes.length);
}

/** HTML has no prefixes to declare, so a colon in a name becomes "_" and namespace declarations are left out. */
function toStart({ tagName, attrs }: Element): XmlEvent {
  const attributes = attrs.flatMap(({ prefix, name: local, value }) => {
    const written = prefix ? `${prefix}:${local}` : local;
    if (/^xmlns(:|$)/.test(written)) return [];
    const name = written.startsWith('xml:') ? nameOf(written, XML_NAMESPACE) : nameOf(toXmlName(written));
    return { name, value: !value && BOOLEAN_ATTRIBUTE.test(written) ? written : value };
  });
  return start(nameOf(toXmlName(tagName)), attributes);
}

function toXmlName(name: string): string {
  return name.replace(/^[^\p{L}_]|[^\p{L}\p{N}_.-]/gu, '_');
}
