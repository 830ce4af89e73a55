// Maps between a caller's nodes, from `parse` or a DOM, and the nodes of the engine's trees.
import { isDomNode } from '../engine/xml/dom.js';
import { isStart, type XmlEvent } from '../engine/xml/events.js';
import {
  ATTRIBUTE,
  COMMENT,
  DOCUMENT,
  ELEMENT,
  eventsOf,
  INSTRUCTION,
  TEXT,
  Tree,
  type TreeData,
} from '../engine/xml/tree.js';
import { writeXml } from '../engine/xml/write.js';
import { locateInDom } from './dom-trees.js';
import { nextVersion, type HeldDocument, type Located } from './held.js';
import type { XmlNode } from './types.js';

const DOM_TYPES: Record<number, [type: number, name?: string] | undefined> = {
  [DOCUMENT]: [9, '#document'],
  [ELEMENT]: [1],
  [ATTRIBUTE]: [2],
  [TEXT]: [3, '#text'],
  [INSTRUCTION]: [7],
  [COMMENT]: [8, '#comment'],
};

class ParsedNode implements XmlNode {
  readonly #document: HeldDocument;
  readonly #node: number;

  constructor(document: HeldDocument, node: number) {
    this.#document = document;
    this.#node = node;
  }

  static locate(value: object): Located | undefined {
    return #node in value ? { document: value.#document, node: value.#node } : undefined;
  }

  get nodeType(): number {
    return DOM_TYPES[this.#kind]?.[0] ?? 0;
  }

  get nodeName(): string {
    return DOM_TYPES[this.#kind]?.[1] ?? this.#tree.nameOf(this.#node).qualified;
  }

  get localName(): string | null {
    return this.#kind === ELEMENT || this.#kind === ATTRIBUTE ? this.#tree.nameOf(this.#node).local : null;
  }

  get namespaceURI(): string | null {
    return (this.localName && this.#tree.nameOf(this.#node).uri) || null;
  }

  get textContent(): string {
    return this.#tree.textOf(this.#node);
  }

  get nodeValue(): string | null {
    return this.#kind > ELEMENT ? this.textContent : null;
  }

  get parentNode(): XmlNode | null {
    return this.#node ? this.#at(this.#tree.parentOf(this.#node)) : null;
  }

  get childNodes(): XmlNode[] {
    return this.#tree.childNodesOf(this.#node).map((node) => this.#at(node));
  }

  get attributes(): XmlNode[] {
    return this.#tree.childrenOf(this.#node, ATTRIBUTE).map((node) => this.#at(node));
  }

  getAttribute(name: string): string | null {
    return this.attributes.find(({ nodeName }) => nodeName === name)?.textContent ?? null;
  }

  toString(): string {
    return writeXml(toEvents({ document: this.#document, node: this.#node }));
  }

  get #tree(): Tree {
    return this.#document.tree;
  }

  get #kind(): number {
    return this.#tree.kindOf(this.#node);
  }

  #at(node: number): XmlNode {
    return this.#document.nodeAt(node) as XmlNode;
  }
}

/** Wraps a tree as a parsed document. Node objects are cached, so that callers can compare them with ===. */
export function wrapTree(data: TreeData, url?: string): HeldDocument {
  const tree = new Tree(data);
  let made: (XmlNode | undefined)[] | undefined;
  const nodeAt = (node: number): XmlNode =>
    ((made ??= new Array<XmlNode>(tree.size))[node] ??= new ParsedNode(document, node));
  const document: HeldDocument = { tree, url, version: nextVersion(), nodeAt };
  return document;
}

/** Returns undefined if the value is not a node. */
export function locate(value: unknown): Located | undefined {
  return isDomNode(value) ? (ParsedNode.locate(value) ?? locateInDom(value)) : undefined;
}

/** Returns the events of a subtree, declaring all namespaces in scope on its root. An attribute gives its text. */
export function toEvents({ document: { tree }, node }: Located): XmlEvent[] {
  const events = tree.kindOf(node) === ATTRIBUTE ? [tree.valueOf(node)] : eventsOf(tree, node);
  const [first] = events;
  if (!node || !isStart(first)) return events;
  const namespaces = Array.from(tree.namespacesAt(node), ([prefix, uri]) => ({ prefix, uri }));
  return events.with(0, { ...first, namespaces: namespaces.filter(({ uri }) => uri) });
}
