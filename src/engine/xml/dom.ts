// Between events and the standard DOM, which SaxonJS and extension scripts work on.
import { END, start, type Attribute, type Binding, type Events, type XmlEvent } from './events.js';
import { localName, nameOf, XMLNS_NAMESPACE } from './names.js';
import { NamespaceScope } from './namespace-scope.js';

export const NODE_TYPE = { element: 1, attribute: 2, text: 3, cdata: 4, instruction: 7, comment: 8 };

/** The part of the DOM that we touch. */
export interface DomNode {
  nodeType: number;
  nodeName: string;
  namespaceURI?: string | null;
  /** An attribute's value. */
  value?: string;
  /** The content of a text, a comment or an instruction. */
  data?: string;
  target?: string;
  attributes?: ArrayLike<DomNode> | null;
  parentNode?: DomNode | null;
  firstChild?: DomNode | null;
  nextSibling?: DomNode | null;
  appendChild(child: DomNode): unknown;
  setAttributeNode(attribute: DomNode): unknown;
}

export interface DomDocument extends DomNode {
  createDocumentFragment(): DomNode;
  createElementNS(namespace: string | null, name: string): DomNode;
  createAttributeNS(namespace: string | null, name: string): DomNode;
  createTextNode(text: string): DomNode;
  createComment(text: string): DomNode;
  createProcessingInstruction(target: string, text: string): DomNode;
}

/**
 * Builds events under a parent. It gives every node made, with the declarations and attributes, in document order.
 * `asDeclared` is for events that have their declarations already, and keeps those that repeat an outer one.
 */
export function buildDom(
  events: Events,
  document: DomDocument,
  parent: DomNode = document,
  { asDeclared = false } = {},
): DomNode[] {
  const scope = new NamespaceScope();
  const open = [parent];
  const made: DomNode[] = [];
  const append = (node: DomNode): DomNode => {
    open[open.length - 1]?.appendChild(node);
    made.push(node);
    return node;
  };
  const setAttribute = (element: DomNode, uri: string, name: string, value: string): void => {
    const attribute = Object.assign(document.createAttributeNS(uri, name), { nodeValue: value, value });
    element.setAttributeNode(attribute);
    made.push(attribute);
  };
  for (const event of events) {
    if (typeof event === 'string') append(document.createTextNode(event));
    else if (event.kind === 'start') {
      const { name, namespaces, attributes } = asDeclared ? event : scope.open(event);
      const element = append(document.createElementNS(name.uri, name.qualified));
      for (const { prefix, uri } of namespaces)
        setAttribute(element, XMLNS_NAMESPACE, `xmlns${prefix && ':'}${prefix}`, uri);
      for (const attribute of attributes)
        setAttribute(element, attribute.name.uri, attribute.name.qualified, attribute.value);
      open.push(element);
    } else if (event.kind === 'end') {
      scope.close();
      open.pop();
    } else if (event.kind === 'instruction')
      append(document.createProcessingInstruction(event.target, event.text));
    else
      append(event.kind === 'raw' ? document.createTextNode(event.text) : document.createComment(event.text));
  }
  return made;
}

/** The events of a node and what it holds. An attribute gives its text. */
export function eventsOfDom(node: DomNode, events: XmlEvent[] = []): XmlEvent[] {
  const { nodeType, target = '' } = node;
  const text = (nodeType === NODE_TYPE.attribute ? node.value : node.data) ?? '';
  if (nodeType === NODE_TYPE.comment) events.push({ kind: 'comment', text });
  else if (nodeType === NODE_TYPE.instruction) events.push({ kind: 'instruction', target, text });
  else if (nodeType >= NODE_TYPE.attribute && nodeType <= NODE_TYPE.cdata) {
    if (text) events.push(text);
  } else {
    if (nodeType === NODE_TYPE.element) events.push(startOf(node));
    for (let child = node.firstChild; child; child = child.nextSibling) eventsOfDom(child, events);
    if (nodeType === NODE_TYPE.element) events.push(END);
  }
  return events;
}

/** XPath's string value. */
export function textOfDom(node: DomNode): string {
  if (node.nodeType === NODE_TYPE.comment || node.nodeType === NODE_TYPE.instruction) return node.data ?? '';
  return eventsOfDom(node)
    .filter((event) => typeof event === 'string')
    .join('');
}

export function isDomNode(value: unknown): value is DomNode {
  return typeof value === 'object' && typeof (value as Partial<DomNode> | null)?.nodeType === 'number';
}

export function startOf(element: DomNode): XmlEvent {
  const attributes: Attribute[] = [];
  const namespaces: Binding[] = [];
  for (let n = 0, count = element.attributes?.length ?? 0; n < count; n += 1) {
    const { nodeName, namespaceURI, value = '' } = element.attributes?.[n] as DomNode;
    if (nodeName === 'xmlns') namespaces.push({ prefix: '', uri: value });
    else if (nodeName.startsWith('xmlns:')) namespaces.push({ prefix: localName(nodeName), uri: value });
    else attributes.push({ name: nameOf(nodeName, namespaceURI ?? ''), value });
  }
  return start(nameOf(element.nodeName, element.namespaceURI ?? ''), attributes, namespaces);
}
