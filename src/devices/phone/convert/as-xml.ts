import { namesCharset } from '../../../engine/output/html/unescaped.js';
import { END, start, type XmlEvent } from '../../../engine/xml/events.js';
import {
  isQualifiedName,
  nameOf,
  XHTML_NAMESPACE,
  XML_NAMESPACE,
  type Name,
} from '../../../engine/xml/names.js';
import { elementNamed, type HtmlElement, type HtmlNode } from './html-tree.js';

const KNOWN_PREFIXES: Record<string, string | undefined> = {
  xml: XML_NAMESPACE,
  xlink: 'http://www.w3.org/1999/xlink',
};

/** Converts an HTML tree to well-formed XHTML. An element whose name is not valid in XML is replaced by its content. */
export function asXhtml(tree: HtmlElement): XmlEvent[] {
  const nodes = tree.name
    ? [tree]
    : tree.children.filter((child) => typeof child !== 'string' || child.trim());
  const [only, second] = nodes;
  const isWhole = typeof only === 'object' && only.name === 'html' && !second;
  const events: XmlEvent[] = [];
  const head = elementNamed('head', [elementNamed('title')]);
  write(isWhole ? only : elementNamed('html', [head, elementNamed('body', nodes)]), events);
  return events;
}

function write(node: HtmlNode, events: XmlEvent[]): void {
  if (typeof node === 'string') {
    if (node) events.push(node);
    return;
  }
  const { name, uri, attributes, children } = node;
  if (name === 'meta' && uri === XHTML_NAMESPACE && namesCharset([...attributes])) return;
  const isNamed = isQualifiedName(name) && !name.includes(':');
  const named = Array.from(attributes).flatMap(([key, value]) => {
    const attribute = attributeNamed(key);
    return attribute ? { name: attribute, value } : [];
  });
  if (isNamed) events.push(start(nameOf(name, uri), named));
  for (const child of children) write(child, events);
  if (isNamed) events.push(END);
}

function attributeNamed(key: string): Name | undefined {
  const uri = key.includes(':') ? KNOWN_PREFIXES[/^(xml|xlink):/.exec(key)?.[1] ?? ''] : '';
  return isQualifiedName(key) && key !== 'xmlns' && uri !== undefined ? nameOf(key, uri) : undefined;
}
