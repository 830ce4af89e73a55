import { KIND_MASK, DECLARATION } from '../../xml/tree.js';
import { asString, type Run } from '../../xpath/compiled.js';
import { endOf, typeOf } from '../../xpath/nodes.js';
import { inOrder } from '../../xpath/order.js';
import { toTexts, type NodeSet } from '../../xpath/values.js';
import { Activation, type Context, type Session } from './model.js';
import { compileAlternatives, type Alternative } from './patterns.js';
import { spend } from '../../xpath/budget.js';

/** One xsl:key. */
export interface Key {
  alternatives: Alternative[];
  use: Run<string | string[]>;
}

export function compileKey(at: Context): Key {
  const use = at.expression('use');
  const isOneText = use.type !== 'nodes' && use.type !== 'any';
  return {
    alternatives: compileAlternatives(at, 'match'),
    use: isOneText ? asString(use) : (node, frame) => toTexts(use.run(node, frame)),
  };
}

/** Fills in the nodes of a document by their values, for all the keys of one name. */
export function fillIndex(index: Map<string, NodeSet>, keys: Key[], root: number, session: Session): void {
  const frame = new Activation(session, root, []);
  const add = (value: string, node: number): void => {
    const nodes = index.get(value);
    if (nodes) nodes.push(node);
    else index.set(value, [node]);
  };
  for (const { alternatives, use } of keys) {
    for (const { test, rest } of alternatives) {
      for (let node = root, end = endOf(root); node < end; node += 1) {
        const type = typeOf(node);
        if ((type & test.mask) !== test.value || (type & KIND_MASK) === DECLARATION) continue;
        spend();
        frame.current = node;
        if (rest && !rest(node, frame)) continue;
        const values = use(node, frame);
        if (typeof values === 'string') add(values, node);
        else for (const value of values) add(value, node);
      }
    }
  }
  for (const [value, nodes] of index) if (nodes.length > 1) index.set(value, inOrder(nodes));
}
