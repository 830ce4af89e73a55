import { fold } from './fold.js';
import { shareNumbers } from './shared-memory.js';
import { ColumnWriter, sizeOfColumn, type TextColumn } from './text-column.js';
import { collapseSpace } from './text.js';
import { ATTRIBUTE, COMMENT, ELEMENT, TEXT, Tree, type TreeData } from './tree.js';

export interface ItemRule {
  item?: string;
  key?: string;
}

/** Where things are in a tree, by node. */
export interface ItemIndex {
  items: Uint32Array;
  /** The root's children that are no items. */
  others: Uint32Array;
  keys: TextColumn;
  words: TextColumn;
}

/** Addresses are not what people search for: every item would match "jpg". */
const ADDRESS = /^(url|uri|href|src)$/i;

export function indexItems(data: TreeData, rule: ItemRule): ItemIndex {
  const tree = new Tree(data);
  const root = tree.root();
  const items: number[] = [];
  const others: number[] = [];
  const keys = new ColumnWriter(tree.text.length >> 3);
  const words = new ColumnWriter(tree.text.length + tree.size);
  for (let node = root + 1; node < tree.endOf(root); node = tree.endOf(node)) {
    if (tree.kindOf(node) !== ELEMENT || !isNamed(tree, node, rule.item)) {
      others.push(node);
      continue;
    }
    // What travels with an item is left out, so that the list does not grow with the catalog.
    for (const first = fillerBefore(tree, node); (others.at(-1) ?? 0) >= first;) others.pop();
    items.push(node);
    keys.add(normalizeKey(keyOf(tree, node, rule.key)));
    words.add(fold(searchableIn(tree, node)));
  }
  return {
    items: shareNumbers(items),
    others: shareNumbers(others),
    keys: keys.column(),
    words: words.column(),
  };
}

/** The first of the space and comments just before a node, or else the node itself. */
export function fillerBefore(tree: Tree, node: number): number {
  const isFiller = (at: number): boolean =>
    tree.parentOf(at) === tree.parentOf(node) && (tree.kindOf(at) === COMMENT || tree.isSpace(at));
  let first = node;
  while (isFiller(first - 1)) first -= 1;
  return first;
}

export function normalizeKey(key: string): string {
  return collapseSpace(key).replace(/^ | $/g, '');
}

export function sizeOfIndex({ items, others, keys, words }: ItemIndex): number {
  return items.byteLength + others.byteLength + sizeOfColumn(keys) + sizeOfColumn(words);
}

function keyOf(tree: Tree, item: number, key: string | undefined): string {
  const [kind, name] = key?.startsWith('@') ? [ATTRIBUTE, key.slice(1)] : [ELEMENT, key];
  const node = tree.childrenOf(item, kind).find((child) => isNamed(tree, child, name));
  return node === undefined ? '' : tree.textOf(node);
}

/** A start tag parts words and adds its attributes' values. */
function searchableIn(tree: Tree, item: number): string {
  let text = '';
  for (let node = item, end = tree.endOf(item); node < end; node += 1) {
    const kind = tree.kindOf(node);
    if (kind === ELEMENT) text += ' ';
    else if (kind === TEXT) text += tree.isSpace(node) ? ' ' : tree.valueOf(node);
    else if (kind === ATTRIBUTE && !ADDRESS.test(tree.nameOf(node).local)) text += `${tree.valueOf(node)} `;
  }
  return text;
}

function isNamed(tree: Tree, node: number, wanted: string | undefined): boolean {
  const { qualified, local } = tree.nameOf(node);
  return wanted === undefined || qualified === wanted || local === wanted;
}
