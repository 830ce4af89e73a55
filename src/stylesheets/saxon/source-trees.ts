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

/** Converts our tree to a SaxonJS DOM. */
export function toSaxonTree(data: TreeData, url: string): DomDocument {
  const document = newDocument();
  buildDom(new Tree(data).events(), document);
  // SaxonJS calls toString() on each source and discards the result, which would take a tenth of a transform's time.
  return Object.assign(document, { _saxonDocUri: url, _saxonBaseUri: url, toString: () => url });
}

export function buildElements(events: Events): DomNode[] {
  const [list, ...nodes] = buildDom(element('list', {}, events), newDocument());
  return nodes.filter(({ parentNode }) => parentNode === list);
}

/** A SaxonJS DOM is about 20 times the size of our tree, so this lets the cache fill about a twelfth of the heap. */
const HEAP_PER_BYTE = 256;

let kept: LRUCache<string, DomDocument> | undefined;

/** Caches a document's DOM. `key` must identify the stylesheet too, because xsl:strip-space may modify the DOM. */
export function getCachedDom(key: string, data: TreeData, url: string, heapMb: number): DomDocument {
  kept ??= new LRUCache({ maxSize: Math.ceil((heapMb * MEGABYTE) / HEAP_PER_BYTE), max: 100 });
  let tree = kept.get(key);
  // An xsl:key may depend on a parameter, so the indexes of an earlier transform cannot be reused.
  if (tree) SaxonJS.resetIndexes(tree);
  else kept.set(key, (tree = toSaxonTree(data, url)), { size: sizeOfTree(data) });
  return tree;
}
