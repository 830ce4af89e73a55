import { randomUUID } from 'node:crypto';
import { shareNumbers } from '../../engine/xml/shared-memory.js';
import { ATTRIBUTE, Tree, type TreeData } from '../../engine/xml/tree.js';
import { fieldOfPair, parseFields, createFinder, toXPath } from '../fields.js';
import { buildFilter, type Filter } from './filters.js';
import { toSearchText } from '../values/fold.js';
import { sizeOfGroups, toGroups, type Groups } from './groups.js';
import { findFillerStart, findItems } from '../items.js';
import { makeKeysUnique, POSITION, readRawKeys } from './keys.js';
import { detectNaming, createPairReader, findPairPath, type Naming } from '../pairs.js';
import type { Reading } from '../reading.js';
import { Records, type Legend } from '../records.js';
import { createTextReader } from './search-text.js';
import { ColumnWriter, sizeOfColumn, toColumn, type TextColumn } from './text-column.js';

/** A rule's options for a list. All except `item` and `heading` name fields, and `title` may name several. */
export interface ItemRule {
  item?: string;
  key?: string;
  sort?: string[];
  filter?: string[];
  title?: string;
  image?: string;
  text?: string;
  facts?: string[];
  price?: string;
  heading?: string;
  /** Fields, lists and marked records to publish even though they look private. */
  show?: string[];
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
  'price',
  'heading',
  'show',
] as const;

/** Copies only the `ItemRule` properties that are set, since the argument may be a whole rule. */
export function pickItemRule(rule: ItemRule): ItemRule {
  return Object.fromEntries(
    ITEM_ATTRIBUTES.flatMap((name) => (rule[name] === undefined ? [] : [[name, rule[name]]])),
  );
}

/** The index of a document's items. An item's "position" is its offset in `items`. */
export interface ItemIndex extends Legend {
  items: Uint32Array;
  /** Each item's number in the document, from 1. Unlike positions, these count a sheet's header and blank rows. */
  places: Uint32Array;
  xpath: string;
  /** The ancestors of items, in document order. */
  holders: Uint32Array;
  /** For each holder, its attributes and the children that are neither items nor holders. */
  others: Groups;
  keys: TextColumn;
  words: TextColumn;
  filters: Filter[];
  /** Messages about fields that the rule names but the catalog lacks. */
  mistakes: string[];
}

const FIELD_ATTRIBUTES = ['key', 'sort', 'filter', 'title', 'image', 'text', 'facts', 'price'] as const;
const NO_NAMING: Naming = { spellings: [] };

/** `reading` is set only for the built-in view. */
export function indexItems(data: TreeData, rule: ItemRule, reading?: Reading): ItemIndex {
  const tree = new Tree(data);
  const { nodes, xpath } = findItems(tree, rule.item);
  const named = FIELD_ATTRIBUTES.flatMap((attribute) => listRuleFields(rule, attribute));
  const { salePrice = [], oldPrice = [] } = reading?.prices ?? {};
  const read = new Set([named, salePrice, oldPrice, reading?.otherKeys ?? []].flat());
  const unknown = [...read].filter((field) => !hasField(tree, nodes, field));
  const found =
    (reading && rule.item !== undefined) || unknown.length ? detectNaming(tree, nodes) : NO_NAMING;
  const paths = new Map<string, string>();
  for (const field of unknown) {
    const path = findPairPath(tree, nodes, found, field);
    if (path !== undefined) paths.set(field, path);
  }
  // For a site's own stylesheet, a sheet's header row stays an item unless the rule names one of its columns.
  const naming = reading || paths.size ? found : NO_NAMING;
  const legend = { id: randomUUID(), naming, paths, reading };
  const records = new Records(tree, legend);

  const [items, places]: [number[], number[]] = [[], []];
  const words = new ColumnWriter(tree.text.length + tree.size);
  const textIn = createTextReader(records);
  for (const [position, item] of nodes.entries()) {
    const text = textIn(item);
    if (naming.sheet?.headers.length && (position < naming.sheet.skipped || !text.trim())) continue;
    items.push(item);
    places.push(position + 1);
    words.add(toSearchText(text));
  }
  const keys = readRawKeys(records, rule.key ?? '*', items, places);
  const missing = new Set(unknown.filter((field) => !paths.has(field)));
  return {
    ...legend,
    items: shareNumbers(items),
    places: shareNumbers(places),
    xpath,
    ...indexAncestors(tree, nodes),
    keys: toColumn(reading && !reading.isKeyUnique ? makeKeysUnique(records, keys, items) : keys),
    words: words.column(),
    filters: (rule.filter ?? []).map((field) => buildFilter(records, items, field)),
    mistakes: describeMistakes(rule, tree, items, found, missing),
  };
}

