// Converts a caller's DOM to the engine's tree. The tree is cached until the DOM may have changed.
import { badArgument } from '../engine/errors.js';
import { NODE_TYPE, startOf, type DomNode } from '../engine/xml/dom.js';
import { END, isStart, type XmlEvent } from '../engine/xml/events.js';
import { nameOf, XHTML_NAMESPACE } from '../engine/xml/names.js';
import { DECLARATION, Tree } from '../engine/xml/tree.js';
import { treeFrom } from '../engine/xml/tree-builder.js';
import { nextVersion, type HeldDocument, type Located } from './held.js';

interface Observer {
  observe(node: DomNode, options: object): void;
  takeRecords(): unknown[];
  disconnect(): void;
}

interface Window {
  MutationObserver?: new (onChange: () => void) => Observer;
}

interface CallersNode extends DomNode {
  localName?: string | null;
  ownerElement?: CallersNode | null;
  ownerDocument?: CallersNode | null;
  defaultView?: Window | null;
  contentType?: string;
  URL?: string;
}

type Link = DomNode | null | undefined;

interface DomTree extends HeldDocument {
  numbers: Map<DomNode, number>;
  isCurrent(): boolean;
}

const DOM_DOCUMENT = 9;
const EVERY_CHANGE = { subtree: true, childList: true, attributes: true, characterData: true };

const known = new WeakMap<DomNode, DomTree>();
/** Counts calls to the library. Without a MutationObserver, a DOM is assumed to be unchanged only within one call. */
let call = 0;

export function beginCall(): void {
  call += 1;
}

export function locateInDom(node: CallersNode): Located {
  let top: CallersNode = node;
  for (let above; (above = top.parentNode ?? top.ownerElement);) top = above;
  let document = known.get(top);
  if (!document?.isCurrent()) known.set(top, (document = read(top)));
  const number = document.numbers.get(node);
  if (number === undefined) throw badArgument(`XPath has no node for ${node.nodeName} here`);
  return { document, node: number };
}

function read(top: CallersNode): DomTree {
  const owner = top.ownerDocument ?? top;
  const { events, runs } = walkDom(top, owner.contentType === 'text/html');
  const tree = new Tree(treeFrom(events));
  const [nodes, numbers] = [[top] as DomNode[], new Map<DomNode, number>([[top, 0]])];
  for (let node = 1, at = 0; node < tree.size; node += 1) {
    const run = tree.kindOf(node) === DECLARATION ? [] : (runs[at++] ?? []);
    nodes.push(run[0] ?? top);
    for (const one of run) numbers.set(one, node);
  }
  const url = /^(https?|file):/.test(owner.URL ?? '') ? owner.URL : undefined;
  return {
    tree,
    url,
    numbers,
    version: nextVersion(),
    nodeAt: (node) => nodes[node],
    isCurrent: watch(top, owner),
  };
}

/** `runs` lists the DOM nodes for each XPath node, in order. Adjacent text nodes are a single node in XPath. */
function walkDom(top: CallersNode, isHtml: boolean): { events: XmlEvent[]; runs: DomNode[][] } {
  const [events, runs] = [[] as XmlEvent[], [] as DomNode[][]];
  const add = (event: XmlEvent, node: DomNode): void => {
    if (typeof event === 'string' && typeof events.at(-1) === 'string') runs.at(-1)?.push(node);
    else runs.push([node]);
    events.push(event);
  };
  const enter = (node: CallersNode): void => {
    const { nodeType, data: text = '', target = '' } = node;
    const isText = nodeType === NODE_TYPE.text || nodeType === NODE_TYPE.cdata;
    if (nodeType === NODE_TYPE.element) {
      const start = startOf(node);
      // As in a browser's XPath, an unprefixed name must match an HTML element, so drop the XHTML namespace.
      const isOfHtml = isHtml && node.namespaceURI === XHTML_NAMESPACE && isStart(start);
      add(isOfHtml ? { ...start, name: nameOf(node.localName ?? ''), namespaces: [] } : start, node);
      for (const attribute of Array.from(node.attributes ?? []))
        if (!/^xmlns(:|$)/.test(attribute.nodeName)) runs.push([attribute]);
    } else if (nodeType === NODE_TYPE.comment) add({ kind: 'comment', text }, node);
    // Skip the nodes that xmldom creates for the XML declaration and for whitespace around the root element.
    else if (nodeType === NODE_TYPE.instruction && target !== 'xml')
      add({ kind: 'instruction', target, text }, node);
    else if (isText && text && node.parentNode?.nodeType !== DOM_DOCUMENT) add(text, node);
  };
  for (let node: Link = top; node;) {
    enter(node);
    let next: Link = node.nodeType === NODE_TYPE.attribute ? null : node.firstChild;
    for (let left: Link = node; !next && left; left = left === top ? null : left.parentNode) {
      if (left.nodeType === NODE_TYPE.element) events.push(END);
      next = left === top ? null : left.nextSibling;
    }
    node = next;
  }
  return { events, runs };
}

/** Returns a function that tells whether the DOM is unchanged. xmldom has no MutationObserver to detect that. */
function watch(top: DomNode, owner: CallersNode): () => boolean {
  const readAt = call;
  const { MutationObserver } = owner.defaultView ?? (globalThis as Window);
  let observer: Observer | undefined;
  const stop = (): void => {
    observer?.disconnect();
    observer = undefined;
  };
  try {
    observer = MutationObserver && new MutationObserver(stop);
    observer?.observe(top, EVERY_CHANGE);
  } catch {
    // The node belongs to a different DOM implementation than the observer.
    observer = undefined;
  }
  return () => {
    if (observer?.takeRecords().length) stop();
    return observer !== undefined || readAt === call;
  };
}
