import { LRUCache } from 'lru-cache';
import { MEGABYTE } from '../../engine/units.js';
import { buildDom, type DomDocument, type DomNode } from '../../engine/xml/dom.js';
import { element, type Events } from '../../engine/xml/events.js';
import { sizeOfTree, Tree, type TreeData } from '../../engine/xml/tree.js';
import { SaxonJS } from './saxon-js.js';

const { implementation } = SaxonJS.XPath.evaluate('parse-xml("<a/>")') as {
  implementation: { createDocument(namespace: null, name: null, doctype: null): DomDocument };
};

function newDocument(): DomDocument {
  return implementation.createDocument(null, null, null);
}

/** SaxonJS's form of a tree. */
export function treeOf(data: TreeData, url: string): DomDocument {
  const document = newDocument();
  buildDom(new Tree(data).events(), document);
  // Each transform turns its source into a string and drops that, at a tenth of its time.
  return Object.assign(document, { _saxonDocUri: url, _saxonBaseUri: url, toString: () => url });
}

export function elementsOf(events: Events): DomNode[] {
  const [list, ...nodes] = buildDom(element('list', {}, events), newDocument());
  return nodes.filter(({ parentNode }) => parentNode === list);
}

/** SaxonJS's tree takes some 20 times the size of ours, so those kept may fill about a twelfth of a worker's heap. */
const HEAP_PER_BYTE = 256;

let kept: LRUCache<string, DomDocument> | undefined;

/** The tree of a whole document. `key` must name the stylesheet too, because xsl:strip-space may change a tree. */
export function keptTree(key: string, data: TreeData, url: string, heapMb: number): DomDocument {
  kept ??= new LRUCache({ maxSize: Math.ceil((heapMb * MEGABYTE) / HEAP_PER_BYTE), max: 100 });
  let tree = kept.get(key);
  // A key may depend on a parameter.
  if (tree) SaxonJS.resetIndexes(tree);
  else kept.set(key, (tree = treeOf(data, url)), { size: sizeOfTree(data) });
  return tree;
}
