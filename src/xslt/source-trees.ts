import { LRUCache } from 'lru-cache';
import { MEGABYTE } from '../limits.js';
import { asBuffer } from '../xml/shared-memory.js';
import { unescapeXml } from '../xml/text.js';
import { ATTRIBUTE, tokensOf, type Token } from '../xml/tokens.js';
import { SaxonJS } from './saxon.js';

/** The part of the standard DOM that we call. */
interface Parent {
  appendChild(child: object): void;
}

interface Element extends Parent {
  setAttributeNode(attribute: object): void;
}

export interface SourceTree extends Parent {
  implementation: { createDocument(namespace: null, name: null, doctype: null): SourceTree };
  createElementNS(namespace: string, name: string): Element;
  createAttributeNS(namespace: string, name: string): object;
  createTextNode(text: string): object;
  createComment(text: string): object;
  createProcessingInstruction(target: string, text: string): object;
}

const { implementation } = parsed('<a/>');

/** SaxonJS's tree of XML that libxml2 wrote. */
export function treeOf(xml: string, url: string): SourceTree {
  // Its parser is several times slower than the DOM's methods, but only it can declare a namespace.
  const tree = /xmlns|[ <]xml:/.test(xml) ? parsed(xml) : built(xml);
  // Each transform turns its source into a string and drops that, at a tenth of its time.
  return Object.assign(tree, { _saxonDocUri: url, _saxonBaseUri: url, toString: () => url });
}

function parsed(xml: string): SourceTree {
  return SaxonJS.XPath.evaluate('parse-xml($xml)', null, { params: { xml } }) as SourceTree;
}

function built(xml: string): SourceTree {
  const document = implementation.createDocument(null, null, null);
  const open: Parent[] = [document];
  for (const token of tokensOf(xml)) {
    if (token.kind === 'end') {
      open.pop();
      continue;
    }
    const node = nodeOf(token, document);
    open.at(-1)?.appendChild(node);
    if (token.kind === 'start') open.push(node as Parent);
  }
  return document;
}

function nodeOf({ kind, name, source }: Token, document: SourceTree): object {
  if (kind === 'text') return document.createTextNode(unescapeXml(source));
  if (kind === 'comment') return document.createComment(source.slice('<!--'.length, -'-->'.length));
  if (kind === 'declaration') {
    const [, target = '', text = ''] = /^<\?([^ ]+) ?([^]*)\?>$/.exec(source) ?? [];
    return document.createProcessingInstruction(target, text);
  }
  const element = document.createElementNS('', name);
  for (const [, key = '', escaped = ''] of source.includes('=') ? source.matchAll(ATTRIBUTE) : []) {
    const value = unescapeXml(escaped);
    element.setAttributeNode(Object.assign(document.createAttributeNS('', key), { nodeValue: value, value }));
  }
  return element;
}

/** A tree takes some 30 times the size of its XML, so those kept may fill about an eighth of a worker's heap. */
const HEAP_PER_BYTE = 256;

let kept: LRUCache<string, SourceTree> | undefined;

/** The tree of a whole document. `key` must name the stylesheet too, because xsl:strip-space may change a tree. */
export function keptTree(key: string, xml: Uint8Array, url: string, heapMb: number): SourceTree {
  kept ??= new LRUCache({ maxSize: Math.ceil((heapMb * MEGABYTE) / HEAP_PER_BYTE) });
  let tree = kept.get(key);
  // A key may depend on a parameter.
  if (tree) SaxonJS.resetIndexes(tree);
  else kept.set(key, (tree = treeOf(asBuffer(xml).toString(), url)), { size: xml.length });
  return tree;
}
