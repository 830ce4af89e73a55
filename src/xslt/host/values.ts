/** The part of SaxonJS's DOM that we touch. */
export interface DomNode {
  nodeType: number;
  textContent?: string | null;
  value?: string;
  documentElement?: DomNode;
  childNodes?: ArrayLike<DomNode>;
  getAttribute(name: string): string | null;
}

/** A script's own object on its way through XPath. */
class Opaque {
  constructor(readonly value: unknown) {}

  toString(): string {
    return 'toString' in Object(this.value) ? String(this.value) : '[object Object]';
  }
}

/** A node-set as scripts get it: an array that also answers as Xalan's NodeList and NodeIterator do. */
class NodeSet extends Array<DomNode> {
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
    return first ? textOf(first) : '';
  }
}

const originals = new WeakMap<object, DomNode>();
const objects = new WeakMap<DomNode, Opaque>();

export function standIn(node: DomNode, object: Opaque): DomNode {
  objects.set(node, object);
  return node;
}

export function isStandIn(node: DomNode): boolean {
  return objects.has(node);
}

export function toScript(value: unknown): unknown {
  if (isNode(value) && isStandIn(value)) return objects.get(value)?.value;
  if (value !== null && !isNode(value) && !Array.isArray(value)) return value;
  const items: unknown[] = [value ?? []].flat();
  return items.every(isNode) ? NodeSet.from(items, withGetters) : items.map(toScript);
}

/** As in Xalan: nodes make a node-set, the three primitives are themselves, and all else passes through. */
export function fromScript(value: unknown): unknown {
  if (value === undefined || value === null) return null;
  const primitive = /^\[object (String|Number|Boolean)]$/.test(Object.prototype.toString.call(value));
  if (primitive) return value.valueOf();
  const items: unknown[] = [value].flat();
  return items.every(isNode) ? items.map((node) => originals.get(node) ?? node) : new Opaque(value);
}

/** Scripts for Xalan were given Java's DOM, where nodeName is getNodeName(). */
export function withGetters(node: DomNode): DomNode {
  const wrapped = (value: unknown): unknown =>
    isNode(value) ? withGetters(value) : isNodeList(value) ? toScript(Array.from(value)) : value;
  const view = new Proxy(node, {
    get(target, key): unknown {
      const own: unknown = Reflect.get(target, key);
      if (typeof own === 'function') return (...args: unknown[]) => wrapped(own.apply(target, args));
      if (own !== undefined || typeof key !== 'string') return own;
      const [, first = '', rest = ''] = /^get([A-Z])(.*)/.exec(key) ?? [];
      if (first) return () => wrapped(Reflect.get(view, first.toLowerCase() + rest) ?? null);
      return key === 'textContent' || key === 'nodeValue' ? target.value : undefined;
    },
  });
  originals.set(view, node);
  return view;
}

function textOf(node: DomNode): string {
  return node.value ?? node.textContent ?? Array.from(node.childNodes ?? [], textOf).join('');
}

function isNode(value: unknown): value is DomNode {
  return typeof value === 'object' && typeof (value as Partial<DomNode> | null)?.nodeType === 'number';
}

function isNodeList(value: unknown): value is ArrayLike<DomNode> {
  return typeof value === 'object' && value !== null && 'length' in value;
}
