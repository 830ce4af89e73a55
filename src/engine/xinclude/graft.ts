// Puts a node of one document into another, with what it inherited from its ancestors.
import { withBase } from '../xml/input.js';
import { nameOf, XML_NAMESPACE } from '../xml/names.js';
import { ATTRIBUTE, DECLARATION, type DtdFacts, type Tree } from '../xml/tree.js';
import type { TreeBuilder } from '../xml/tree-builder.js';

/** The base URL of a node, in a document at `url`. */
export function baseIn(tree: Tree, node: number, url: string): string {
  return node > 0
    ? withBase(baseIn(tree, tree.parentOf(node), url), tree.attributeOf(node, 'xml:base'))
    : url;
}

/** Opens a copy of an element with every namespace that was in scope, and gives its first child. `base` replaces its xml:base. */
export function openGraft(builder: TreeBuilder, tree: Tree, element: number, base?: string): number {
  builder.copyNode(tree, element);
  const namespaces = tree.namespacesAt(element);
  // The element's new parent may have a default namespace.
  if (!namespaces.has('')) namespaces.set('', '');
  for (const [prefix, uri] of namespaces)
    builder.leaf(DECLARATION, builder.numberOf(nameOf(prefix))).writeText(uri);
  const attributes = tree.childrenOf(element, ATTRIBUTE);
  for (const node of attributes)
    if (base === undefined || tree.nameOf(node).qualified !== 'xml:base') builder.copyNode(tree, node);
  if (base) builder.leaf(ATTRIBUTE, builder.numberOf(nameOf('xml:base', XML_NAMESPACE))).writeText(base);
  return element + 1 + attributes.length + tree.childrenOf(element, DECLARATION).length;
}

/** One URL as seen from another. As in libxml2, it is empty for a file in the same folder. */
export function relativeBase(url: string, from: string): string {
  const [to, folders] = [url.split('/'), from.replace(/\?.*/s, '').split('/').slice(0, -1)];
  let common = 0;
  while (common < Math.min(folders.length, to.length - 1) && to[common] === folders[common]) common += 1;
  const way = '../'.repeat(folders.length - common) + to.slice(common).join('/');
  return way.includes('/') ? way : '';
}

/** What the DTDs of some documents say, for the one that is made of them. */
export function joinedFacts(trees: Tree[]): DtdFacts | undefined {
  const all = trees.flatMap(({ data }) => data.dtd ?? []);
  return all.length
    ? {
        publicId: trees[0]?.data.dtd?.publicId,
        idAttributes: [...new Set(all.flatMap(({ idAttributes }) => idAttributes))],
        unparsedEntities: [...new Map(all.toReversed().flatMap(({ unparsedEntities }) => unparsedEntities))],
      }
    : undefined;
}
