import { randomUUID } from 'node:crypto';
import { utf8SlicesOf } from '../engine/platform.js';
import { ByteWriter } from '../engine/xml/byte-writer.js';
import { SPACE } from '../engine/xml/reader/bytes.js';
import { shareNumbers } from '../engine/xml/shared-memory.js';
import { ATTRIBUTE, ELEMENT, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { fieldOfPair, fieldsIn, finderOf, tidy, xpathOf } from './fields.js';
import { filterOf, type Filter } from './filters.js';
import { searchable } from './fold.js';
import { sizeOfGroups, toGroups, type Groups } from './groups.js';
import { fillerBefore, findItems } from './items.js';
import { namingOf, namingTest, pairReaderOf, pathOfPair, type Naming } from './pairs.js';
import { ColumnWriter, sizeOfColumn, type TextColumn } from './text-column.js';

/** What a rule says about a list. All but `item` and `heading` are fields, and `title` may be several. */
export interface ItemRule {
  item?: string;
  key?: string;
  sort?: string[];
  filter?: string[];
  title?: string;
  image?: string;
  text?: string;
  facts?: string[];
  heading?: string;
}

const ITEM_ATTRIBUTES = [
  'item',
  'key',
  'title',
  'image',
  'text',
  'sort',
  'filter',
  'facts',
  'heading',
] as const;

/** Just those attributes, and only those that are given. */
export function itemRuleIn(rule: ItemRule): ItemRule {
  return Object.fromEntries(
    ITEM_ATTRIBUTES.flatMap((name) => (rule[name] === undefined ? [] : [[name, rule[name]]])),
  );
}

/** As a key: the item's place in the catalog, from 1. */
export const POSITION = 'position()';

/** Where things are in a tree. An item is known by its position in `items`. */
export interface ItemIndex {
  /** Unique to it. */
  id: string;
  items: Uint32Array;
  xpath: string;
  /** The ancestors of items, in document order. */
  holders: Uint32Array;
  /** For each of those, its attributes and the children that neither are nor hold an item. */
  others: Groups;
  keys: TextColumn;
  words: TextColumn;
  filters: Filter[];
  /** How the items name their values. It is known only for the view, or if the rule names such a value. */
  naming: Naming;
  /** For each field of the rule that is the name in a pair, the path that leads to its value. */
  paths: Map<string, string>;
  /** What the rule names and the catalog lacks. */
  mistakes: string[];
}

/** Addresses are not what people search for: every item would match "jpg". */
const ADDRESS = /^(url|uri|href|src)$/i;
const FIELD_ATTRIBUTES = ['key', 'sort', 'filter', 'title', 'image', 'text', 'facts'] as const;
const NO_NAMING: Naming = { spellings: [] };

export function indexItems(data: TreeData, rule: ItemRule, isForView = false): ItemIndex {
  const tree = new Tree(data);
  const { nodes, xpath } = findItems(tree, rule.item);
  const unknown = FIELD_ATTRIBUTES.flatMap((attribute) => fieldsOf(rule, attribute)).filter(
    (field) => !hasField(tree, nodes, field),
  );
  const found = (isForView && rule.item !== undefined) || unknown.length ? namingOf(tree, nodes) : NO_NAMING;
  const paths = new Map<string, string>();
  for (const field of unknown) {
    const path = pathOfPair(tree, nodes, found, field);
    if (path !== undefined) paths.set(field, path);
  }
  // For any other stylesheet a header stays an item, until its rule names a column.
  const naming = isForView || paths.size ? found : NO_NAMING;

  const items: number[] = [];
  const keys = new ColumnWriter(tree.text.length >> 3);
  const words = new ColumnWriter(tree.text.length + tree.size);
  const findKey = finderOf(tree, pathIn({ paths }, rule.key ?? '*'));
  const textIn = textReaderOf(tree, namingTest(tree, naming));
  for (const [position, item] of nodes.entries()) {
    const text = textIn(item);
    if (naming.sheet?.headers.length && (position < naming.sheet.skipped || !text.trim())) continue;
    const node = rule.key === POSITION ? undefined : findKey(item)[0];
    items.push(item);
    keys.add(
      rule.key === POSITION ? String(position + 1) : tidy(node === undefined ? '' : tree.textOf(node)),
    );
    words.add(searchable(text));
  }
  return {
    id: randomUUID(),
    items: shareNumbers(items),
    xpath,
    ...frameOf(tree, nodes),
    keys: keys.column(),
    words: words.column(),
    filters: (rule.filter ?? []).map((field) => ({
      field,
      ...filterOf(tree, items, pathIn({ paths }, field), isForView),
    })),
    naming,
    paths,
    mistakes: mistakesIn(rule, tree, items, found, new Set(unknown.filter((field) => !paths.has(field)))),
  };
}

/** A field of the index's rule, in the form that `finderOf` and `xpathOf` take. */
export function pathIn({ paths }: Pick<ItemIndex, 'paths'>, field: string): string {
  return paths.get(field) ?? field;
}

export function xpathIn(index: ItemIndex, field: string): string {
  return xpathOf(pathIn(index, field));
}

function fieldsOf(rule: ItemRule, attribute: (typeof FIELD_ATTRIBUTES)[number]): string[] {
  const fields = attribute === 'title' ? fieldsIn(rule.title ?? '') : [rule[attribute] ?? []].flat();
  return fields.filter((field) => field !== POSITION);
}

export function sizeOfIndex({ items, holders, others, keys, words, filters }: ItemIndex): number {
  const own =
    items.byteLength + holders.byteLength + sizeOfGroups(others) + sizeOfColumn(keys) + sizeOfColumn(words);
  return filters.reduce(
    (size, filter) =>
      size + (filter.caseless ? 2 : 1) * sizeOfColumn(filter.values) + sizeOfGroups(filter.items),
    own,
  );
}

function frameOf(tree: Tree, items: number[]): Pick<ItemIndex, 'holders' | 'others'> {
  const holders = new Set([tree.root()]);
  for (const item of items)
    for (let above = tree.parentOf(item); !holders.has(above); above = tree.parentOf(above))
      holders.add(above);
  const isListed = new Uint8Array(tree.size);
  for (const node of [...items, ...holders]) isListed[node] = 1;
  const othersOf = (holder: number): number[] => {
    const others: number[] = [];
    for (let node = holder + 1; node < tree.endOf(holder); node = tree.endOf(node)) {
      if (!isListed[node]) others.push(node);
      // What travels with an item is left out, so that the list does not grow with the catalog.
      else for (const first = fillerBefore(tree, node); (others.at(-1) ?? 0) >= first;) others.pop();
    }
    return others;
  };
  const ordered = [...holders].sort((a, b) => a - b);
  return { holders: shareNumbers(ordered), others: toGroups(ordered.map(othersOf)) };
}

/** A start tag parts words and adds its attributes' values. */
function textReaderOf(tree: Tree, isNaming?: (node: number) => boolean): (item: number) => string {
  const isAddress = tree.names.map(({ local }) => ADDRESS.test(local));
  // Decoding each text by itself would take most of the time.
  const text = new ByteWriter(0);
  return (item) => {
    text.length = 0;
    for (let node = item, end = tree.endOf(item); node < end; node += 1) {
      const kind = tree.kindOf(node);
      if (kind !== TEXT && isNaming?.(node)) {
        node = tree.endOf(node) - 1;
        continue;
      }
      const hasWords =
        kind === TEXT ? !tree.isSpace(node) : kind === ATTRIBUTE && !isAddress[tree.nameNumberOf(node)];
      if (hasWords) text.writeBytes(tree.text, tree.startOf(node), tree.startOf(node + 1));
      const parts = kind === ELEMENT || (kind === TEXT ? !hasWords : hasWords);
      if (parts && text.bytes[text.length - 1] !== SPACE) text.writeByte(SPACE);
    }
    return utf8SlicesOf(text.bytes)(0, text.length);
  };
}

function mistakesIn(
  rule: ItemRule,
  tree: Tree,
  items: number[],
  naming: Naming,
  missing: Set<string>,
): string[] {
  const namesBelow = (node: number): string => {
    const names = [ELEMENT, ATTRIBUTE].flatMap((kind) =>
      tree
        .childrenOf(node, kind)
        .map((child) => (kind === ATTRIBUTE ? '@' : '') + tree.nameOf(child).qualified),
    );
    const pairs = pairReaderOf(tree, naming)(node).map(({ name }) => fieldOfPair(name));
    return [...new Set([...pairs, ...names])].slice(0, 12).join(', ') || 'only text';
  };
  const [first] = items;
  if (first === undefined) {
    const isEmpty = !tree.childrenOf(tree.root()).length;
    return isEmpty
      ? []
      : [`The rule's item="${rule.item ?? ''}" matches nothing; the root holds ${namesBelow(tree.root())}`];
  }
  return FIELD_ATTRIBUTES.flatMap((attribute) =>
    fieldsOf(rule, attribute)
      .filter((field) => missing.has(field))
      .map(
        (field) =>
          `The rule's ${attribute} "${field}" matches nothing; the first item holds ${namesBelow(first)}`,
      ),
  );
}

function hasField(tree: Tree, items: number[], field: string): boolean {
  const find = finderOf(tree, field);
  return items.some((item) => find(item).length > 0);
}
