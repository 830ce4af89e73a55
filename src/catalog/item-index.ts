import { randomUUID } from 'node:crypto';
import { utf8SlicesOf } from '../platform.js';
import { ByteWriter } from '../xml/byte-writer.js';
import { SPACE } from '../xml/reader/bytes.js';
import { shareNumbers } from '../xml/shared-memory.js';
import { ATTRIBUTE, ELEMENT, TEXT, Tree, type TreeData } from '../xml/tree.js';
import { finderOf, readerOf, tidy } from './fields.js';
import { searchable } from './fold.js';
import { sizeOfGroups, toGroups, type Groups } from './groups.js';
import { fillerBefore, findItems } from './items.js';
import { ColumnWriter, sizeOfColumn, type TextColumn } from './text-column.js';

/** What a rule says about a list. All but `item` and `heading` are fields. */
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

export interface Filter {
  field: string;
  /** The commonest first. */
  values: TextColumn;
  /** The same in lower case, if spellings that differ by case are one value. */
  caseless?: TextColumn;
  /** The positions of the items that have each value. */
  items: Groups;
}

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
  /** What the rule names and the catalog lacks. */
  mistakes: string[];
}

/** Addresses are not what people search for: every item would match "jpg". */
const ADDRESS = /^(url|uri|href|src)$/i;

export function indexItems(data: TreeData, rule: ItemRule, ignoresCase = false): ItemIndex {
  const tree = new Tree(data);
  const { nodes: items, xpath } = findItems(tree, rule.item);
  const keys = new ColumnWriter(tree.text.length >> 3);
  const words = new ColumnWriter(tree.text.length + tree.size);
  const findKey = finderOf(tree, rule.key ?? '*');
  const textIn = textReaderOf(tree);
  for (const [position, item] of items.entries()) {
    const node = rule.key === POSITION ? undefined : findKey(item)[0];
    keys.add(
      rule.key === POSITION ? String(position + 1) : tidy(node === undefined ? '' : tree.textOf(node)),
    );
    words.add(searchable(textIn(item)));
  }
  return {
    id: randomUUID(),
    items: shareNumbers(items),
    xpath,
    ...frameOf(tree, items),
    keys: keys.column(),
    words: words.column(),
    filters: (rule.filter ?? []).map((field) => filterOf(tree, items, field, ignoresCase)),
    mistakes: mistakesIn(rule, tree, items),
  };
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

function filterOf(tree: Tree, items: number[], field: string, ignoresCase: boolean): Filter {
  const read = readerOf(tree, field);
  const byValue = new Map<string, number[]>();
  for (const [position, item] of items.entries()) {
    for (const value of read(item)) {
      const positions = byValue.get(value);
      if (!positions) byValue.set(value, [position]);
      else if (positions.at(-1) !== position) positions.push(position);
    }
  }
  const entries = commonestFirst(ignoresCase ? withCasesMerged(byValue) : byValue);
  const columnOf = (spell: (value: string) => string): TextColumn => {
    const column = new ColumnWriter(16 * entries.length);
    for (const [value] of entries) column.add(spell(value));
    return column.column();
  };
  return {
    field,
    values: columnOf((value) => value),
    caseless: ignoresCase ? columnOf((value) => value.toLowerCase()) : undefined,
    items: toGroups(entries.map(([, positions]) => positions)),
  };
}

type Occurrences = [value: string, positions: number[]];

function commonestFirst(values: Iterable<Occurrences>): Occurrences[] {
  return [...values].sort(([, a], [, b]) => b.length - a.length);
}

/** Each goes by its commonest spelling. */
function withCasesMerged(values: Iterable<Occurrences>): Iterable<Occurrences> {
  const merged = new Map<string, { value: string; lists: number[][] }>();
  for (const [value, positions] of commonestFirst(values)) {
    const key = value.toLowerCase();
    const known = merged.get(key);
    if (known) known.lists.push(positions);
    else merged.set(key, { value, lists: [positions] });
  }
  return Array.from(merged.values(), ({ value, lists }) => [
    value,
    (lists.length === 1 && lists[0]) || [...new Set(lists.flat())],
  ]);
}

/** A start tag parts words and adds its attributes' values. */
function textReaderOf(tree: Tree): (item: number) => string {
  const isAddress = tree.names.map(({ local }) => ADDRESS.test(local));
  // Decoding each text by itself would take most of the time.
  const text = new ByteWriter(0);
  return (item) => {
    text.length = 0;
    for (let node = item, end = tree.endOf(item); node < end; node += 1) {
      const kind = tree.kindOf(node);
      const hasWords =
        kind === TEXT ? !tree.isSpace(node) : kind === ATTRIBUTE && !isAddress[tree.nameNumberOf(node)];
      if (hasWords) text.writeBytes(tree.text, tree.startOf(node), tree.startOf(node + 1));
      const parts = kind === ELEMENT || (kind === TEXT ? !hasWords : hasWords);
      if (parts && text.bytes[text.length - 1] !== SPACE) text.writeByte(SPACE);
    }
    return utf8SlicesOf(text.bytes)(0, text.length);
  };
}

function mistakesIn(rule: ItemRule, tree: Tree, items: number[]): string[] {
  const namesBelow = (node: number): string => {
    const names = [ELEMENT, ATTRIBUTE].flatMap((kind) =>
      tree
        .childrenOf(node, kind)
        .map((child) => (kind === ATTRIBUTE ? '@' : '') + tree.nameOf(child).qualified),
    );
    return [...new Set(names)].slice(0, 12).join(', ') || 'only text';
  };
  const [first] = items;
  if (first === undefined) {
    const isEmpty = !tree.childrenOf(tree.root()).length;
    return isEmpty
      ? []
      : [`The rule's item="${rule.item ?? ''}" matches nothing; the root holds ${namesBelow(tree.root())}`];
  }
  return (['key', 'sort', 'filter', 'title', 'image', 'text', 'facts'] as const).flatMap((attribute) =>
    [rule[attribute] ?? []]
      .flat()
      .filter((field) => field !== POSITION && !hasField(tree, items, field))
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
