import { ATTRIBUTE } from '../xml/tree.js';
import { documentOf, endOf, kindOf, nameOf, parentOf, valueOf, type Document } from './nodes.js';
import { inOrder } from './order.js';
import { normalizeSpace } from './strings.js';
import { toTexts, type NodeSet, type Value } from './values.js';

const indexes = new WeakMap<Document, Map<string, number>>();

/** XPath's id(), in the document of a node. An ID is an xml:id, or an attribute that the DTD declares as one. */
export function elementsWithIds(ids: Value, node: number): NodeSet {
  const document = documentOf(node);
  const index = indexes.get(document) ?? indexOf(document);
  indexes.set(document, index);
  return inOrder(
    toTexts(ids).flatMap((list) =>
      normalizeSpace(list)
        .split(' ')
        .flatMap((id) => index.get(id) ?? []),
    ),
  );
}

function indexOf({ root, tree }: Document): Map<string, number> {
  const declared = new Set(tree?.data.dtd?.idAttributes);
  const index = new Map<string, number>();
  // Backwards, so that the first of two alike wins.
  for (let node = endOf(root) - 1; node > root; node -= 1) {
    if (kindOf(node) !== ATTRIBUTE) continue;
    const { qualified } = nameOf(node);
    if (qualified === 'xml:id' || declared.has(`${nameOf(parentOf(node)).qualified} ${qualified}`))
      index.set(normalizeSpace(valueOf(node)), parentOf(node));
  }
  index.delete('');
  return index;
}
