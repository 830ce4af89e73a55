import { newDomDocument } from '../../platform.js';
import { buildDom, eventsOfDom, type DomDocument, type DomNode } from '../../xml/dom.js';
import { element } from '../../xml/events.js';
import { eventsOf, NAMESPACE } from '../../xml/tree.js';
import { addEvents, documentOf, kindOf, NODES, valueOf } from '../../xpath/nodes.js';
import { inOrder } from '../../xpath/order.js';
import { Fragment, type Value } from '../../xpath/values.js';
import type { ScriptValue } from '../library/script-values.js';
import { childrenOf } from './modes.js';
import type { ScriptAnswer } from '../job.js';

const [DOM_DOCUMENT, DOM_FRAGMENT] = [9, 11];

function newDocument(): DomDocument {
  return newDomDocument() as DomDocument;
}

/** Scripts work on the standard DOM. A document gets a copy in that form when one of its nodes first reaches one. */
export class ScriptNodes {
  private readonly copies = new Map<number, DomNode[]>();
  private readonly originals = new Map<DomNode, number>();

  private calls = 0;

  constructor(
    private readonly url: string,
    private readonly answers?: ScriptAnswer[],
  ) {}

  toDom(node: number): DomNode {
    if (kindOf(node) === NAMESPACE) return newDocument().createTextNode(valueOf(node));
    const { root } = documentOf(node);
    return (this.copies.get(root) ?? this.copy(root))[node - root] as DomNode;
  }

  elementWith(attributes: Record<string, string>): DomNode {
    return buildDom(element('attributes', attributes), newDocument())[0] as DomNode;
  }

  toScript(value: Value): ScriptValue {
    const plain = value instanceof Fragment ? value.nodes() : value;
    return Array.isArray(plain) ? plain.map((node) => this.toDom(node)) : plain;
  }

  /** What a script gives, or gave at this point of an earlier run. */
  answer(name: string, call: () => ScriptValue): Value {
    let known = this.answers?.[this.calls];
    if (known?.name !== name) {
      const given = call();
      known = {
        name,
        value: Array.isArray(given) ? given.map((node) => this.originals.get(node) ?? node) : given,
      };
      this.answers?.splice(this.calls, Infinity, known);
    }
    this.calls += 1;
    const { value } = known;
    return Array.isArray(value)
      ? inOrder(value.flatMap((node) => (typeof node === 'number' ? node : this.added(node))))
      : value;
  }

  private copy(root: number): DomNode[] {
    const events = eventsOf(NODES, root);
    const document = newDocument();
    // A DOM document can hold neither text nor a second element.
    const top = documentOf(root).tree ? document : document.createDocumentFragment();
    const nodes = [top, ...buildDom(events, document, top, { asDeclared: true })];
    for (const [n, node] of nodes.entries()) this.originals.set(node, root + n);
    this.copies.set(root, nodes);
    return nodes;
  }

  /** A node that the script has made. */
  private added(node: DomNode): number[] {
    const root = addEvents(eventsOfDom(node), this.url);
    return node.nodeType === DOM_DOCUMENT || node.nodeType === DOM_FRAGMENT ? [root] : childrenOf(root);
  }
}
