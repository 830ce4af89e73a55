import { isDomNode, textOfDom, type DomNode } from '../../xml/dom.js';
import { Opaque } from '../../xpath/values.js';

/** A value on its way to or from a script. */
export type ScriptValue = string | number | boolean | DomNode[] | Opaque;

/** A node-set as scripts get it: an array that also answers as Xalan's NodeList and NodeIterator do. */
class NodeList extends Array<DomNode> {
  #visited = 0;

  item(position: number): DomNode | null {
    return this[position] ?? null;
  }

  getLength(): number {
    return this.length;
  }

  nextNode(): DomNode | null {
    return this.item(this.#visited++);
  }

  override toString(): string {
    const [first] = this;
    return first ? textOfDom(first) : '';
  }
}

const originals = new WeakMap<object, DomNode>();

export function toScript(value: ScriptValue): unknown {
  if (value instanceof Opaque) return value.value;
  return Array.isArray(value) ? NodeList.from(value, withGetters) : value;
}

/** As in Xalan: nodes make a node-set, the three primitives are themselves, and all else passes through. */
export function fromScript(value: unknown): ScriptValue {
  if (value === undefined || value === null) return [];
  if (/^\[object (String|Number|Boolean)]$/.test(Object.prototype.toString.call(value)))
    return value.valueOf() as string;
  const items: unknown[] = [value].flat();
  return items.every(isDomNode) ? items.map((node) => originals.get(node) ?? node) : new Opaque(value);
}

/** Scripts for Xalan were given Java's DOM, where nodeName is getNodeName(). */
export function withGetters(node: DomNode): DomNode {
  const wrapped = (value: unknown): unknown =>
    isDomNode(value) ? withGetters(value) : isNodeList(value) ? toScript(Array.from(value)) : value;
  const unwrapped = (value: unknown): unknown => originals.get(Object(value) as object) ?? value;
  const view = new Proxy(node, {
    get(target, key): unknown {
      const own: unknown = Reflect.get(target, key);
      if (typeof own === 'function')
        return (...args: unknown[]) => wrapped(own.apply(target, args.map(unwrapped)));
      if (own !== undefined || typeof key !== 'string') return own;
      const [, first = '', rest = ''] = /^get([A-Z])(.*)/.exec(key) ?? [];
      if (first) return () => wrapped(Reflect.get(view, first.toLowerCase() + rest) ?? null);
      return key === 'textContent' || key === 'nodeValue' ? target.value : undefined;
    },
  });
  originals.set(view, node);
  return view;
}

function isNodeList(value: unknown): value is ArrayLike<DomNode> {
  return typeof value === 'object' && value !== null && 'length' in value;
}
