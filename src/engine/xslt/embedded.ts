import { badStylesheet } from '../errors.js';
import { nameOf } from '../xml/names.js';
import { ATTRIBUTE, DECLARATION, type Tree, type TreeData } from '../xml/tree.js';
import { TreeBuilder } from '../xml/tree-builder.js';

/** The stylesheet that has an id in a document, as a tree of its own with the namespaces that it inherits. */
export function embeddedIn(tree: Tree, id: string, file: string): TreeData {
  const element = stylesheetWithId(tree, id, file);
  const builder = new TreeBuilder(tree.endOf(element) - element, 0, { withMarks: true });
  builder.copyNode(tree, element);
  for (const [prefix, uri] of tree.namespacesAt(element))
    builder.leaf(DECLARATION, builder.numberOf(nameOf(prefix))).writeText(uri);
  builder.copyRange(tree, element + 1 + tree.childrenOf(element, DECLARATION).length, tree.endOf(element));
  builder.close();
  return { ...builder.finish(), lines: builder.marks() };
}

function stylesheetWithId(tree: Tree, id: string, file: string): number {
  for (let node = 1; node < tree.size; node += 1) {
    const parent = tree.parentOf(node);
    const isOnStylesheet =
      tree.kindOf(node) === ATTRIBUTE && /^(stylesheet|transform)$/.test(tree.nameOf(parent).local);
    if (isOnStylesheet && tree.valueOf(node) === id) return parent;
  }
  throw badStylesheet(`No xsl:stylesheet has the id "${id}"`, { file });
}
