import type { XmlDocument } from 'libxml2-wasm';
import { serialize } from '../xml/document.js';
import { escapeXml, unescapeXml } from '../xml/text.js';
import { ATTRIBUTE, localName, opens, tokensOf } from '../xml/tokens.js';

export const XSL = 'http://www.w3.org/1999/XSL/Transform';

/** Prefixes in scope. The default namespace has the empty one. */
export type Namespaces = Record<string, string | undefined>;

/** An element of a stylesheet, in a form that is easy to rewrite. */
export interface Element {
  /** As written, with its prefix. */
  name: string;
  uri: string;
  local: string;
  /** By their names as written, namespace declarations included. */
  attributes: Record<string, string | undefined>;
  namespaces: Namespaces;
  children: Node[];
  line: number;
}

export type Node = Element | string;

/** Comments and processing instructions are left out, as XSLT says. */
export function toTree(document: XmlDocument): Element {
  const lines = document
    .find('//*')
    .map(({ line }) => line)
    .reverse();
  const top = { ...instruction(''), namespaces: { xml: 'http://www.w3.org/XML/1998/namespace' } };
  const open: Element[] = [top];
  for (const token of tokensOf(serialize(document.root).toString())) {
    const parent = open.at(-1) ?? top;
    const { children } = parent;
    if (token.kind === 'end') open.pop();
    if (token.kind === 'text')
      children.push(
        (typeof children.at(-1) === 'string' ? (children.pop() as string) : '') + unescapeXml(token.source),
      );
    if (!opens(token)) continue;
    const element = toElement(token.name, token.source, parent.namespaces, lines.pop() ?? 0);
    children.push(element);
    if (token.kind === 'start') open.push(element);
  }
  return top.children[0] as Element;
}

function toElement(name: string, tag: string, inherited: Namespaces, line: number): Element {
  const pairs = Array.from(
    tag.matchAll(ATTRIBUTE),
    ([, key = '', value = '']) => [key, unescapeXml(value)] as const,
  );
  const declared = pairs
    .filter(([key]) => isDeclaration(key))
    .map(([key, uri]) => [key.slice('xmlns:'.length), uri]);
  const namespaces = declared.length
    ? { ...inherited, ...(Object.fromEntries(declared) as Namespaces) }
    : inherited;
  const uri = namespaces[prefixOf(name)] ?? '';
  return {
    name,
    uri,
    local: localName(name),
    attributes: Object.fromEntries(pairs),
    namespaces,
    children: [],
    line,
  };
}

/** Each start tag ends on its original line, so that the compiler's errors name the user's lines. */
export function writeTree(root: Element): string {
  // A second prefix for XSLT would be copied to the result by xsl:namespace-alias.
  const prefix = prefixOf(root.name) || OUR_PREFIX;
  let line = 1;
  const write = (node: Node): string => {
    if (typeof node === 'string') return escaped(node);
    const padding = '\n'.repeat(Math.max(0, node.line - line));
    line += padding.length;
    const attributes = Object.entries(node.attributes).map(([name, value]) =>
      value === undefined ? '' : ` ${name}="${escaped(value)}"`,
    );
    const tag = node.name.replace(OUR_PREFIX, prefix);
    return `<${tag}${attributes.join('')}${padding}>${node.children.map(write).join('')}</${tag}>`;
  };
  return write({ ...root, attributes: { ...root.attributes, [`xmlns:${prefix}`]: XSL } });
}

function escaped(text: string): string {
  return escapeXml(text).replace(/[\t\n\r\x85\u2028]/g, (space) => `&#${space.charCodeAt(0)};`);
}

/** For the elements that we add, if the module has no prefix for XSLT. */
const OUR_PREFIX = 'trifold-xsl';

export function instruction(
  local: string,
  attributes: Element['attributes'] = {},
  children: Node[] = [],
): Element {
  return { name: `${OUR_PREFIX}:${local}`, uri: XSL, local, attributes, namespaces: {}, children, line: 0 };
}

/** Our instruction on the line of the user's element, with its namespace declarations. */
export function inPlaceOf({ attributes, line }: Element, replacement: Element): Element {
  const declarations = Object.entries(attributes).filter(([name]) => isDeclaration(name));
  return {
    ...replacement,
    attributes: { ...Object.fromEntries(declarations), ...replacement.attributes },
    line,
  };
}

/** Several instructions in place of one. Variables among them end with it. */
export function block(element: Element, ...content: Node[]): Element {
  return inPlaceOf(element, instruction('if', { test: 'true()' }, content));
}

export function isXsl(node: Node, ...locals: string[]): node is Element & { uri: typeof XSL } {
  return typeof node !== 'string' && node.uri === XSL && locals.includes(node.local);
}

export function elementsIn({ children }: Element): Element[] {
  return children.filter((child) => typeof child !== 'string');
}

export function selfAndDescendants(element: Element): Element[] {
  return [element, ...elementsIn(element).flatMap(selfAndDescendants)];
}

/** The key of one of XSLT's own attributes: plain on an XSLT element, prefixed on any other. */
export function xslAttribute({ uri, attributes, namespaces }: Element, local: string): string | undefined {
  if (uri === XSL) return local in attributes ? local : undefined;
  return Object.keys(attributes).find(
    (key) => key.endsWith(`:${local}`) && namespaces[prefixOf(key)] === XSL,
  );
}

export function isDeclaration(attribute: string): boolean {
  return /^xmlns(:|$)/.test(attribute);
}

export function prefixOf(name: string): string {
  return name.slice(0, Math.max(0, name.indexOf(':')));
}

/** A name as Q{uri}local. One with no prefix is in no namespace. */
export function expandedName(name: string, namespaces: Namespaces): string {
  const prefix = prefixOf(name.trim());
  return `Q{${(prefix && namespaces[prefix]) ?? ''}}${localName(name.trim())}`;
}