/** Returns `Records` that can also read `field`, even if it is a name/value pair that the index's rule does not name. */
export function openRecords(data: TreeData, index: ItemIndex, field: string): Records {
  const tree = new Tree(data);
  const isKnown = index.paths.has(field) || hasField(tree, index.items, field);
  const path = isKnown ? undefined : findPairPath(tree, index.items, index.naming, field);
  return new Records(tree, path ? { ...index, paths: new Map(index.paths).set(field, path) } : index);
}

export function fieldToXPath({ paths }: ItemIndex, field: string): string {
  return toXPath(paths.get(field) ?? field);
}

function listRuleFields(rule: ItemRule, attribute: (typeof FIELD_ATTRIBUTES)[number]): string[] {
  const fields = attribute === 'title' ? parseFields(rule.title ?? '') : [rule[attribute] ?? []].flat();
  return fields.filter((field) => field !== POSITION && field !== '');
}

export function sizeOfIndex({ items, holders, others, keys, words, filters }: ItemIndex): number {
  const numbers = 2 * items.byteLength + holders.byteLength + sizeOfGroups(others);
  const texts = sizeOfColumn(keys) + sizeOfColumn(words);
  return filters.reduce((size, filter) => size + sizeOfFilter(filter), numbers + texts);
}

export function sizeOfFilter({ caseless, values, items, fallback }: Filter): number {
  return (
    (caseless ? 2 : 1) * sizeOfColumn(values) + sizeOfGroups(items) + (fallback ? sizeOfFilter(fallback) : 0)
  );
}

function indexAncestors(tree: Tree, items: number[]): Pick<ItemIndex, 'holders' | 'others'> {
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
      // Drop the whitespace and comments before an item, so that this list does not grow with the catalog.
      else for (const first = findFillerStart(tree, node); (others.at(-1) ?? 0) >= first;) others.pop();
    }
    return others;
  };
  const ordered = [...holders].sort((a, b) => a - b);
  return { holders: shareNumbers(ordered), others: toGroups(ordered.map(othersOf)) };
}

function describeMistakes(
  rule: ItemRule,
  tree: Tree,
  items: number[],
  naming: Naming,
  missing: Set<string>,
): string[] {
  const namesBelow = (node: number): string => {
    const elements = tree.childrenOf(node).map((child) => tree.nameOf(child).qualified);
    const attributes = tree.childrenOf(node, ATTRIBUTE).map((child) => `@${tree.nameOf(child).qualified}`);
    const pairs = createPairReader(tree, naming)(node).map(({ name }) => fieldOfPair(name));
    return [...new Set([...pairs, ...elements, ...attributes])].slice(0, 12).join(', ') || 'only text';
  };
  const [first] = items;
  if (first === undefined) {
    const isEmpty = !tree.childrenOf(tree.root()).length;
    return isEmpty
      ? []
      : [`The rule's item="${rule.item ?? ''}" matches nothing; the root holds ${namesBelow(tree.root())}`];
  }
  return FIELD_ATTRIBUTES.flatMap((attribute) =>
    listRuleFields(rule, attribute)
      .filter((field) => missing.has(field))
      .map(
        (field) =>
          `The rule's ${attribute} "${field}" matches nothing; the first item holds ${namesBelow(first)}`,
      ),
  );
}

function hasField(tree: Tree, items: number[] | Uint32Array, field: string): boolean {
  const find = createFinder(tree, field);
  return items.some((item) => find(item).length > 0);
}
