import { expandedName, NO_NAMESPACES, prefixOf, withNamespace, type Namespaces } from '../xml/names.js';
import { ATTRIBUTE, DECLARATION, ELEMENT, TEXT, type Tree } from '../xml/tree.js';

export const XSL = 'http://www.w3.org/1999/XSL/Transform';

/** An element of a stylesheet, in a form that is easy to read and to rewrite. */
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
export function elementAt(tree: Tree, node: number, outer = NO_NAMESPACES): Element {
  const { qualified: name, uri, local } = tree.nameOf(node);
  const attributes = Object.create(null) as Element['attributes'];
  const children: Node[] = [];
  let namespaces = outer;
  for (let child = node + 1, end = tree.endOf(node); child < end; child = tree.endOf(child)) {
    const kind = tree.kindOf(child);
    if (kind === ELEMENT) children.push(elementAt(tree, child, namespaces));
    else if (kind === TEXT)
      children.push(
        (typeof children.at(-1) === 'string' ? (children.pop() as string) : '') + tree.valueOf(child),
      );
    else if (kind === ATTRIBUTE) attributes[tree.nameOf(child).qualified] = tree.valueOf(child);
    else if (kind === DECLARATION) {
      const prefix = tree.nameOf(child).qualified;
      const namespace = tree.valueOf(child);
      attributes[prefix ? `xmlns:${prefix}` : 'xmlns'] = namespace;
      namespaces = withNamespace(namespaces, prefix, namespace);
    }
  }
  return { name, uri, local, attributes, namespaces, children, line: tree.data.lines?.[node] ?? 0 };
}

/** For the elements that we add. */
export const OUR_PREFIX = 'trifold-xsl';

export function instruction(
  local: string,
  attributes: Element['attributes'] = {},
  children: Node[] = [],
): Element {
  return {
    name: `${OUR_PREFIX}:${local}`,
    uri: XSL,
    local,
    attributes,
    namespaces: NO_NAMESPACES,
    children,
    line: 0,
  };
}

export function isXsl(node: Node, ...locals: string[]): node is Element & { uri: typeof XSL } {
  return typeof node !== 'string' && node.uri === XSL && locals.includes(node.local);
}

export function elementsIn({ children }: Element): Element[] {
  return children.filter((child) => typeof child !== 'string');
}

export function selfAndDescendants(element: Element, found: Element[] = []): Element[] {
  found.push(element);
  for (const child of element.children) if (typeof child !== 'string') selfAndDescendants(child, found);
  return found;
}

/** The key of one of XSLT's own attributes: plain on an XSLT element, prefixed on any other. */
export function xslAttribute({ uri, attributes, namespaces }: Element, local: string): string | undefined {
  if (uri === XSL) return local in attributes ? local : undefined;
  return Object.keys(attributes).find(
    (key) => key.endsWith(`:${local}`) && namespaces[prefixOf(key)] === XSL,
  );
}

/** The name in an attribute, as Q{uri}local. */
export function nameIn({ attributes, namespaces }: Element, attribute = 'name'): string {
  return expandedName(attributes[attribute] ?? '', namespaces);
}

export function xslValue(element: Element, local: string): string | undefined {
  return element.attributes[xslAttribute(element, local) ?? ''];
}

/** The namespaces that one of XSLT's attributes lists by their prefixes. Those that are not declared are left out. */
export function namespacesListed(element: Element, attribute: string): string[] {
  const prefixes: string[] = xslValue(element, attribute)?.match(/[^\s,]+/g) ?? [];
  if (prefixes.includes('#all')) return Object.values(element.namespaces).filter((uri) => uri !== undefined);
  return prefixes.flatMap((prefix) => element.namespaces[prefix.replace('#default', '')] ?? []);
}

export function isDeclaration(attribute: string): boolean {
  return attribute === 'xmlns' || attribute.startsWith('xmlns:');
}

export function isSpace(node: Node): boolean {
  return typeof node === 'string' && !/[^ \t\r\n]/.test(node);
}
